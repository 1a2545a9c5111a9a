//! Derivatives by a parameter, and by the value that a table returns.

use std::sync::Arc;

use super::jet::jet_of;
use super::recurrence::Jet;
use crate::formula::{Expr, Function, Graph, NamedTable, Op, Operator};
use crate::table::Table;

impl Expr {
    /// The name of the parameter that this is, or of the parameter table that it calls.
    fn parameter_name(&self) -> Option<&str> {
        match self.op() {
            Op::Parameter(parameter) => Some(&parameter.name),
            Op::Unary(Function::Table { table, order: 0 }, _) if table.rows.is_parameter() => {
                Some(&table.name)
            }
            _ => None,
        }
    }

    /// The names of the parameters that it contains.
    pub fn parameters(&self) -> Vec<String> {
        let nodes = Graph::of(self).nodes.into_iter();
        (nodes.filter_map(|node| node.expr.parameter_name().map(String::from))).collect()
    }

    /// What to differentiate by: the parameter of this name, or each distinct call of that table.
    pub(crate) fn parts_named(&self, name: &str) -> Vec<Expr> {
        let parts = Graph::of(self).nodes.into_iter().map(|node| node.expr);
        parts
            .filter(|part| part.parameter_name() == Some(name))
            .collect()
    }

    /// The table and the argument, if this is a call of one.
    pub(crate) fn as_table_call(&self) -> Option<(Table, Expr)> {
        match self.op() {
            Op::Unary(Function::Table { table, .. }, argument) => {
                Some((table.rows.clone(), argument.clone()))
            }
            _ => None,
        }
    }

    /// A function that jumps wherever this argument passes a row of `table`, whatever its values.
    pub(crate) fn row_in(&self, table: &Table) -> Expr {
        let table = Arc::new(NamedTable {
            name: "row".into(),
            rows: table.row_numbers(),
        });
        self.apply(Function::Table { table, order: 0 })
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
