//! Says why an expression has no value.

use crate::error::{ExprError, Readable};
use crate::formula::{Elementary, Expr, Function, Graph, Op, Operator, Point, Variable};

impl Expr {
    /// The value of a real constant.
    ///
    /// # Errors
    ///
    /// The expression contains a variable or `i`, or is not finite.
    pub fn value(&self) -> Result<f64, ExprError> {
        let mut contents = self.variables().map(Variable::name);
        if let Some(name) = contents.next().or(self.is_complex().then_some("i")) {
            return Err(ExprError::new(format!(
                "this must be a real constant, but it contains `{name}`"
            )));
        }
        let value = Graph::of(self).evaluate(Point::at([0.0; 3], 0.0), &mut Vec::new());
        if value.is_finite() {
            Ok(value)
        } else {
            Err(ExprError::new(self.explain_non_finite_at([0.0; 3], 0.0)))
        }
    }

    /// Names the innermost operation that makes the value, or a derivative, NaN or infinite.
    pub(crate) fn explain_non_finite_at(&self, position: [f64; 3], t: f64) -> String {
        let graph = Graph::of(self);
        let mut values = Vec::new();
        if graph
            .evaluate(Point::at(position, t), &mut values)
            .is_finite()
        {
            return explain_derivative(&graph, &values);
        }
        // From the top down, since an infinity that is later divided away is not to blame.
        let mut place = graph.roots[0];
        let culprits = |place: usize| {
            // A series has no value far from its centre, which is no fault.
            let is_limit = matches!(graph.nodes[place].op, Op::Binary(Operator::Prefer, ..));
            graph.nodes[place].op.operands().skip(is_limit.into())
        };
        while let Some(&operand) = culprits(place).find(|&&a| !values[a].is_finite()) {
            place = operand;
        }
        match graph.nodes[place].op {
            Op::ImaginaryUnit => "it contains `i`, so it is complex".into(),
            Op::Unary(ref function, a) => explain_function(function, values[a], values[place]),
            Op::Binary(Operator::Div | Operator::Mod, _, b) if values[b] == 0.0 => {
                "division by zero".into()
            }
            Op::Binary(_, a, b) => format!(
                "arithmetic on {} and {} overflows",
                Readable(values[a]),
                Readable(values[b])
            ),
            Op::External(..) => format!("the function gives {}", values[place]),
            _ => format!("it contains the number {}", values[place]),
        }
    }
}

fn explain_function(function: &Function, u: f64, result: f64) -> String {
    let (name, argument) = (function.name(), Readable(u));
    match function {
        Function::Table { table, .. } => table.no_value_at(u),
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
        .filter(|node| node.expr.depends_on_space())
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
    singular.unwrap_or_else(|| "the value is finite, but a derivative overflows".into())
}
