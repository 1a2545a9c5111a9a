//! The operations that are not smooth, and where their arguments reach the values that matter.

use std::borrow::Cow;

use super::interval::Interval;
use super::search::{Budget, Restriction, partition};
use crate::expr::formula::{Elementary, Expr, Function, Graph, NamedTable, Op, Operator, Variable};
use crate::expr::table::Outside;

/// An operation that is smooth except where its `argument` meets one of some levels.
pub(super) struct Switch<'a> {
    pub name: String,
    pub argument: Expr,
    /// Increasing.
    levels: Cow<'a, [f64]>,
    /// The lowest derivative that jumps, or is infinite.
    pub derivative: usize,
    /// Whether it is enough to touch a level, without crossing it.
    singular: bool,
    /// For a quotient, whose pole is removable where this vanishes too.
    pub numerator: Option<Expr>,
}

/// Every switch in the graph, inner ones first.
pub(super) fn switches(graph: &Graph) -> Vec<Switch<'_>> {
    graph
        .nodes
        .iter()
        .flat_map(|node| switches_of(node.expr.op()))
        .collect()
}

fn switches_of(op: &Op<Expr>) -> Vec<Switch<'_>> {
    use Elementary::{Abs, Acos, Asin, Log, Log10, Sign, Step, Tan};
    let crossing = |name: &str, argument: &Expr, derivative| Switch {
        name: name.into(),
        argument: argument.clone(),
        levels: Cow::Borrowed(&[0.0]),
        derivative,
        singular: false,
        numerator: None,
    };
    let singular = |name: &str, argument: &Expr, derivative| Switch {
        singular: true,
        ..crossing(name, argument, derivative)
    };
    vec![match op {
        Op::Binary(Operator::Min, a, b) => crossing("min", &(a - b), 1),
        Op::Binary(Operator::Max, a, b) => crossing("max", &(a - b), 1),
        Op::Binary(Operator::Div, a, b) => Switch {
            numerator: Some(a.clone()),
            ..singular("division by zero", b, 0)
        },
        Op::Unary(function, u) => match function {
            Function::Elementary(Step | Sign) => crossing(&function.name(), u, 0),
            Function::Elementary(Abs) => crossing("abs", u, 1),
            Function::Elementary(Tan) => crossing("tan", &u.cos(), 0),
            Function::Elementary(Log | Log10) | Function::Powi(..0) => {
                singular(&function.name(), u, 0)
            }
            Function::Elementary(Asin | Acos) => singular(&function.name(), &(1.0 - u.powi(2)), 1),
            Function::Powf(c) => singular(&function.name(), u, c.ceil().max(0.0) as usize),
            Function::Table { table, .. } => {
                return joints(table)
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
fn joints(NamedTable { rows, .. }: &NamedTable) -> impl Iterator<Item = (Cow<'_, [f64]>, usize)> {
    let knots = rows.knots();
    // A not-a-knot spline is one cubic across its second and its last but one rows.
    let margin = if rows.degree() == 3 { 2 } else { 1 };
    let inner = knots.get(margin..knots.len() - margin).unwrap_or_default();
    let ends = [knots[0], knots[knots.len() - 1]]
        .into_iter()
        .filter(|_| rows.outside() == Outside::Zero)
        .map(|end| {
            let jumps =
                (0..rows.degree()).find(|&order| rows.derivative(order, end, &mut 0) != 0.0);
            (Cow::Owned(vec![end]), jumps.unwrap_or(rows.degree()))
        });
    std::iter::once((Cow::Borrowed(inner), rows.degree())).chain(ends)
}

impl Switch<'_> {
    fn levels_in(&self, range: Interval) -> &[f64] {
        let from = self.levels.partition_point(|&level| level < range.low);
        &self.levels[from..self.levels.partition_point(|&level| level <= range.high)]
    }

    /// Whether an argument within `range` can set it off.
    pub(super) fn may_trip(&self, range: Interval) -> bool {
        let touch_counts = self.singular || self.derivative == 0;
        self.levels_in(range)
            .iter()
            .any(|&level| touch_counts || range.strictly_contains(level))
    }
}

/// Finds where a switch trips along one variable.
pub(super) struct Scanner<'a> {
    switch: &'a Switch<'a>,
    pub restriction: Restriction<'a>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(switch: &'a Switch<'a>, variable: Variable, budget: &'a Budget) -> Self {
        Self {
            switch,
            restriction: Restriction::new(&switch.argument, variable, budget),
        }
    }

    /// The places in `span` where it trips, the other variable being `across`. The ends of the
    /// span count only for a singularity.
    pub(super) fn scan(&mut self, span: Interval, across: f64) -> Vec<f64> {
        let Self {
            switch,
            restriction,
        } = self;
        let line = Interval::point(across);
        if !switch.may_trip(restriction.bounds(span, line).value) {
            return Vec::new();
        }
        // On each piece the argument is monotonic or meets no level, so its ends tell all.
        let mut ends = partition(span, restriction.budget, |piece| {
            let bounds = restriction.bounds(piece, line);
            !switch.may_trip(bounds.value)
                || bounds.value.width() == 0.0
                || (bounds.continuous && !bounds.slope.strictly_contains(0.0))
        });
        ends.insert(0, span.low);
        ends.push(span.high);
        let ends: Vec<(f64, f64)> = ends
            .into_iter()
            .map(|end| (end, restriction.value(end, across)))
            .collect();

        let mut places = Vec::new();
        for pair in ends
            .windows(2)
            .filter(|pair| (pair[0].1 - pair[1].1).abs() > 0.0)
        {
            for &level in switch.levels_in(Interval::between(pair[0].1, pair[1].1)) {
                if restriction.budget.is_spent() {
                    break;
                }
                places.push(restriction.solve(level, pair[0], pair[1], across));
            }
        }
        places.retain(|&place| span.strictly_contains(place));
        if switch.singular {
            // A zero that is only touched is a turning point or an end, far below its neighbours.
            let step = 1e-6 * span.width();
            let mut size_at = |point: f64| {
                restriction
                    .value(point.clamp(span.low, span.high), across)
                    .abs()
            };
            let touches = |&&(end, value): &&(f64, f64)| {
                value.abs() < 1e-4 * size_at(end - step).max(size_at(end + step))
            };
            places.extend(ends.iter().filter(touches).map(|&(end, _)| end));
        }
        places
    }
}
