//! A real function on the grid, at one time after another.

use std::slice;

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Tape};
use zassenhaus_kernels::pieces::{self, PerThread};
use zassenhaus_kernels::vector;

use crate::problem::{Grid, Sampler, values_on};

/// `Σ signal(t) · array + rest(x, t)`. The arrays are sampled once, and only the rest at each time.
pub(super) struct GridFunction {
    /// The function at the time last given to `move_to`.
    pub(super) values: Vec<f64>,
    /// Empty if the function is constant in time.
    arrays: Vec<Vec<f64>>,
    signals: Tape,
    weights: Vec<f64>,
    rest: Option<PerThread<Sampler>>,
}

impl GridFunction {
    pub(super) fn new(grid: &Grid, expr: &Expr) -> Self {
        let parts = expr.separate();
        let (mut signals, mut arrays): (Vec<Expr>, Vec<Vec<f64>>) = (parts.modes.into_iter())
            .map(|mode| (mode.time, values_on(grid, &mode.space, 0.0)))
            .unzip();
        let values = values_on(grid, &parts.fixed, 0.0);
        if (parts.rest.is_some() || !arrays.is_empty()) && !parts.fixed.is_zero() {
            signals.push(1.0.into());
            arrays.push(values.clone());
        }
        let samplers = |rest: Expr| {
            let sampler = Sampler::new(slice::from_ref(&rest), grid);
            PerThread::new(grid.points(), || sampler.clone())
        };
        Self {
            values,
            weights: vec![0.0; arrays.len()],
            arrays,
            signals: Tape::of(&signals),
            rest: parts.rest.map(samplers),
        }
    }

    pub(super) fn move_to(&mut self, t: f64) {
        if self.rest.is_none() && self.arrays.is_empty() {
            return;
        }
        self.signals.signal(&[t], &mut self.weights);
        pieces::each(&mut self.values, |range, values| {
            match &self.rest {
                Some(samplers) => samplers.get().evaluate(range.clone(), t, values, 0),
                None => values.fill(0.0),
            }
            for (space, &weight) in self.arrays.iter().zip(&self.weights) {
                vector::add_real(values, weight, &space[range.clone()]);
            }
        });
    }
}
