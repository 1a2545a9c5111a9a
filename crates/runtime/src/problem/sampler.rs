//! Evaluates real expressions on stretches of a grid.

use std::ops::Range;
use std::sync::Arc;

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Tape};
use zassenhaus_kernels::pieces::{self, PerThread};
use zassenhaus_kernels::shape::{AXES, Shape};
use zassenhaus_kernels::vector;

use super::grid::Grid;

/// The points whose coordinates are written out at a time.
const BLOCK: usize = 512;

/// The coordinates of stretches of a grid.
#[derive(Clone)]
pub(crate) struct Coordinates {
    shape: Shape,
    positions: Arc<[Vec<f64>]>,
    block: [Vec<f64>; AXES],
}

impl Coordinates {
    pub(crate) fn new(grid: &Grid) -> Self {
        Self {
            shape: grid.layout(),
            positions: grid.axes().map(|axis| axis.positions()).collect(),
            block: [(); AXES].map(|()| vec![0.0; BLOCK]),
        }
    }

    /// The x, y and z of at most [`BLOCK`] points.
    pub(crate) fn of(&mut self, range: Range<usize>) -> [&[f64]; AXES] {
        if let [x] = &*self.positions {
            return [&x[range], &[], &[]];
        }
        let (last, length) = (self.shape.last_axis(), range.len());
        for row in self.shape.rows(range) {
            for axis in 0..last {
                self.block[axis][row.at.clone()].fill(self.positions[axis][row.outer[axis]]);
            }
            self.block[last][row.at].copy_from_slice(&self.positions[last][row.along]);
        }
        std::array::from_fn(|axis| &self.block[axis][..if axis <= last { length } else { 0 }])
    }
}

#[derive(Clone)]
pub(crate) struct Sampler {
    tape: Tape,
    coordinates: Coordinates,
}

impl Sampler {
    pub(crate) fn new(exprs: &[Expr], grid: &Grid) -> Self {
        Self {
            tape: Tape::of(exprs),
            coordinates: Coordinates::new(grid),
        }
    }

    /// Writes expression `k` at the `j`-th point of `range` to `out[k * stride + j]`.
    pub(crate) fn evaluate(&mut self, range: Range<usize>, t: f64, out: &mut [f64], stride: usize) {
        for block in pieces::blocks(range.clone(), BLOCK) {
            let out = &mut out[block.start - range.start..];
            self.tape
                .evaluate(self.coordinates.of(block), t, out, stride);
        }
    }
}

/// The value of a real expression at every point.
pub(crate) fn values_on(grid: &Grid, expr: &Expr, t: f64) -> Vec<f64> {
    let sampler = Sampler::new(std::slice::from_ref(expr), grid);
    let samplers = PerThread::new(grid.points(), || sampler.clone());
    let mut values = vec![0.0; grid.points()];
    pieces::each(&mut values, |range, out| {
        samplers.get().evaluate(range, t, out, 0)
    });
    values
}

/// The largest absolute value of a function of position, or NaN if any is not finite.
pub(crate) fn largest_on(grid: &Grid, expr: &Expr) -> f64 {
    let on_grid = || vector::largest(&values_on(grid, expr, 0.0));
    expr.as_constant().map_or_else(on_grid, f64::abs)
}
