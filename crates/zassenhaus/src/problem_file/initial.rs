//! The initial state on the grid, from an expression, a NumPy array or a table.

use std::path::Path;

use num_complex::Complex64;
use zassenhaus_runtime::{Grid, Scope};

use super::column_choice::Purpose;
use super::data_file::{Allowance, DataFile};
use super::error::ProblemError;
use super::node::{Node, Value};
use crate::files::npy;

pub(super) fn state(
    node: &Node,
    grid: &Grid,
    scope: &Scope,
) -> Result<Vec<Complex64>, ProblemError> {
    // No expression ends in one of these.
    let names_file =
        |text| has_extension(Path::new(text), &["npy", "npz", "csv", "tsv", "txt", "dat"]);
    let is_file = match &node.value {
        Value::Text(text) => names_file(text),
        value => matches!(value, Value::Section(_)),
    };
    let state = if is_file {
        let file = DataFile::new(node)?;
        if has_extension(&file.path, &["npy", "npz"]) {
            from_array(node, &file, grid)?
        } else {
            from_table(&file, grid)?
        }
    } else {
        let values = node.expression(scope)?.complex_values(&grid.positions());
        values.map_err(|error| node.blame(&error))?
    };
    if state.iter().all(|&value| value == Complex64::ZERO) {
        return Err(node.error(format_args!(
            "the initial state is zero at every grid point, from x = {:?} to {:?}",
            grid.min(),
            grid.max()
        )));
    }
    Ok(state)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    (path.extension()).is_some_and(|found| extensions.iter().any(|e| found.eq_ignore_ascii_case(e)))
}

fn from_array(node: &Node, file: &DataFile, grid: &Grid) -> Result<Vec<Complex64>, ProblemError> {
    let mut options = node.entries().unwrap_or_default().iter();
    if let Some(option) = options.find(|entry| entry.name != "file") {
        let message = "this is an option of tables; a .npy array is used as it is";
        return Err(option.place.error(message));
    }
    let state =
        npy::read_vector(&file.path, Grid::MAX_POINTS).map_err(|error| node.error(error))?;
    if state.len() != grid.points() {
        return Err(file.error(format_args!(
            "there are {} values, but the grid has {} points; a table of x, Re and Im can be \
             interpolated onto any grid",
            state.len(),
            grid.points()
        )));
    }
    match state.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(file.error(format_args!("the value at index {index} is not finite"))),
        None => Ok(state),
    }
}

fn from_table(file: &DataFile, grid: &Grid) -> Result<Vec<Complex64>, ProblemError> {
    let mut allowance = Allowance::FULL;
    let samples = file.samples(&file.text(&mut allowance)?, Purpose::State)?;
    let (x, abscissae) = (grid.positions(), &samples.values[0]);
    // Abscissae that were rounded for printing still mean the grid's points.
    let is_on_grid = abscissae.len() >= x.len()
        && (x.iter().zip(abscissae))
            .all(|(x, written)| (x - written).abs() <= 1e-3 * grid.spacing());

    let on_grid = |column: usize| -> Result<Vec<Complex64>, ProblemError> {
        let mut scope = Scope::new();
        let table = file.table(&samples, column)?;
        if is_on_grid {
            return Ok((samples.values[column][..x.len()]
                .iter()
                .map(Complex64::from))
            .collect());
        }
        (scope.define_table("initial", table))
            .and_then(|()| scope.parse("initial(x)")?.complex_values(&x))
            .map_err(|error| {
                file.error(format_args!(
                    "{error}; extend it, or set outside = \"zero\""
                ))
            })
    };
    let mut state = on_grid(1)?;
    if samples.values.len() > 2 {
        (state.iter_mut().zip(on_grid(2)?)).for_each(|(value, part)| value.im = part.re);
    }
    Ok(state)
}
