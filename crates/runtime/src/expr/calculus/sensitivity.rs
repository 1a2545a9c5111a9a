//! Derivatives by a parameter, and by the value that a table returns.

use super::jet::jet_of;
use super::recurrence::Jet;
use crate::expr::formula::{Expr, Function, Graph, Op, Operator};
use crate::expr::table::Table;

/// A place where an expression reads a table.
#[allow(dead_code)]
pub(crate) struct TableCall {
    pub table: Table,
    pub argument: Expr,
    /// The call itself, to differentiate by.
    pub value: Expr,
}

#[allow(dead_code)]
impl Expr {
    /// The parameter of this name, to differentiate by, if the expression contains it.
    pub(crate) fn find_parameter(&self, name: &str) -> Option<Expr> {
        let mut parts = Graph::of(self).nodes.into_iter().map(|node| node.expr);
        parts.find(|part| matches!(part.op(), Op::Parameter(own) if own.name == name))
    }

    /// The calls of the table of this name, one for each distinct argument.
    pub(crate) fn table_calls(&self, name: &str) -> Vec<TableCall> {
        let call = |part: Expr| match part.op() {
            Op::Unary(Function::Table { table, order: 0 }, argument) if table.name == name => {
                Some(TableCall {
                    table: table.rows.clone(),
                    argument: argument.clone(),
                    value: part.clone(),
                })
            }
            _ => None,
        };
        let nodes = Graph::of(self).nodes.into_iter();
        nodes.filter_map(|node| call(node.expr)).collect()
    }

    /// The derivative by the value of a `part`, such as a parameter, wherever it occurs.
    /// That of each mean over cells is left to `of_mean`.
    pub(crate) fn derivative_by(&self, part: &Expr, of_mean: impl Fn(&Expr) -> Expr) -> Expr {
        let mut jet = Graph::of(self).fold(|node, jets: &[Jet]| {
            let slope = match node.op {
                _ if node.expr.digest() == part.digest() => 1.0.into(),
                // A series knows nothing of what its coefficients came from.
                Op::Binary(Operator::Prefer, _, formula) => jets[formula][1].clone(),
                Op::CellMean(..) => of_mean(&node.expr),
                _ if node.op.operands().all(|&a| jets[a][1].is_zero()) => 0.0.into(),
                _ => return jet_of(node, jets, 1),
            };
            vec![node.expr.clone(), slope]
        });
        jet.swap_remove(1)
    }
}
