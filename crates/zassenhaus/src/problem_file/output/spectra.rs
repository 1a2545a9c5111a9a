//! What `[spectra]` asks for, and the even times at which a run must sample for it.

use std::f64::consts::PI;
use std::slice;

use zassenhaus_diagnostics::{did_you_mean, quotable};
use zassenhaus_kernels::quantile::central_range;
use zassenhaus_runtime::{Problem, Scope, Window};

use super::columns::{Columns, Kind};
use super::times::{MOST_TIMES, evenly};
use crate::problem_file::tree::keys::{SPECTRA, alternatives};
use crate::problem_file::tree::{Node, ProblemError, Value};

const WINDOWS: [(&str, Window); 3] = [
    ("hann", Window::Hann),
    ("blackman", Window::Blackman),
    ("rectangular", Window::Rectangular),
];
const FEWEST_INTERVALS: f64 = 256.0;
/// The most that the initial state's energies alone may ask for. A hard wall could ask for any number.
const MOST_ESTIMATED_INTERVALS: f64 = 50_000.0;
/// The default range reaches at least this harmonic.
const LAST_HARMONIC: f64 = 50.0;

#[derive(Clone, Debug)]
pub(crate) struct Spectra {
    pub(crate) signals: Vec<Signal>,
    pub(crate) window: (&'static str, Window),
    /// The angular frequencies to report.
    pub(crate) range: [f64; 2],
    pub(crate) fundamental: Option<f64>,
    pub(crate) times: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub(crate) name: String,
    pub(super) column: usize,
    /// Then the next column is the imaginary part, and the spectrum is that of absorption.
    pub(crate) is_autocorrelation: bool,
}

pub(super) struct Request<'a> {
    node: &'a Node,
    signals: Vec<Signal>,
    window: (&'static str, Window),
    range: [Option<f64>; 2],
    fundamental: Option<f64>,
}

/// Whether the section names this column, or a component of it.
pub(super) fn is_of(section: &Node, column: &str) -> bool {
    let names = section.get("of").map(items).unwrap_or_default();
    let is_component = |rest: &str| ["", "_y", "_z", "_re", "_im"].contains(&rest);
    (names.iter()).any(|name| {
        name.text("")
            .is_ok_and(|name| name.strip_prefix(column).is_some_and(is_component))
    })
}

fn items(node: &Node) -> &[Node] {
    match &node.value {
        Value::List(items) => items,
        _ => slice::from_ref(node),
    }
}

impl<'a> Request<'a> {
    pub(super) fn read(
        node: &'a Node,
        columns: &Columns,
        scope: &Scope,
    ) -> Result<Self, ProblemError> {
        let of = node
            .with_keys(SPECTRA)?
            .require("of", "of = \"acceleration\"")?;
        if items(of).is_empty() {
            return Err(of.error("name at least one column"));
        }
        let number = |key| node.get(key).map(|node| node.real(scope)).transpose();
        let window = node
            .get("window")
            .map(|word| word.choice(&WINDOWS.map(|window| (window.0, window))));
        let fundamental = number("fundamental")?;
        if let Some((node, ..=0.0)) = node.get("fundamental").zip(fundamental) {
            return Err(node.error("the fundamental frequency must be positive"));
        }
        Ok(Self {
            node,
            signals: items(of)
                .iter()
                .map(|name| signal(name, columns))
                .collect::<Result<_, _>>()?,
            window: window.transpose()?.unwrap_or(WINDOWS[0]),
            range: [number("min")?, number("max")?],
            fundamental,
        })
    }

    /// The samples hold twice the range, so that nothing below three times it can alias into it.
    /// They also hold what the initial state's energies lead one to expect, unless `max` says better.
    pub(super) fn sampled(self, problem: &Problem) -> Result<Spectra, ProblemError> {
        let duration = (problem.end() - problem.start()).abs();
        if duration == 0.0 {
            return Err(self.node.error("a spectrum needs a span of time"));
        }
        let has_absorption = self.signals.iter().any(|signal| signal.is_autocorrelation);
        let has_power = self.signals.iter().any(|signal| !signal.is_autocorrelation);
        let [lowest, highest] = energies(problem).map(|energy| energy / problem.epsilon());
        let widest = (highest - lowest).max(LAST_HARMONIC * self.fundamental.unwrap_or(0.0));
        let expected = match (has_absorption, has_power) {
            (true, false) => [lowest, highest],
            (true, true) => [lowest.min(0.0), highest.max(widest)],
            (false, _) => [0.0, widest],
        };
        let intervals_for = |range: [f64; 2]| range[0].abs().max(range[1].abs()) * duration / PI;
        let asked = 2.0 * intervals_for(self.range.map(|end| end.unwrap_or(0.0)));
        let estimated = match has_absorption || self.range[1].is_none() {
            true => (1.25 * intervals_for(expected)).min(MOST_ESTIMATED_INTERVALS),
            false => 0.0,
        };
        let intervals = asked.max(estimated).max(FEWEST_INTERVALS).ceil();
        if intervals >= MOST_TIMES as f64 {
            return Err(self.node.error(format_args!(
                "this range needs {intervals:.3e} samples, and the limit is {MOST_TIMES}; lower `max`"
            )));
        }
        let [min, max] = [0, 1].map(|end| self.range[end].unwrap_or(expected[end]));
        if min >= max {
            return Err(self.node.error(format_args!(
                "`min` is {min:?}, but must be below `max`, which is {max:?}"
            )));
        }
        Ok(Spectra {
            signals: self.signals,
            window: self.window,
            range: [min, max],
            fundamental: self.fundamental,
            times: evenly([problem.start(), problem.end()], intervals as usize + 1),
        })
    }
}

fn signal(node: &Node, columns: &Columns) -> Result<Signal, ProblemError> {
    let name = node.text("the name of a column")?;
    let real = (1..columns.names.len()).find(|&index| columns.names[index] == name);
    let complex = columns
        .of(Kind::Autocorrelation)
        .next()
        .filter(|_| name == "autocorrelation");
    let column = real.or(complex).ok_or_else(|| {
        let known = columns.names[1..]
            .iter()
            .map(String::as_str)
            .filter(|name| *name != "acceleration");
        let known = ["acceleration", "autocorrelation"].into_iter().chain(known);
        let advice = did_you_mean(name, known.clone())
            .unwrap_or_else(|| format!("expected {}", alternatives(known.take(20))));
        node.error(format_args!(
            "there is no column `{}`; {advice}",
            quotable(name)
        ))
    })?;
    Ok(Signal {
        name: name.into(),
        column,
        is_autocorrelation: real.is_none(),
    })
}

/// From the bottom of the potential to above all but a millionth of the initial state.
fn energies(problem: &Problem) -> [f64; 2] {
    const TAIL: f64 = 1e-6;
    let (state, points) = (problem.initial(), problem.grid().points());
    let of_all_levels = |density: &[f64]| -> Vec<f64> {
        (0..points)
            .map(|point| density.iter().skip(point).step_by(points).sum())
            .collect()
    };
    let mut kinetic = vec![0.0];
    for (axis, mass) in problem.masses().iter().enumerate() {
        let momenta = problem.momenta(axis);
        kinetic = (kinetic
            .iter()
            .flat_map(|sum| momenta.iter().map(move |p| sum + p * p / (2.0 * mass))))
        .collect();
    }
    let potential = problem.adiabatic_potential_at(problem.start());
    let density = of_all_levels(&Vec::from_iter(state.iter().map(|u| u.norm_sqr())));
    let top = |range: Option<[f64; 2]>| range.map_or(0.0, |[_, top]| top);
    let highest = top(central_range(
        &potential,
        density.iter().copied().cycle(),
        TAIL,
    )) + top(central_range(
        &kinetic,
        of_all_levels(&problem.momentum_density(state).unwrap_or_default()),
        TAIL,
    ));
    // A line is as wide as this at the least, so even a stationary state has a range.
    let margin = 4.0 * PI * problem.epsilon() / (problem.end() - problem.start()).abs();
    [
        potential.iter().copied().fold(highest, f64::min) - margin,
        highest + margin,
    ]
}
