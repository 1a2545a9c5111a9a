//! Problem files: TOML that describes an equation, its grid, its span of time and its outputs.
//!
//! `syntax` makes a tree of nodes that know their places, `overrides` edits it, and the rest
//! evaluate its parts, the tables and constants first.

mod column_choice;
mod constants;
mod data_file;
mod error;
mod initial;
mod keys;
mod node;
mod output;
mod overrides;
mod syntax;
mod tables;
#[cfg(test)]
mod tests;

use std::path::Path;

use zassenhaus_runtime::{Error, Grid, Problem, Scope};

use crate::files::text;
use error::Place;
pub use error::ProblemError;
use node::{Node, Value};
pub(crate) use output::Output;

const FORMAT: f64 = 1.0;
const LARGEST_FILE: u64 = 2 << 20;

/// A problem as `zassenhaus run` reads it, with its constants and tables resolved.
///
/// ```
/// use zassenhaus::{ProblemFile, Solver};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("oscillator.toml");
/// std::fs::write(&path, r#"
///     potential = "omega^2 * x^2 / 4"
///     initial = "exp(-(x - 1)^2)"
///     constants = { omega = 1 }
///     grid.x = { min = -10, max = 10, points = "2^7" }
///     time.end = "pi / omega"
/// "#)?;
///
/// let file = ProblemFile::read_with(&path, &[("omega", "2")])?;
/// assert_eq!(file.problem().end(), std::f64::consts::FRAC_PI_2);
/// assert!(Solver::new(file.problem()).run()?.warnings().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProblemFile {
    problem: Problem,
    output: Output,
    potential: Place,
}

impl ProblemFile {
    /// Reads a problem file, and the tables that it names.
    ///
    /// # Errors
    ///
    /// A file cannot be read, or does not describe a problem. The error points at the place.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ProblemError> {
        Self::read_with(path, &[])
    }

    /// Reads a problem file with some values replaced, before anything is computed from them.
    ///
    /// Each override is a name and the text of a value, as in `--set name=value`. The name is a
    /// constant, a table, or a key such as `epsilon`, `time.end` or, for short, `end`.
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read), or an override names nothing in the problem.
    pub fn read_with(
        path: impl AsRef<Path>,
        overrides: &[(&str, &str)],
    ) -> Result<Self, ProblemError> {
        let text = text::read(path.as_ref(), LARGEST_FILE).map_err(ProblemError::new)?;
        Self::parse(&text.content, path.as_ref(), overrides)
            .map_err(|error| error.with_note(text.encoding_note()))
    }

    /// Reads `text` as if it were the content of the file at `path`.
    pub(crate) fn parse(
        text: &str,
        path: &Path,
        overrides: &[(&str, &str)],
    ) -> Result<Self, ProblemError> {
        let mut root = syntax::document(&Place::whole(Some(path), text.into()))?;
        check_format(&root)?;
        root.with_keys(keys::TOP)?;
        constants::drop_repeated_parameters(&mut root);
        for (name, value) in overrides {
            overrides::apply(&mut root, name, value)?;
        }

        let mut scope = Scope::new();
        let constants = constants::listed(&root)?;
        if let Some(tables) = root.get("tables") {
            tables::define(tables, &mut scope)?;
        }
        let [epsilon, mass] = constants::define(&root, constants, &mut scope)?;
        let grid = grid(&root, &scope)?;
        let [start, end] = span(&root, &scope)?;
        let output = (root.get("output")).map(|node| Output::read(node, [start, end], &scope));
        let output = output.transpose()?.unwrap_or_default();
        let potential = root.require("potential", "potential = \"x^2/2\"")?;
        let formula = potential.expression(&scope)?;
        let initial = root.require("initial", "initial = \"exp(-x^2)\"")?;
        let initial = initial::state(initial, &grid, &scope)?;
        Ok(Self {
            problem: Problem::new(grid, formula, initial, end)
                .with_start(start)
                .with_epsilon(epsilon)
                .with_mass(mass),
            output,
            potential: potential.place.clone(),
        })
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The problem, without a copy.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    pub(crate) fn output(&self) -> &Output {
        &self.output
    }

    /// Points at the potential, if a solver's `error` is about it.
    pub(crate) fn locate(&self, error: &Error) -> ProblemError {
        match error {
            Error::ComplexPotential | Error::Expression(_) | Error::NonFinitePotential { .. } => {
                self.potential.error(error)
            }
            _ => ProblemError::new(error),
        }
    }
}

/// Comes before all other checks, since a newer format may have keys that are unknown here.
fn check_format(root: &Node) -> Result<(), ProblemError> {
    let Some(node) = root.get("format") else {
        return Ok(());
    };
    match node.value {
        Value::Number(FORMAT) => Ok(()),
        Value::Number(format) if format > FORMAT => Err(node.error(format_args!(
            "this file has format {format}, and this version reads format {FORMAT}; update zassenhaus"
        ))),
        _ => Err(node.error(format_args!("the format must be {FORMAT}"))),
    }
}

fn grid(root: &Node, scope: &Scope) -> Result<Grid, ProblemError> {
    const EXAMPLE: &str = "x = { min = -5, max = 5, points = 1024 }";
    let section = root.require("grid", &format!("grid.{EXAMPLE}"))?;
    let axis = (section.with_keys(&["x"])?.require("x", EXAMPLE)?).with_keys(keys::AXIS)?;
    let min = axis.require("min", EXAMPLE)?.real(scope)?;
    let max = axis.require("max", EXAMPLE)?.real(scope)?;
    let points = (axis.require("points", EXAMPLE)?).count(scope, [2, Grid::MAX_POINTS])?;
    Grid::new(min, max, points).map_err(|error| axis.error(error))
}

/// The start and the end.
fn span(root: &Node, scope: &Scope) -> Result<[f64; 2], ProblemError> {
    let time = root
        .require("time", "time.end = 1")?
        .with_keys(keys::TIME)?;
    let start = time.get("start").map_or(Ok(0.0), |node| node.real(scope))?;
    let end = time.require("end", "end = 1")?.real(scope)?;
    if !(end - start).is_finite() {
        return Err(time.error("the span of time overflows"));
    }
    Ok([start, end])
}
