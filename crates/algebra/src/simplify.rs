//! Reduces nested commutators of the user's own functions.

use crate::error::Error;
use crate::notation;
use crate::operator::Operator;

/// Reduces a formula in symmetrised operators `<f>_k = (f ∂^k + ∂^k f)/2` to a sum of them.
///
/// `[A, B]` is a commutator and `f'` an x-derivative. `i` and `eps` are scalars. So is `h`, unless
/// it appears inside `<…>`, under a derivative or alone in a commutator: then it is a function
/// throughout. Every other name is a function of x. A product of operators that do not commute is
/// an error.
///
/// ```
/// let operator = zassenhaus_algebra::simplify("[<f>_2, <g>_0]")?;
/// assert_eq!(operator.to_string(), "2 <f g'>_1");
/// # Ok::<(), zassenhaus_algebra::Error>(())
/// ```
pub fn simplify(expression: &str) -> Result<Operator, Error> {
    notation::read_operator(expression)
}
