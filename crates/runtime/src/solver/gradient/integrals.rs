//! Integrates each term's signal against its correlation, into the sums of its parameter.

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Tape, TimeMarks};

use super::interpolant::Interpolant;
use super::parameters::{Reading, Sum};
use super::terms::{Signal, Term};
use crate::fields::gauss;
use crate::problem::Problem;

/// The Gauss nodes of a piece. They are exact for a correlation of degree 8, times a cubic piece of
/// a table, times a signal of degree 12.
const NODES: usize = 12;

/// The nodes for a plain integrand, which has no signal to resolve.
const PLAIN_NODES: usize = 6;

/// The most times that a piece is halved. One so short cannot matter.
const MOST_HALVINGS: u32 = 40;

struct Integrand {
    parameter: usize,
    profile: usize,
    /// The signal, and the argument of the reading.
    signals: Tape,
    /// The time of the signal, if it is a delta function.
    impulse: Option<f64>,
    /// Whether the signal is constant, and the argument is a constant or the time itself.
    is_plain: bool,
    /// In increasing order, the times at which the signal jumps or has a pulse, and those at which
    /// the argument passes a row of its table.
    cuts: Vec<f64>,
    /// The largest signal and argument so far.
    sizes: [f64; 2],
}

pub(super) struct Integrals {
    integrands: Vec<Integrand>,
    pub(super) sums: Vec<Sum>,
    /// What turns `∫ Im Σ conj(λ)·dV·u dt`, over rising times, into `dJ`.
    scale: f64,
    tolerance: f64,
    rules: [Vec<(f64, f64)>; 2],
    /// The weights of the samples in the two highest Legendre coefficients.
    tail: Vec<[f64; 2]>,
}

impl Integrand {
    fn new(problem: &Problem, term: &Term<'_>) -> Self {
        let Reading {
            parameter,
            table,
            argument,
            ..
        } = term.reading;
        let (signal, impulse) = match &term.signal {
            Signal::Function(signal) => (signal.clone(), None),
            Signal::Impulse(time) => (1.0.into(), Some(*time)),
        };
        let rows = table.as_ref().map(|table| argument.row_in(table));
        let cuts = TimeMarks::of(rows.iter().chain([&signal]), &problem.region()).all();
        let is_plain_argument = argument.is_constant() || argument.digest() == Expr::t().digest();
        Self {
            parameter: *parameter,
            profile: term.profile,
            is_plain: signal.is_constant() && is_plain_argument,
            signals: Tape::of(&[signal, argument.clone()]),
            impulse,
            cuts,
            sizes: [0.0; 2],
        }
    }

    fn at(&mut self, t: f64) -> [f64; 2] {
        let mut values = [0.0; 2];
        self.signals.signal(&[t], &mut values);
        values
    }
}

impl Integrals {
    pub(super) fn new(
        problem: &Problem,
        terms: &[Term<'_>],
        sums: Vec<Sum>,
        tolerance: f64,
    ) -> Self {
        let rules = [NODES, PLAIN_NODES].map(gauss::rule);
        let tail = |&(node, weight)| {
            let mut weights = gauss::coefficient_weights(node, weight).skip(NODES - 2);
            [(); 2].map(|()| weights.next().unwrap_or(0.0))
        };
        Self {
            integrands: terms.iter().map(|t| Integrand::new(problem, t)).collect(),
            sums,
            scale: 2.0 * problem.grid.cell_volume() / problem.epsilon * problem.duration().signum(),
            tolerance,
            tail: rules[0].iter().map(tail).collect(),
            rules,
        }
    }

    /// Integrates from `from` to `to`, which are −1 and 1 to the interpolants of the
    /// `correlations`. The interval is split at the cuts, and each piece is halved until the signal
    /// is resolved.
    pub(super) fn add_panel(&mut self, from: f64, to: f64, correlations: &[Interpolant]) {
        let (low, high) = (from.min(to), from.max(to));
        let mut pieces = Vec::new();
        for own in &mut self.integrands {
            let (sum, interpolant) = (&mut self.sums[own.parameter], &correlations[own.profile]);
            let correlation =
                |t: f64| self.scale * interpolant.at(2.0 * (t - from) / (to - from) - 1.0);
            if let Some(time) = own.impulse {
                if (low..high).contains(&time) {
                    sum.add(own.at(time)[1], correlation(time));
                }
                continue;
            }
            let first = own.cuts.partition_point(|&cut| cut <= low);
            let cuts = own.cuts[first..].iter().take_while(|&&cut| cut < high);
            let mut start = low;
            pieces.extend(
                (cuts.chain([&high])).map(|&end| (std::mem::replace(&mut start, end), end, 0)),
            );

            let rule = &self.rules[usize::from(own.is_plain)];
            while let Some((a, b, halvings)) = pieces.pop() {
                let (mut times, mut values) = ([0.0; NODES], [0.0; 2 * NODES]);
                (times.iter_mut().zip(rule)).for_each(|(t, (s, _))| *t = a + s * (b - a));
                own.signals.signal(&times[..rule.len()], &mut values);
                let (signal, argument) = values[..2 * rule.len()].split_at(rule.len());
                // A short piece may err more, which ends the halving at a cusp or in noise.
                let allowed = self.tolerance * (high - low) / (b - a);
                let mut is_rough = false;
                for (values, size) in [signal, argument].into_iter().zip(&mut own.sizes) {
                    *size = values.iter().fold(*size, |size, v| size.max(v.abs()));
                    is_rough |= !own.is_plain && tail(&self.tail, values) > allowed * *size;
                }
                if is_rough && halvings < MOST_HALVINGS {
                    let middle = a.midpoint(b);
                    pieces.extend([(a, middle, halvings + 1), (middle, b, halvings + 1)]);
                    continue;
                }
                for (n, (_, weight)) in rule.iter().enumerate() {
                    sum.add(
                        argument[n],
                        weight * (b - a) * signal[n] * correlation(times[n]),
                    );
                }
            }
        }
    }

    /// The signals at time `t`, each with its profile.
    pub(super) fn signals_at(&mut self, t: f64) -> impl Iterator<Item = (usize, f64)> {
        let lasting = (self.integrands.iter_mut()).filter(|own| own.impulse.is_none());
        lasting.map(move |own| (own.profile, own.at(t)[0]))
    }

    /// Adds `dV` at the one time `t`, given the derivative of the objective by each profile.
    pub(super) fn add_instant(&mut self, t: f64, derivatives: &[f64]) {
        for own in (self.integrands.iter_mut()).filter(|own| own.impulse.is_none()) {
            let [signal, argument] = own.at(t);
            self.sums[own.parameter].add(argument, signal * derivatives[own.profile]);
        }
    }
}

/// The size of the highest Legendre coefficients of a function with these samples.
fn tail(weights: &[[f64; 2]], values: &[f64]) -> f64 {
    let coefficient = |k: usize| (weights.iter().zip(values)).map(move |(w, value)| w[k] * value);
    (0..2).map(|k| coefficient(k).sum::<f64>().abs()).sum()
}
