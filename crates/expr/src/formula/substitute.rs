//! Putting one expression into another.

use super::graph::{Graph, Node};
use super::node::Expr;
use super::op::{Op, Operator};
use super::variable::Variable;

/// A potential `V(x, t)`, written once on symbols so that it can be differentiated and analysed.
/// On a grid with more axes it may also use [`Expr::y`] and [`Expr::z`].
///
/// ```
/// # use zassenhaus_expr::{Expr, Potential};
///
/// let moving_well = |x: Expr, t: Expr| -(-(x - t.sin()).powi(2)).exp();
/// assert_eq!(moving_well.at(0.0.into(), 0.0.into()).value()?, -1.0);
/// # Ok::<(), zassenhaus_expr::ExprError>(())
/// ```
pub trait Potential {
    /// The potential at the position `x` and the time `t`.
    fn at(&self, x: Expr, t: Expr) -> Expr;
}

impl<F: Fn(Expr, Expr) -> Expr> Potential for F {
    fn at(&self, x: Expr, t: Expr) -> Expr {
        self(x, t)
    }
}

impl Potential for Expr {
    fn at(&self, x: Expr, t: Expr) -> Expr {
        if x.digest() == Expr::x().digest() && t.digest() == Expr::t().digest() {
            return self.clone();
        }
        self.substitute(|part| match part.op() {
            Op::Variable(Variable::X) => Some(x.clone()),
            Op::Variable(Variable::T) => Some(t.clone()),
            _ => None,
        })
    }
}

impl Expr {
    /// The expression with the parts for which there is a `replacement` replaced, and simplified.
    /// Means over cells are lost where their operand changes.
    pub(crate) fn substitute(&self, mut replacement: impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        Graph::of(self).fold(|node, done: &[Expr]| {
            replacement(&node.expr).unwrap_or_else(|| node.rebuilt(done))
        })
    }
}

impl Node {
    /// The same operation on other operands, which stand at the same places in `done`.
    pub(crate) fn rebuilt(&self, done: &[Expr]) -> Expr {
        let mut operands = self.op.operands().zip(self.expr.op().operands());
        if operands.all(|(&new, old)| done[new].digest() == old.digest()) {
            return self.expr.clone();
        }
        match &self.op {
            Op::Unary(function, a) => done[*a].apply(function.clone()),
            Op::Binary(Operator::Prefer, a, b) if done[*a].as_constant().is_some() => {
                done[*a].clone()
            }
            Op::Binary(operator, a, b) => Expr::binary(*operator, &done[*a], &done[*b]),
            // The means were those of the old operand.
            Op::CellMean(_, a) => done[*a].clone(),
            op => Expr::new(op.map(|&a| done[a].clone())),
        }
    }
}
