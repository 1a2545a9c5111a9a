//! Reads one formula in the user's own functions.

use super::evaluate::{Evaluator, Scope};
use super::fault::{Fault, admitted};
use super::functions::settled;
use super::grammar::{Dialect, Expression, Form, Grammar};
use super::names::Names;
use crate::error::Error;
use crate::scheme::Reading;
use crate::scheme::residue::SHOWN_DIGITS;
use crate::terms::operator::Operator;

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
    let source = admitted(expression)?;
    let role = |name: &str| Names::default().role(name);
    let formula = Grammar::new(Dialect::Functions, &role).formula(source);
    let (_, formula) = formula.map_err(|error| Fault::from(error).within(source))?;
    let h_is_function = uses_h_as_function(&formula, false);
    let mut reading = Reading::default();
    let mut evaluator = Evaluator::new(source, &mut reading);
    let value = evaluator.value(&formula, Scope::Functions { h_is_function });
    let value = value.map_err(|fault| fault.within(source))?;
    Ok(match evaluator.reading.decimals.has_irrational {
        true => Operator::new(&evaluator.atoms, settled(&value)).rounded(SHOWN_DIGITS),
        false => Operator::new(&evaluator.atoms, value),
    })
}

/// Whether `h` stands anywhere that the step size would be pointless: in `⟨…⟩`, under a derivative,
/// or alone in a commutator.
fn uses_h_as_function(expression: &Expression, enclosed: bool) -> bool {
    match &expression.form {
        Form::Name => enclosed && expression.text == "h",
        Form::Sum(parts) | Form::Product(parts) => {
            (parts.iter()).any(|(_, part)| uses_h_as_function(part, enclosed))
        }
        Form::Power(base, _) => uses_h_as_function(base, enclosed),
        Form::Bracket(inner, _) | Form::Primes(_, inner) | Form::Partial(_, Some(inner)) => {
            uses_h_as_function(inner, true)
        }
        Form::Commutator(left, right) => ([left, right].iter())
            .any(|side| uses_h_as_function(side, enclosed || side.text == "h")),
        _ => false,
    }
}
