//! The checks that take work of their own, and when they are worth it.

use super::absorption::Scattering;
use super::aliasing::{Formula, largest, response};
use super::findings::Findings;
use super::initial::initial_mismatch;
use super::jumps;
use super::resolution::peak;
use crate::expr::Expr;
use crate::kernels::pieces;
use crate::kernels::shape::AXES;
use crate::problem::{Analysis, Line, Probes, Problem};
use crate::propagate::{Accuracy, Propagator, Space, Spaces, State};
use crate::report::StepReport;

/// A potential's mismatch is not followed if it could turn the phase by no more than this.
const HARMLESS_PHASE: f64 = 1e-9;

/// The potential is looked at up to this often in a run, with at least so many transforms between.
const LOOKS: f64 = 32.0;
const TRANSFORMS_PER_LOOK: u64 = 120;

/// An absorber is looked at again once it has taken this much more, and at least this probability.
const ABSORBED_RATIO: f64 = 1.3;
const LEAST_ABSORBED: f64 = 1e-12;

/// An amplitude at the limits from which fixed steps are tested for being its cause.
const SUSPICIOUS: f64 = 1e-6;

/// A state that starts with this amplitude at the boundary of a periodic potential is meant to.
const SPREAD: f64 = 1e-6;

pub(crate) struct Monitor<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) findings: Findings,
    /// For each axis, whether crossing the boundary is no mistake.
    pub(super) is_ring: [bool; AXES],
    /// For each axis, how far the initial state is from its formulas, unless the edge shows that.
    pub(super) initial_aliasing: [f64; AXES],
    /// For each axis, a line and a time at which the potential varies between the points.
    pub(super) suspects: [Option<(Line, f64)>; AXES],
    formulas: Vec<(&'a Expr, Formula)>,
    /// The most that the limits held at the start.
    pub(super) initial_amplitude: f64,
    /// The probability that the run would lose at its initial rate. An absorber that takes this much
    /// from where the state starts is a model of decay, and not a boundary that could reflect.
    pub(super) decay: f64,
    norm_squared: f64,
    scattering: [[Scattering; 2]; AXES],
    scratch: [State; 2],
}

impl<'a> Monitor<'a> {
    /// `initial` is the report on the initial state.
    pub(crate) fn new(problem: &'a Problem, analysis: &Analysis, initial: &StepReport) -> Self {
        let mut findings = Findings {
            looked_at: (problem.start, 0),
            ..Findings::default()
        };
        findings.record(initial, problem.start);
        let (grid, top) = (&problem.grid, peak(&problem.initial));
        let line = |axis: usize| {
            (axis < grid.dimensions()).then(|| Line::new(grid, axis, grid.point(top)))
        };
        let hidden_mismatch = |axis: usize| {
            let visible = initial.edge[axis].max(initial.boundary[axis]).sqrt();
            let (mismatch, _) = initial_mismatch(problem, axis)?;
            (mismatch > (10.0 * visible).max(1e-12)).then_some(mismatch)
        };
        let is_spread = |axis: usize| {
            initial.boundary[axis].sqrt() > SPREAD.max(10.0 * initial.edge[axis].sqrt())
        };
        let rates = problem.sides().map(|sides| sides.rates(&problem.initial));
        let rate: f64 = rates.unwrap_or_default().as_flattened().iter().sum();
        let norm_squared = pieces::norm_squared(&problem.initial);
        let mut formulas = Formula::all(problem, analysis);
        Self {
            problem,
            findings,
            is_ring: std::array::from_fn(|axis| analysis.is_periodic[axis] && is_spread(axis)),
            initial_aliasing: std::array::from_fn(|axis| hidden_mismatch(axis).unwrap_or(0.0)),
            suspects: std::array::from_fn(|axis| suspect(problem, &mut formulas, line(axis)?)),
            formulas,
            initial_amplitude: initial
                .edge
                .into_iter()
                .chain(initial.boundary)
                .fold(0.0, f64::max)
                .sqrt(),
            decay: 2.0 * rate / norm_squared * problem.duration() / problem.epsilon,
            norm_squared,
            scattering: Default::default(),
            scratch: [(); 2].map(|()| State::reserved(problem)),
        }
    }

    /// Takes in an advance that left `state` at time `t`.
    pub(crate) fn watch(
        &mut self,
        spaces: &mut Spaces,
        state: &State,
        t: f64,
        report: &StepReport,
    ) {
        self.findings.record(report, t);
        let (problem, (then, ffts)) = (self.problem, self.findings.looked_at);
        // An exact method makes no transforms, and its steps cost more than a look.
        let work = spaces.fourier.count().saturating_sub(ffts);
        let is_due = t == problem.end
            || (t - then).abs() * LOOKS >= problem.duration().abs()
                && !(1..TRANSFORMS_PER_LOOK).contains(&work);
        let looks = is_due && (0..AXES).any(|axis| self.is_watched(axis));
        let absorbed = state
            .absorbed
            .map(|ends| ends.map(|squares| squares / self.norm_squared));
        let has_grown = |now: f64, before: f64| now > (ABSORBED_RATIO * before).max(LEAST_ABSORBED);
        let mut sides = absorbed
            .as_flattened()
            .iter()
            .zip(self.findings.absorbed.as_flattened());
        if !looks && !sides.any(|(&now, &before)| has_grown(now, before)) {
            return;
        }
        self.scratch[0].copy_from(state);
        spaces.uncounted(|spaces| spaces.align(&mut self.scratch[0], Space::Position));
        if looks {
            self.look_at_potential(t, (t - then).abs());
            self.findings.looked_at = (t, spaces.fourier.count());
        }
        for (axis, end) in (0..AXES).flat_map(|axis| [(axis, 0), (axis, 1)]) {
            let (now, before) = (absorbed[axis][end], &mut self.findings.absorbed[axis][end]);
            if let Some(sides) = problem.sides().filter(|_| has_grown(now, *before)) {
                let [ratios @ .., crossing] = self.scattering[axis][end].returned(
                    problem,
                    sides,
                    &self.scratch[0].values,
                    axis,
                    end,
                );
                let returned = self.findings.returned[axis].iter_mut().zip(ratios);
                returned.for_each(|(sum, ratio)| *sum = (*sum + ratio * (now - *before)).min(1.0));
                let crossed = &mut self.findings.crossed[axis][end];
                *crossed = (*crossed + crossing * (now - *before)).min(1.0);
                *before = now;
            }
        }
    }

    /// Whether an absorber has amplified the state, as stages that run backwards can.
    pub(crate) fn has_grown(&self, state: &State) -> bool {
        self.problem.absorber.is_some() && state.norm_squared() > 1.1 * self.norm_squared
    }

    fn is_watched(&self, axis: usize) -> bool {
        self.suspects[axis].is_some() || self.formulas.iter().any(|own| own.1.jumps.is_some())
    }

    fn look_at_potential(&mut self, t: f64, interval: f64) {
        let (problem, state) = (self.problem, &self.scratch[0].values);
        let (top, amplitude) = (
            peak(state),
            (pieces::norm_squared(state) / self.norm_squared).sqrt(),
        );
        for axis in 0..problem.grid.dimensions() {
            if !self.is_watched(axis) {
                continue;
            }
            let (line, values) = Line::through(&problem.grid, axis, top, state);
            let mut worst = [0.0_f64; 2];
            for (_, formula) in &mut self.formulas {
                if let Some(jumps) = &mut formula.jumps {
                    let rate = jumps::phase_rate(problem, &line, &line.real(jumps, t), &values);
                    let sum = &mut self.findings.displacement[axis];
                    *sum = (*sum + amplitude * rate * interval).min(2.0);
                }
                let mut mismatches = formula.mismatch(&line, t);
                if problem.levels() == 1 {
                    formula.shield(problem, (&line, t), &values, &mut mismatches);
                }
                for [rate, perturbation] in
                    mismatches.map(|mismatch| response(problem, &line, &mismatch, &values))
                {
                    worst = [worst[0].max(rate), worst[1].max(perturbation)];
                }
            }
            let [sum, greatest] = &mut self.findings.aliasing[axis];
            (*sum, *greatest) = (
                (*sum + amplitude * worst[0] * interval).min(2.0),
                greatest.max(amplitude * worst[1]).min(2.0),
            );
        }
    }

    /// Once a run of fixed steps first reaches the limits of the grid, measures its steps' error.
    pub(crate) fn test_steps(
        &mut self,
        propagator: &mut Propagator<'_>,
        spaces: &mut Spaces,
        state: &State,
        span: (f64, f64),
        steps: u64,
    ) {
        let findings = &mut self.findings;
        let boundaries = findings
            .boundary
            .iter()
            .zip(self.is_ring)
            .filter_map(|(trouble, is_ring)| (!is_ring).then_some(trouble));
        if findings.step_error.is_some()
            || findings
                .edge
                .iter()
                .chain(boundaries)
                .all(|trouble| trouble.size <= SUSPICIOUS)
        {
            return;
        }
        spaces.uncounted(|spaces| {
            for (copy, parts) in self.scratch.iter_mut().zip([1, 3]) {
                copy.copy_from(state);
                propagator.steps(spaces, copy, span, parts, Accuracy::for_fixed_steps(steps));
                spaces.align(copy, Space::Position);
            }
        });
        let local = (self.scratch[0].distance_squared(&self.scratch[1]) / self.norm_squared).sqrt();
        findings.step_error = Some((local * steps as f64).min(2.0));
    }
}

/// A line and a time at which the potential varies between the points by enough to matter.
fn suspect(
    problem: &Problem,
    formulas: &mut [(&Expr, Formula)],
    central: Line,
) -> Option<(Line, f64)> {
    let probes = Probes::new(&problem.grid, 5);
    let others = (1..probes.len() - 1)
        .map(|probe| Line::new(&problem.grid, central.axis, probes.point(probe)));
    let lines: Vec<_> = [central]
        .into_iter()
        .chain(others.filter(|_| problem.grid.dimensions() > 1))
        .collect();
    let mut worst = (
        HARMLESS_PHASE * problem.epsilon / problem.duration().abs(),
        None,
    );
    for (expr, formula) in formulas {
        let times = problem.telling_times(expr);
        // The times between pulses come last.
        let (even, pulses) = times.split_at(times.len().min(16));
        for &t in even
            .iter()
            .skip(usize::from(even.len() > 1))
            .take(2)
            .chain(pulses.iter().step_by(pulses.len() / 4 + 1))
        {
            for line in &lines {
                let found = largest(&formula.mismatch(line, t));
                if found > worst.0 {
                    worst = (found, Some((*line, t)));
                }
            }
        }
    }
    worst.1
}
