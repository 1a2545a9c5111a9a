//! Real expressions made ready to be evaluated many times.

use super::compile::compile;
use super::program::Program;
use crate::formula::{Expr, Variable};

/// Evaluates several expressions without allocating. What they share is computed once.
#[derive(Clone)]
pub struct Tape {
    in_space: Program,
    /// Only for expressions that do not depend on position.
    in_time: Option<Program>,
}

impl Tape {
    pub fn of(exprs: &[Expr]) -> Self {
        let are_signals = !exprs.iter().any(Expr::depends_on_space);
        Self {
            in_space: compile(exprs, &Variable::SPACE),
            in_time: are_signals.then(|| compile(exprs, &[Variable::T])),
        }
    }

    /// Writes expression `k` at point `j` to `out[k * stride + j]`. The points are given as their
    /// x, y and z.
    ///
    /// # Panics
    ///
    /// If an axis that the expressions use is shorter than another. The others may be empty.
    pub fn evaluate(&mut self, points: [&[f64]; 3], t: f64, out: &mut [f64], stride: usize) {
        self.in_space.run(points, t, out, stride);
    }

    /// Writes expression `k` at `t[j]` to `out[k * t.len() + j]`.
    ///
    /// # Panics
    ///
    /// If an expression depends on position.
    pub fn signal(&mut self, t: &[f64], out: &mut [f64]) {
        let program = (self.in_time.as_mut()).expect("a signal does not depend on position");
        program.run([t, &[], &[]], f64::NAN, out, t.len());
    }
}
