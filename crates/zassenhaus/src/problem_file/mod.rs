//! Problem files: TOML that describes an equation, its grid, its span of time and its outputs.
//!
//! The text becomes a `tree` of values, which a program may also give directly. Its `names` are
//! defined first, some from `data` files, and then each other part is evaluated.

mod data;
mod initial;
mod names;
mod output;
#[cfg(test)]
mod tests;
mod tree;

use std::path::Path;

use zassenhaus_runtime::{Error, Grid, Problem, Scope};

use crate::files::text;
use names::synonyms::{self, Remarks};
use names::{constants, tables};
pub(crate) use output::Output;
pub use tree::ProblemError;
pub use tree::values::ProblemValue;
use tree::{Node, Place, Value, keys, overrides};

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
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct ProblemFile {
    problem: Problem,
    output: Output,
    potential: Place,
    remarks: Remarks,
}

#[cfg_attr(not(feature = "cli"), allow(dead_code))]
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

    /// Reads the keys of a problem file from a program's own values, with arrays in place of files.
    ///
    /// ```
    /// use zassenhaus::ProblemFile;
    /// use zassenhaus::ProblemValue::{Array, Number, Section, Text};
    ///
    /// let section = |pairs: Vec<(&str, _)>| {
    ///     Section(pairs.into_iter().map(|(key, value)| (key.into(), value)).collect())
    /// };
    /// let x = vec![("min", Number(0.0)), ("max", Text("2*pi".into())), ("points", Number(8.0))];
    /// let file = ProblemFile::from_values(section(vec![
    ///     ("potential", Text("cos(x)".into())),
    ///     ("initial", Array(vec![8], vec![1.0.into(); 8])),
    ///     ("grid", section(vec![("x", section(x))])),
    ///     ("time", section(vec![("end", Number(1.0))])),
    /// ]))?;
    /// assert_eq!(file.problem().potential_at(0.0)[4], -1.0);
    /// # Ok::<(), zassenhaus::ProblemError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The values do not describe a problem. The error names the key.
    pub fn from_values(values: ProblemValue) -> Result<Self, ProblemError> {
        Self::evaluate(tree::values::node("", values)?, &[])
    }

    /// Reads `text` as if it were the content of the file at `path`.
    pub(crate) fn parse(
        text: &str,
        path: &Path,
        overrides: &[(&str, &str)],
    ) -> Result<Self, ProblemError> {
        Self::evaluate(
            tree::text::document(&Place::file(path, text.into()))?,
            overrides,
        )
    }

    fn evaluate(mut root: Node, overrides: &[(&str, &str)]) -> Result<Self, ProblemError> {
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
            remarks: synonyms::check(&root, &scope),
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

    /// Reasons to think that the file does not say what its author meant.
    pub fn warnings(&self) -> &[String] {
        &self.remarks.warnings
    }

    /// Lesser remarks on the file.
    pub fn notes(&self) -> &[String] {
        &self.remarks.notes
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
