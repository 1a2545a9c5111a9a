//! How much of a value is rounding error.

use crate::expr::formula::{Coordinates, Expr, Graph};

impl Expr {
    /// About the error that rounding leaves in a real expression, as a function of position and time.
    ///
    /// This is running error analysis (Higham, *Accuracy and Stability of Numerical Algorithms*,
    /// section 3.3). Each operation adds its own rounding to what its operands' errors change in it.
    pub(crate) fn rounding_error(&self) -> impl FnMut([f64; 3], f64) -> f64 + use<> {
        let (graph, mut values, mut errors) = (Graph::of(self), Vec::new(), Vec::<f64>::new());
        move |position, t| {
            let point = Coordinates::at(position, t);
            graph.evaluate(point, &mut values);
            errors.clear();
            for (place, node) in graph.nodes.iter().enumerate() {
                let mut error = f64::EPSILON * values[place].abs();
                for &operand in node.op.operands() {
                    let exact = values[operand];
                    values[operand] += errors[operand];
                    error += (node.op.evaluate(&values, &point) - values[place]).abs();
                    values[operand] = exact;
                }
                errors.push(error);
            }
            errors[graph.roots[0]]
        }
    }
}
