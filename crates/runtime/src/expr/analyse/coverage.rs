//! Checks that tables cover the arguments that they are given.

use std::collections::VecDeque;

use super::interval::Interval;
use super::search::{Budget, Restriction};
use crate::expr::error::{ExprError, Readable};
use crate::expr::formula::{Expr, Function, Graph, Op, Variable};
use crate::expr::table::{Outside, Table};

impl Expr {
    /// Checks that no table is read where it has no value.
    pub(crate) fn check_tables(
        &self,
        x_min: f64,
        x_max: f64,
        t_start: f64,
        t_end: f64,
    ) -> Result<(), ExprError> {
        let (positions, times) = (
            Interval::between(x_min, x_max),
            Interval::between(t_start, t_end),
        );
        let budget = Budget::new();
        for node in Graph::of(self)
            .nodes
            .iter()
            .take_while(|_| !budget.is_spent())
        {
            if let Op::Unary(Function::Table { table, .. }, argument) = node.expr.op()
                && table.rows.outside() == Outside::Error
                && let Some([x, t, asked]) =
                    find_escape(&table.rows, argument, positions, times, &budget)
            {
                let place = match (argument.depends_on_x(), argument.depends_on_t()) {
                    (true, true) => format!(" at x = {} and t = {}", Readable(x), Readable(t)),
                    (true, false) => format!(" at x = {}", Readable(x)),
                    (false, true) => format!(" at t = {}", Readable(t)),
                    (false, false) => String::new(),
                };
                return Err(ExprError::new(format!(
                    "{}, which is asked for{place}; extend the table, or let it be zero outside its range",
                    table.no_value_at(asked)
                )));
            }
        }
        Ok(())
    }
}

/// Searches for `[x, t, argument]` with the argument outside the table.
fn find_escape(
    table: &Table,
    argument: &Expr,
    positions: Interval,
    times: Interval,
    budget: &Budget,
) -> Option<[f64; 3]> {
    // An argument that only grazes an end is never settled. Evaluation catches what is missed.
    const MAX_RECTANGLES: usize = 10_000;
    let mut restriction = Restriction::new(argument, Variable::X, budget);
    let mut rectangles = VecDeque::from([(positions, times)]);
    for _ in 0..MAX_RECTANGLES {
        let (x, t) = rectangles.pop_front().filter(|_| !budget.is_spent())?;
        let range = restriction.bounds(x, t).value;
        if table.covers(range.low) && table.covers(range.high) {
            continue;
        }
        for (x, t) in [
            (x.low, t.low),
            (x.high, t.high),
            (x.low, t.high),
            (x.high, t.low),
        ] {
            let asked = restriction.value(x, t);
            if !table.covers(asked) && !asked.is_nan() {
                return Some([x, t, asked]);
            }
        }
        let parts = |span: Interval, matters: bool| {
            if matters {
                span.halves().to_vec()
            } else {
                vec![span]
            }
        };
        for x in parts(x, argument.depends_on_x()) {
            rectangles.extend(
                parts(t, argument.depends_on_t())
                    .into_iter()
                    .map(|t| (x, t)),
            );
        }
    }
    None
}
