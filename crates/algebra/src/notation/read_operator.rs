//! Reads one formula in the user's own functions.

use super::evaluate::{Evaluator, Scope};
use super::fault::Fault;
use super::grammar::{Dialect, Expression, Form, Grammar};
use crate::error::Error;
use crate::operator::Operator;
use crate::rounding::Decimals;

pub(crate) fn read(source: &str) -> Result<Operator, Error> {
    let source = super::admitted(source)?;
    let formula = Grammar::new(Dialect::Functions).formula(source);
    let (_, formula) = formula.map_err(|error| Fault::from(error).within(source))?;
    let h_is_function = uses_h_as_function(&formula, false);
    let mut decimals = Decimals::default();
    let mut evaluator = Evaluator::new(source, &mut decimals);
    let value = evaluator.value(&formula, Scope::Functions { h_is_function });
    let value = value.map_err(|fault| fault.within(source))?;
    Ok(Operator::new(&evaluator.atoms, value))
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
