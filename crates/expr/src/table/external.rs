//! Functions of position and time whose values come from the caller's own code.

use std::sync::Arc;

use super::samples::Axis;

/// A smooth real function that gives its own derivatives in space; see
/// [`Expr::from_derivatives`](crate::Expr::from_derivatives).
pub trait Derivatives: Send + Sync {
    /// The function at `position` and time `t`, differentiated `counts[j]` times along axis `j`. Axes
    /// that the grid lacks have a position and a count of zero.
    ///
    /// A stepper's documentation says how many derivatives it reads. Return NaN for any that you do
    /// not have, and a step that needs one fails with an error.
    fn derivative(&self, counts: [usize; 3], position: [f64; 3], t: f64) -> f64;
}

/// A function that an expression can only call, or one of its derivatives in space.
pub(crate) trait External: Send + Sync {
    /// Writes its value at each of the `points`, which are given as their x, y and z.
    fn evaluate(&self, points: [&[f64]; 3], t: f64, out: &mut [f64]);

    fn differentiated(&self, axis: usize, order: usize) -> Arc<dyn External>;

    /// The same function for a grid with these axes.
    fn resampled(self: Arc<Self>, axes: &[Axis]) -> Arc<dyn External>;

    /// Whether it is known only at the points of one grid.
    fn is_sampled(&self) -> bool;

    /// The times that no step should cross.
    fn breaks(&self) -> &[f64] {
        &[]
    }
}

/// One derivative of a function that knows them all.
pub(crate) struct Partial {
    pub(crate) function: Arc<dyn Derivatives>,
    pub(crate) counts: [usize; 3],
}

impl External for Partial {
    fn evaluate(&self, points: [&[f64]; 3], t: f64, out: &mut [f64]) {
        for (j, value) in out.iter_mut().enumerate() {
            *value = (self.function).derivative(self.counts, points.map(|axis| axis[j]), t);
        }
    }

    fn differentiated(&self, axis: usize, order: usize) -> Arc<dyn External> {
        let (function, mut counts) = (self.function.clone(), self.counts);
        counts[axis] += order;
        Arc::new(Self { function, counts })
    }

    fn resampled(self: Arc<Self>, _: &[Axis]) -> Arc<dyn External> {
        self
    }

    fn is_sampled(&self) -> bool {
        false
    }
}
