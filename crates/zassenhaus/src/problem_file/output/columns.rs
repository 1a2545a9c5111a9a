//! The columns of `observables.csv`.

use zassenhaus_diagnostics::{quotable, visible};
use zassenhaus_runtime::{Expr, Frame, Grid, GridCheck, Observable, Problem, Scope};

use crate::problem_file::data;
use crate::problem_file::tree::keys::AXES;
use crate::problem_file::tree::{Entry, Node, ProblemError};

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
    AbsorbedOnLevel,
}

/// The first five are the same for every problem.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    pub(crate) names: Vec<String>,
    pub(crate) kinds: Vec<Kind>,
    /// For the last columns, which a frame holds only if its solver was asked.
    pub(crate) observables: Vec<Observable>,
    /// The functions in `[observables]`, each with the one level that it may be taken on.
    pub(crate) own: Vec<(Expr, Option<usize>)>,
}

/// The columns that are there on request.
#[derive(Clone, Copy)]
pub(super) struct Extras {
    pub(super) populations: usize,
    pub(super) autocorrelation: bool,
    pub(super) acceleration: bool,
}

/// The populations of eigenstates come after the user's own columns, and have only their names so far.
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
        let (function, level) = observable(node, problem.grid(), problem.levels(), scope)?;
        let observable = match level {
            Some(level) => Observable::expectation_on_level(function.clone(), level),
            None => Observable::expectation(function.clone()),
        };
        columns.observe(name.clone(), Kind::Own, observable);
        columns.own.push((function, level));
    }
    eigenstates
        .into_iter()
        .for_each(|name| columns.name(name, Kind::Eigenstate));
    if problem.levels() > 1 {
        columns.add_yields_of_levels(problem.levels());
    }
    Ok(columns)
}

/// A real function, alone or as `{ of = …, level = … }`.
pub(crate) fn observable(
    node: &Node,
    grid: &Grid,
    levels: usize,
    scope: &Scope,
) -> Result<(Expr, Option<usize>), ProblemError> {
    const EXAMPLE: &str = "{ of = \"x\", level = 1 }";
    let (node, level) = match node.get("of").or(node.get("level")) {
        Some(_) => {
            let level = node
                .with_keys(&["of", "level"])?
                .require("level", EXAMPLE)?;
            (
                node.require("of", EXAMPLE)?,
                Some(level.count(scope, [0, levels - 1])?),
            )
        }
        None => (node, None),
    };
    match data::function(node, "observable", grid, scope)? {
        f if f.is_complex() => {
            Err(node.error("an observable must be real; record re(…) and im(…) apart"))
        }
        f => Ok((f, level)),
    }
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

    /// These come last, and give way to a user's name, so that they move no other column.
    fn add_yields_of_levels(&mut self, levels: usize) {
        let totals = Vec::from_iter(self.of(Kind::Absorbed));
        for level in 0..levels {
            for &total in &totals {
                let mut name = format!("{}_{level}", self.names[total]);
                while self.names.contains(&name) {
                    name.push('_');
                }
                self.name(name, Kind::AbsorbedOnLevel);
            }
        }
    }

    /// The names before those of the levels' yields.
    pub(crate) fn leading_names(&self) -> &[String] {
        &self.names[..self.names.len() - self.of(Kind::AbsorbedOnLevel).count()]
    }

    /// A value for each column.
    pub(crate) fn row(&self, frame: &Frame) -> Vec<f64> {
        let mut row = vec![frame.time(), frame.norm(), frame.energy()];
        row.extend((frame.positions().iter().zip(frame.momenta())).flat_map(|(&x, &p)| [x, p]));
        row.extend(frame.absorbed().as_flattened());
        row.extend(frame.observables());
        row.extend(frame.absorbed_by_level().iter().flatten().flatten());
        row.truncate(self.names.len());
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
