//! How much of a value is rounding error.

use crate::formula::{Coordinates, Expr, Graph};

/// Estimates the error that rounding leaves in a real expression.
///
/// This is running error analysis: each operation adds its own rounding to what the errors of its
/// operands change in it.
pub struct RoundingError {
    graph: Graph,
    values: Vec<f64>,
    errors: Vec<f64>,
}

impl RoundingError {
    pub fn of(expr: &Expr) -> Self {
        Self {
            graph: Graph::of(expr),
            values: Vec::new(),
            errors: Vec::new(),
        }
    }

    pub fn at(&mut self, position: [f64; 3], t: f64) -> f64 {
        let (
            point,
            Self {
                graph,
                values,
                errors,
            },
        ) = (Coordinates::at(position, t), self);
        graph.evaluate(point, values);
        errors.clear();
        for (place, node) in graph.nodes.iter().enumerate() {
            let mut error = f64::EPSILON * values[place].abs();
            for &operand in node.op.operands() {
                let exact = values[operand];
                values[operand] += errors[operand];
                error += (node.op.evaluate(values, &point) - values[place]).abs();
                values[operand] = exact;
            }
            errors.push(error);
        }
        errors[graph.roots[0]]
    }
}
