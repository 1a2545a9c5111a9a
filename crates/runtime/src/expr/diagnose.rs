//! Says why an expression has no value.

use std::collections::VecDeque;

use super::error::Readable;
use super::graph::Graph;
use super::interval::Interval;
use super::op::{Elementary, Function, NamedTable, Op, Operator, Variable};
use super::search::{Budget, Probe};
use super::{Expr, ExprError};
use crate::table::{Outside, Table};

impl Expr {
    /// The value of a real constant.
    ///
    /// # Errors
    ///
    /// The expression contains `x`, `t` or `i`, or is not finite.
    pub fn value(&self) -> Result<f64, ExprError> {
        let contents = [
            ("x", self.depends_on_x()),
            ("t", self.depends_on_t()),
            ("i", self.is_complex()),
        ];
        if let Some((name, _)) = contents.into_iter().find(|&(_, found)| found) {
            return Err(ExprError::new(format!(
                "this must be a real constant, but it contains `{name}`"
            )));
        }
        let value = Graph::of(self).evaluate(0.0, 0.0, &mut Vec::new());
        if value.is_finite() {
            Ok(value)
        } else {
            Err(ExprError::new(self.explain_non_finite(0.0, 0.0)))
        }
    }

    /// Names the innermost operation that makes the value, or a derivative, NaN or infinite.
    pub(crate) fn explain_non_finite(&self, x: f64, t: f64) -> String {
        let graph = Graph::of(self);
        let mut values = Vec::new();
        if graph.evaluate(x, t, &mut values).is_finite() {
            return explain_derivative(&graph, &values);
        }
        // From the top down, since an infinity that is later divided away is not to blame.
        let mut place = graph.roots[0];
        while let Some(&operand) = graph.nodes[place]
            .op
            .operands()
            .find(|&&a| !values[a].is_finite())
        {
            place = operand;
        }
        match graph.nodes[place].op {
            Op::ImaginaryUnit => "it contains `i`, so it is complex".into(),
            Op::Constant(_) | Op::Variable(_) => {
                format!("it contains the number {}", values[place])
            }
            Op::Unary(ref function, a) => explain_function(function, values[a], values[place]),
            Op::Binary(Operator::Div, _, b) if values[b] == 0.0 => "division by zero".into(),
            Op::Binary(_, a, b) => format!(
                "arithmetic on {} and {} overflows",
                Readable(values[a]),
                Readable(values[b])
            ),
        }
    }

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
                    no_value(table, asked)
                )));
            }
        }
        Ok(())
    }
}

fn no_value(NamedTable { name, rows }: &NamedTable, at: f64) -> String {
    let (first, last) = rows.domain();
    let [short_at, short_first, short_last] = [at, first, last].map(|v| Readable(v).to_string());
    if short_at == short_first || short_at == short_last {
        format!("table `{name}` runs from {first} to {last} and has no value at {at}")
    } else {
        format!(
            "table `{name}` runs from {short_first} to {short_last} and has no value at {short_at}"
        )
    }
}

fn explain_function(function: &Function, u: f64, result: f64) -> String {
    let (name, argument) = (function.name(), Readable(u));
    match function {
        Function::Table { table, .. } => no_value(table, u),
        Function::Signal(_) => format!("{name} gives {result} at {argument}"),
        Function::Powi(_) | Function::Powf(_) if u == 0.0 => {
            "division by zero, in a negative power of 0".into()
        }
        Function::Elementary(Elementary::Log | Elementary::Log10) if u == 0.0 => {
            format!("{name} of 0, which is infinite")
        }
        _ if result.is_nan() => format!("{name} of {argument}, which is complex"),
        _ => format!("{name} of {argument}, which overflows"),
    }
}

/// Blames a derivative, the value itself being finite.
fn explain_derivative(graph: &Graph, values: &[f64]) -> String {
    use Elementary::{Acos, Asin};
    let singular = graph
        .nodes
        .iter()
        .filter(|node| node.expr.depends_on_x())
        .find_map(|node| {
            let Op::Unary(function, a) = &node.op else {
                return None;
            };
            let is_singular = match function {
                Function::Powf(_) => values[*a] == 0.0,
                Function::Elementary(Asin | Acos) => values[*a].abs() == 1.0,
                Function::Signal(_) => true,
                _ => false,
            };
            is_singular.then(|| {
                format!(
                    "{} has no derivative at {}",
                    function.name(),
                    Readable(values[*a])
                )
            })
        });
    singular.unwrap_or_else(|| "the value is finite, but a derivative in x overflows".into())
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
    let mut probe = Probe::new(argument, Variable::X, budget);
    let mut rectangles = VecDeque::from([(positions, times)]);
    for _ in 0..MAX_RECTANGLES {
        let (x, t) = rectangles.pop_front().filter(|_| !budget.is_spent())?;
        let range = probe.bounds(x, t).value;
        if table.covers(range.low) && table.covers(range.high) {
            continue;
        }
        for (x, t) in [
            (x.low, t.low),
            (x.high, t.high),
            (x.low, t.high),
            (x.high, t.low),
        ] {
            let asked = probe.value(x, t);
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
