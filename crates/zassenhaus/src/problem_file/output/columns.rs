//! The columns of `observables.csv`.

use zassenhaus_diagnostics::{quotable, visible};
use zassenhaus_runtime::{Expr, Frame, GridCheck, Observable, Problem, Scope};

use crate::problem_file::equation;
use crate::problem_file::tree::keys::AXES;
use crate::problem_file::tree::{Entry, ProblemError};

const MOST_OBSERVABLES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Time,
    Norm,
    Energy,
    Position,
    Momentum,
    Absorbed,
    Diabatic,
    Adiabatic,
    Autocorrelation,
    Acceleration,
    Own,
    Eigenstate,
}

/// The first five are the same for every problem.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    pub(crate) names: Vec<String>,
    pub(crate) kinds: Vec<Kind>,
    /// For the last columns, which a frame holds only if its solver was asked.
    pub(crate) observables: Vec<Observable>,
    /// The functions in `[observables]`.
    pub(crate) own: Vec<Expr>,
}

/// The columns that are there on request.
#[derive(Clone, Copy)]
pub(super) struct Extras {
    pub(super) populations: usize,
    pub(super) autocorrelation: bool,
    pub(super) acceleration: bool,
}

/// The populations of eigenstates come last, and have only their names so far.
pub(super) fn read(
    own: &[Entry],
    extras: Extras,
    problem: &Problem,
    scope: &Scope,
) -> Result<Columns, ProblemError> {
    if let Some(extra) = own.get(MOST_OBSERVABLES) {
        return Err(extra.place.error(format_args!(
            "there are more than {MOST_OBSERVABLES} observables, the limit"
        )));
    }
    let mut columns = Columns::built_in(problem, extras);
    let eigenstates: Vec<_> = (0..extras.populations)
        .map(|n| format!("population_{n}"))
        .collect();
    for Entry { name, place, node } in own {
        if columns.names.contains(name) || eigenstates.contains(name) {
            return Err(place.error(format_args!(
                "observables.csv has a column `{}` already; choose another name",
                quotable(name)
            )));
        }
        if name.trim().is_empty() || visible(name) != *name {
            return Err(place.error("the name of a column must be visible text"));
        }
        let function = equation::function(node, "observable", problem.grid(), scope)?;
        if function.is_complex() {
            return Err(node.error("an observable must be real; record re(…) and im(…) apart"));
        }
        columns.observe(
            name.clone(),
            Kind::Own,
            Observable::expectation(function.clone()),
        );
        columns.own.push(function);
    }
    eigenstates
        .into_iter()
        .for_each(|name| columns.name(name, Kind::Eigenstate));
    Ok(columns)
}

impl Columns {
    fn built_in(problem: &Problem, extras: Extras) -> Self {
        let (mut columns, dimensions) = (Self::default(), problem.grid().dimensions());
        let along = |name: &str, axis: usize| match axis {
            0 => name.into(),
            _ => format!("{name}_{}", AXES[axis]),
        };
        for (name, kind) in [
            ("time", Kind::Time),
            ("norm", Kind::Norm),
            ("energy", Kind::Energy),
        ] {
            columns.name(name.into(), kind);
        }
        for axis in 0..dimensions {
            columns.name(along("position", axis), Kind::Position);
            columns.name(along("momentum", axis), Kind::Momentum);
        }
        if problem.absorber_values().is_some() {
            for axis in &AXES[..dimensions] {
                for end in ["min", "max"] {
                    columns.name(format!("absorbed_{axis}_{end}"), Kind::Absorbed);
                }
            }
        }
        let levels = if problem.levels() > 1 {
            0..problem.levels()
        } else {
            0..0
        };
        for n in levels.clone() {
            columns.observe(format!("level_{n}"), Kind::Diabatic, Observable::level(n));
        }
        for n in levels {
            columns.observe(
                format!("adiabatic_{n}"),
                Kind::Adiabatic,
                Observable::adiabatic_level(n),
            );
        }
        if extras.autocorrelation {
            for (part, observable) in ["re", "im"].into_iter().zip(Observable::autocorrelation()) {
                columns.observe(
                    format!("autocorrelation_{part}"),
                    Kind::Autocorrelation,
                    observable,
                );
            }
        }
        for axis in (0..dimensions).filter(|_| extras.acceleration) {
            columns.observe(
                along("acceleration", axis),
                Kind::Acceleration,
                Observable::acceleration(axis),
            );
        }
        columns
    }

    /// A value for each column.
    pub(crate) fn row(&self, frame: &Frame) -> Vec<f64> {
        let mut row = vec![frame.time(), frame.norm(), frame.energy()];
        row.extend((frame.positions().iter().zip(frame.momenta())).flat_map(|(&x, &p)| [x, p]));
        row.extend(frame.absorbed().as_flattened());
        row.extend(frame.observables());
        row
    }

    /// How far a check of the grid moved each value of the run's `last_row`.
    pub(crate) fn changes(&self, last_row: &[f64], check: &GridCheck) -> Vec<f64> {
        let better = self.row(&check.frame()).into_iter();
        better.zip(last_row).map(|(new, old)| new - old).collect()
    }

    /// The indices of the columns of one kind.
    pub(crate) fn of(&self, kind: Kind) -> impl Iterator<Item = usize> + Clone {
        (0..self.kinds.len()).filter(move |&index| self.kinds[index] == kind)
    }

    fn name(&mut self, name: String, kind: Kind) {
        self.names.push(name);
        self.kinds.push(kind);
    }

    fn observe(&mut self, name: String, kind: Kind, observable: Observable) {
        self.name(name, kind);
        self.observables.push(observable);
    }
}
