//! Functions of position, carried to a grid that they were not written for.

use std::sync::Arc;

use super::node::Expr;
use super::op::Op;
use super::variable::Variable;
use crate::table::Axis;

impl Expr {
    /// The same, with each array interpolated to the points of these axes.
    pub(crate) fn with_arrays_on(&self, axes: &[Axis]) -> Expr {
        self.substitute(|part| match part.op() {
            Op::Sampled(samples, position) => Some(Expr::new(Op::Sampled(
                Arc::new(samples.resampled(axes)),
                position.clone(),
            ))),
            Op::External(function, position, t) => Some(Expr::new(Op::External(
                function.clone().resampled(axes),
                position.clone(),
                t.clone(),
            ))),
            _ => None,
        })
    }

    /// The same within the range given for each axis, and constant along that axis beyond it.
    pub(crate) fn clamped(&self, ranges: &[Option<[f64; 2]>]) -> Expr {
        self.substitute(|part| match part.op() {
            Op::Variable(variable) if *variable != Variable::T => {
                let [low, high] = (*ranges.get(variable.axis())?)?;
                Some(part.max(low).min(high))
            }
            _ => None,
        })
    }
}
