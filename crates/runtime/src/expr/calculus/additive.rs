//! Splits a function of space into a sum of functions of one axis each.

use crate::expr::formula::{Elementary, Expr, Function, Graph, Op, Operator};

/// `f = constant + along[0](x) + along[1](y) + along[2](z) + rest`. Absent parts are the number 0.
///
/// Time counts as a constant. A function of one axis is never taken apart.
#[derive(Clone, Debug)]
#[allow(dead_code)]
pub(crate) struct ByAxis {
    pub constant: Expr,
    pub along: [Expr; 3],
    pub rest: Expr,
}

/// The three axes, then these.
type Summands = [Expr; 5];
const CONSTANT: usize = 3;
const REST: usize = 4;

#[allow(dead_code)]
impl Expr {
    /// Looks through sums, and through factors that are the same everywhere.
    pub(crate) fn split_by_axis(&self) -> ByAxis {
        let graph = Graph::of(self);
        let [x, y, z, constant, rest] = graph.fold(|node, done: &[Summands]| {
            let alone = |slot| {
                std::array::from_fn(|k| match k == slot {
                    true => node.expr.clone(),
                    false => 0.0.into(),
                })
            };
            let scaled = |operator, sum: usize, factor: &Expr| {
                done[sum].each_ref().map(|part| match part.is_zero() {
                    true => part.clone(),
                    false => Expr::binary(operator, part, factor),
                })
            };
            let operand = |place: usize| &graph.nodes[place].expr;
            let is_uniform = |place: usize| !operand(place).depends_on_space();
            match (node.expr.axes(), &node.op) {
                ([false, false, false], _) => alone(CONSTANT),
                ([true, false, false], _) => alone(0),
                ([false, true, false], _) => alone(1),
                ([false, false, true], _) => alone(2),
                (_, &Op::Unary(Function::Elementary(Elementary::Neg), a)) => {
                    done[a].each_ref().map(|part| -part)
                }
                (_, &Op::Binary(operator @ (Operator::Add | Operator::Sub), a, b)) => {
                    std::array::from_fn(|k| Expr::binary(operator, &done[a][k], &done[b][k]))
                }
                (_, &Op::Binary(operator @ (Operator::Mul | Operator::Div), a, b))
                    if is_uniform(b) =>
                {
                    scaled(operator, a, operand(b))
                }
                (_, &Op::Binary(Operator::Mul, a, b)) if is_uniform(a) => {
                    scaled(Operator::Mul, b, operand(a))
                }
                _ => alone(REST),
            }
        });
        ByAxis {
            constant,
            along: [x, y, z],
            rest,
        }
    }

    /// Whether it is written as a polynomial in space of degree 1 at most.
    pub(crate) fn is_linear(&self) -> bool {
        self.degree_in_space().is_some_and(|degree| degree <= 1)
    }
}
