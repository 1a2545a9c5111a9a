//! Lines through the box, on which a function can be sampled more finely than a whole grid could
//! afford.

use num_complex::Complex64;
use zassenhaus_expr::{Expr, Tape};
use zassenhaus_kernels::shape::AXES;

use crate::problem::Grid;

/// A line through the box, parallel to an axis.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    /// Its own points, as a grid of one axis.
    pub(crate) grid: Grid,
    pub(crate) axis: usize,
    /// A point on the line. Its coordinate along `axis` is ignored.
    pub(crate) through: [f64; AXES],
}

impl Line {
    pub(crate) fn new(grid: &Grid, axis: usize, through: [f64; AXES]) -> Self {
        Self {
            grid: grid.axis(axis),
            axis,
            through,
        }
    }

    pub(crate) fn resized(self, points: usize) -> Self {
        Self {
            grid: self.grid.resized(0, points),
            ..self
        }
    }

    /// A segment with `points` from `first` to `last` inclusive, unless rounding cannot tell them
    /// apart.
    pub(crate) fn part(self, first: f64, last: f64, points: usize) -> Option<Self> {
        let max = last + (last - first) / (points - 1) as f64;
        let grid = Grid::new(first, max, points).ok()?;
        Some(Self { grid, ..self })
    }

    /// Moved along itself by a fraction of its spacing.
    pub(crate) fn shifted(self, fraction: f64) -> Self {
        Self {
            grid: self.grid.shifted(0, fraction),
            ..self
        }
    }

    /// Without its last point.
    pub(crate) fn without_last(self) -> Self {
        Self {
            grid: self.grid.without_last(),
            ..self
        }
    }

    /// The line along `axis` through an entry of a state, and the state's values on it, level by level.
    pub(crate) fn through(
        grid: &Grid,
        axis: usize,
        entry: usize,
        state: &[Complex64],
    ) -> (Self, Vec<Complex64>) {
        let (shape, line) = (grid.layout(), Self::new(grid, axis, grid.point(entry)));
        let levels = state.chunks(grid.points());
        let values = levels.flat_map(|level| {
            shape
                .line(shape.indices(entry), axis)
                .map(|entry| level[entry])
        });
        (line, values.collect())
    }

    fn coordinates(&self) -> [Vec<f64>; AXES] {
        let mut coordinates = self.through.map(|value| vec![value; self.grid.points()]);
        coordinates[self.axis] = self.grid.positions();
        coordinates
    }

    /// The values along the line of a tape of one expression, at time `t`.
    pub(crate) fn real(&self, tape: &mut Tape, t: f64) -> Vec<f64> {
        let mut values = vec![0.0; self.grid.points()];
        tape.evaluate(
            self.coordinates().each_ref().map(Vec::as_slice),
            t,
            &mut values,
            0,
        );
        values
    }

    pub(crate) fn complex(&self, expr: &Expr) -> Option<Vec<Complex64>> {
        expr.complex_values_at(self.coordinates().each_ref().map(Vec::as_slice), 0.0)
            .ok()
    }
}
