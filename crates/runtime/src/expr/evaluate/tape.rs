//! A real expression made ready to be evaluated many times.

use super::compile::compile;
use super::program::Program;
use crate::expr::calculus::jet;
use crate::expr::formula::{Expr, Variable};

/// Evaluates an expression and its derivatives in `x`, without allocating.
#[derive(Clone)]
pub(crate) struct Tape {
    along_x: Program,
    /// Only for an expression that does not depend on `x`.
    along_t: Option<Program>,
}

impl Tape {
    /// Prepares the derivatives from 0 to `order`.
    pub(crate) fn new(expr: &Expr, order: usize) -> Self {
        Self {
            along_x: compile(&jet(expr, Variable::X, order), Variable::X),
            along_t: (!expr.depends_on_x())
                .then(|| compile(std::slice::from_ref(expr), Variable::T)),
        }
    }

    /// Writes `∂ₓᵃV(x[j], t)` to `out[a * stride + j]`, for `a` from 0 to the order.
    pub(crate) fn derivatives(&mut self, x: &[f64], t: f64, out: &mut [f64], stride: usize) {
        self.along_x.run(x, t, out, stride);
    }

    /// Writes the value at `t[j]` to `out[j]`.
    ///
    /// # Panics
    ///
    /// If the expression depends on `x`.
    pub(crate) fn signal(&mut self, t: &[f64], out: &mut [f64]) {
        let program = self
            .along_t
            .as_mut()
            .expect("a signal does not depend on x");
        program.run(t, f64::NAN, out, 0);
    }
}
