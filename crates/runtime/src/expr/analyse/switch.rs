//! The operations that are not smooth, and the values of their arguments that matter.

use std::ops::Range;

use super::interval::Interval;
use crate::expr::formula::{Elementary, Expr, Function, Graph, Op, Operator};
use crate::expr::table::{Outside, Table};

/// An operation that is smooth except where its `argument` meets one of some levels.
#[derive(Clone)]
pub(super) struct Switch {
    pub name: String,
    pub argument: Expr,
    levels: Levels,
    /// The lowest derivative that jumps, or is infinite.
    pub derivative: usize,
    /// Whether it is enough to touch a level, without crossing it.
    pub singular: bool,
    /// For a quotient, whose pole is removable where this vanishes too.
    pub numerator: Option<Expr>,
}

#[derive(Clone)]
enum Levels {
    One(f64),
    Integers,
    Knots(Table, Range<usize>),
}

/// Every switch in the graph, inner ones first.
pub(super) fn switches(graph: &Graph) -> Vec<Switch> {
    (graph.nodes.iter())
        .flat_map(|node| switches_of(node.expr.op()))
        .collect()
}

fn switches_of(op: &Op<Expr>) -> Vec<Switch> {
    use Elementary::{Abs, Acos, Asin, Ceil, Floor, Log, Log10, Round, Sign, Step, Tan};
    let crossing = |name: &str, argument: &Expr, derivative| Switch {
        name: name.into(),
        argument: argument.clone(),
        levels: Levels::One(0.0),
        derivative,
        singular: false,
        numerator: None,
    };
    let singular = |name: &str, argument: &Expr, derivative| Switch {
        singular: true,
        ..crossing(name, argument, derivative)
    };
    let staircase = |name: &str, argument: &Expr| Switch {
        levels: Levels::Integers,
        ..crossing(name, argument, 0)
    };
    vec![match op {
        Op::Binary(Operator::Min, a, b) => crossing("min", &(a - b), 1),
        Op::Binary(Operator::Max, a, b) => crossing("max", &(a - b), 1),
        Op::Binary(Operator::Mod, a, b) => staircase("mod", &(a / b)),
        // This vanishes on the branch cut and nowhere else.
        Op::Binary(Operator::Atan2, y, x) => singular("atan2", &(y.abs() + x.max(0.0)), 0),
        Op::Binary(Operator::Div, a, b) => Switch {
            numerator: Some(a.clone()),
            ..singular("division by zero", b, 0)
        },
        Op::Unary(function, u) => match function {
            Function::Elementary(Step | Sign) => crossing(&function.name(), u, 0),
            Function::Elementary(Floor | Ceil) => staircase(&function.name(), u),
            Function::Elementary(Round) => staircase("round", &(u + 0.5)),
            Function::Elementary(Abs) => crossing("abs", u, 1),
            Function::Elementary(Tan) => crossing("tan", &u.cos(), 0),
            Function::Elementary(Log | Log10) | Function::Powi(..0) => {
                singular(&function.name(), u, 0)
            }
            Function::Elementary(Asin | Acos) => singular(&function.name(), &(1.0 - u.powi(2)), 1),
            Function::Powf(c) => singular(&function.name(), u, c.ceil().max(0.0) as usize),
            Function::Table { table, .. } => {
                return joints(&table.rows)
                    .map(|(levels, derivative)| Switch {
                        levels,
                        ..crossing(&function.name(), u, derivative)
                    })
                    .collect();
            }
            _ => return Vec::new(),
        },
        _ => return Vec::new(),
    }]
}

/// Where the pieces of a table meet each other, or the zero outside, and what jumps there.
fn joints(rows: &Table) -> impl Iterator<Item = (Levels, usize)> {
    // A not-a-knot spline is one cubic across its second and its last but one rows.
    let margin = if rows.degree() == 3 { 2 } else { 1 };
    let inner = margin..(rows.knots().len() - margin).max(margin);
    let ends = <[f64; 2]>::from(rows.domain())
        .into_iter()
        .filter(|_| rows.outside() == Outside::Zero)
        .map(|end| {
            let jumps =
                (0..rows.degree()).find(|&order| rows.derivative(order, end, &mut 0) != 0.0);
            (Levels::One(end), jumps.unwrap_or(rows.degree()))
        });
    std::iter::once((Levels::Knots(rows.clone(), inner), rows.degree())).chain(ends)
}

impl Switch {
    /// The levels within `range`, increasing.
    pub(super) fn levels_in(&self, range: Interval) -> impl Iterator<Item = f64> {
        let indices = match &self.levels {
            Levels::One(level) => 0..i64::from(range.contains(*level)),
            Levels::Integers => {
                range.low.ceil() as i64..(range.high.floor() as i64).saturating_add(1)
            }
            Levels::Knots(table, inner) => {
                let knots = table.knots();
                let from = knots.partition_point(|&knot| knot < range.low);
                let to = knots.partition_point(|&knot| knot <= range.high);
                from.max(inner.start) as i64..to.min(inner.end) as i64
            }
        };
        indices.map(|index| match &self.levels {
            Levels::One(level) => *level,
            Levels::Integers => index as f64,
            Levels::Knots(table, _) => table.knots()[index as usize],
        })
    }

    /// Whether an argument within `range` can set it off.
    pub(super) fn may_trip(&self, range: Interval) -> bool {
        let touch_counts = self.singular || self.derivative == 0;
        (self.levels_in(range)).any(|level| touch_counts || range.strictly_contains(level))
    }
}
