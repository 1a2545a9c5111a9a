//! Checks tables over the arguments that they are given.

use std::collections::VecDeque;

use super::interval::{Interval, Region};
use super::search::Search;
use crate::error::{ExprError, Readable};
use crate::formula::{Expr, Function, Graph, Op, Point};
use crate::table::{Outside, Ringing, Table};

impl Expr {
    /// The name of each cubic table that rings where the region reads it, and how it does.
    pub(crate) fn ringing_tables_in(&self, region: &Region) -> Vec<(String, Ringing)> {
        let (graph, mut search) = (Graph::of(self), Search::new());
        let bounds = search.bounds(&graph, *region);
        let mut found: Vec<(String, Ringing)> = Vec::new();
        for node in &graph.nodes {
            if let Op::Unary(Function::Table { table, order: 0 }, argument) = &node.op
                && found.iter().all(|(name, _)| *name != table.name)
                && let Some(ringing) = table
                    .rows
                    .ringing(bounds[*argument].low, bounds[*argument].high)
            {
                found.push((table.name.clone(), ringing));
            }
        }
        found
    }

    /// Checks that no table is read, within the region, where it has no value.
    pub(crate) fn check_tables_in(&self, region: &Region) -> Result<(), ExprError> {
        let search = &mut Search::new();
        for node in &Graph::of(self).nodes {
            if let Op::Unary(Function::Table { table, .. }, argument) = node.expr.op()
                && table.rows.outside() == Outside::Error
                && !search.is_spent()
                && let Some((point, asked)) = find_escape(&table.rows, argument, *region, search)
            {
                let coordinates: Vec<String> = (argument.variables())
                    .map(|v| format!("{} = {}", v.name(), Readable(point[v])))
                    .collect();
                let place = match &coordinates[..] {
                    [] => String::new(),
                    [only] => format!(" at {only}"),
                    [others @ .., last] => format!(" at {} and {last}", others.join(", ")),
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

/// Searches for a point at which the argument is outside the table, and gives the argument too.
fn find_escape(
    table: &Table,
    argument: &Expr,
    region: Region,
    search: &mut Search,
) -> Option<(Point, f64)> {
    // An argument that only grazes an end is never settled. Evaluation catches what is missed.
    const MAX_BOXES: usize = 10_000;
    let graph = Graph::of(argument);
    let mut boxes = VecDeque::from([region]);
    for _ in 0..MAX_BOXES {
        let part = boxes.pop_front().filter(|_| !search.is_spent())?;
        let range = search.bounds(&graph, part)[graph.roots[0]];
        if table.covers(range.low) && table.covers(range.high) {
            continue;
        }
        for corner in part.lattice(argument.variables(), Interval::ends) {
            let asked = search.value(&graph, corner.centre());
            if !table.covers(asked) && !asked.is_nan() {
                return Some((corner.centre(), asked));
            }
        }
        boxes.extend(part.lattice(argument.variables(), Interval::halves));
    }
    None
}
