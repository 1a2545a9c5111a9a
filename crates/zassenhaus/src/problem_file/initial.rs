//! The initial state on the grid, from an expression, an array or a table.

use num_complex::Complex64;
use zassenhaus_runtime::{Grid, Scope};

use super::data::{DataFile, Profile, SizeLimit};
use super::tree::{Node, ProblemError};

pub(super) fn state(
    node: &Node,
    grid: &Grid,
    scope: &Scope,
) -> Result<Vec<Complex64>, ProblemError> {
    let state = if DataFile::is_named_by(node) {
        let file = DataFile::load(node, &mut SizeLimit::default())?;
        Profile::read(&file, &[grid.points()])?.values(grid)?
    } else {
        let values = node.expression(scope)?.complex_values(&grid.positions());
        values.map_err(|error| node.locate(&error))?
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
