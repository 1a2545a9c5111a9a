//! The operations that are not smooth, and the values of their arguments that matter.

use std::ops::Range;

use super::interval::Interval;
use crate::formula::{Elementary, Expr, Fault, Function, Graph, Op, Operator};
use crate::table::{Outside, Table};

const QUOTIENT: &str = "division by zero";

/// An operation that is smooth except where its `argument` meets one of some levels.
#[derive(Clone)]
pub(crate) struct Switch {
    pub name: String,
    pub argument: Expr,
    levels: Levels,
    /// The lowest derivative that jumps, or is infinite.
    pub derivative: usize,
    /// Whether it is enough to touch a level, without crossing it.
    pub singular: bool,
    /// Whether the value is infinite there.
    pub is_pole: bool,
}

#[derive(Clone)]
enum Levels {
    One(f64),
    Integers,
    Knots(Table, Range<usize>),
}

/// Every switch in the graph, inner ones first. A series speaks for the formula that it stands in
/// for.
pub(crate) fn switches(graph: &Graph) -> Vec<Switch> {
    let mut counts = vec![false; graph.nodes.len()];
    counts[graph.roots[0]] = true;
    for (place, node) in graph.nodes.iter().enumerate().rev() {
        match node.op {
            _ if !counts[place] => {}
            Op::Binary(Operator::Prefer, near, formula) => match graph.nodes[near].op {
                Op::Unary(Function::Series { .. }, _) => counts[near] = true,
                _ => counts[formula] = true,
            },
            _ => node.op.operands().for_each(|&a| counts[a] = true),
        }
    }
    (graph.nodes.iter().zip(counts).filter(|(_, counts)| *counts))
        .flat_map(|(node, _)| switches_of(node.expr.op()))
        .collect()
}

fn crossing(name: &str, argument: &Expr, derivative: usize) -> Switch {
    Switch {
        name: name.into(),
        argument: argument.clone(),
        levels: Levels::One(0.0),
        derivative,
        singular: false,
        is_pole: false,
    }
}

fn singular(name: &str, argument: &Expr, derivative: usize) -> Switch {
    Switch {
        singular: true,
        ..crossing(name, argument, derivative)
    }
}

fn switches_of(op: &Op<Expr>) -> Vec<Switch> {
    use Elementary::{Abs, Acos, Asin, Ceil, Floor, Log, Log10, Round, Sign, Step, Tan};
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
        Op::Binary(Operator::Div, _, b) => Switch::pole(QUOTIENT, b),
        Op::Unary(function, u) => match function {
            Function::Elementary(Step | Sign) => crossing(&function.name(), u, 0),
            Function::Elementary(Floor | Ceil) => staircase(&function.name(), u),
            Function::Elementary(Round) => staircase("round", &(u + 0.5)),
            Function::Elementary(Abs) => crossing("abs", u, 1),
            Function::Elementary(Tan) => Switch::pole("tan", &u.cos()),
            Function::Elementary(Log | Log10) | Function::Powi(..0) | Function::Powf(..0.0) => {
                Switch::pole(&function.name(), u)
            }
            Function::Elementary(Asin | Acos) => singular(&function.name(), &(1.0 - u.powi(2)), 1),
            Function::Powf(c) => singular(&function.name(), u, c.ceil() as usize),
            Function::Series { series, .. } => {
                let switch = |fault: &Fault| Switch {
                    is_pole: fault.is_pole,
                    ..singular(&fault.name, &(u - fault.at), fault.derivative)
                };
                return series.faults.iter().map(switch).collect();
            }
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
    pub(crate) fn pole(name: &str, divisor: &Expr) -> Self {
        Self {
            is_pole: true,
            ..singular(name, divisor, 0)
        }
    }

    pub(crate) fn is_quotient(&self) -> bool {
        self.name == QUOTIENT
    }

    pub(crate) fn is_jump(&self) -> bool {
        self.derivative == 0 && !self.is_pole
    }

    /// Whether it jumps at places that can be found, which they cannot between an array's points.
    pub(crate) fn is_jump_in_space(&self) -> bool {
        self.is_jump() && self.argument.depends_on_space() && !self.argument.has_samples()
    }

    /// The levels within `range`, increasing.
    pub(crate) fn levels_in(&self, range: Interval) -> impl Iterator<Item = f64> {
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
    pub(crate) fn may_trip(&self, range: Interval) -> bool {
        let touch_counts = self.singular || self.derivative == 0;
        (self.levels_in(range)).any(|level| touch_counts || range.strictly_contains(level))
    }
}
