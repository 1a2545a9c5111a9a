//! Reads one formula in the user's own functions.

use super::evaluator::{Evaluator, Scope};
use super::fault::{Fault, admitted};
use super::functions::settled;
use super::grammar::{Dialect, Grammar};
use super::names::Names;
use super::tree::{Expression, Form};
use super::{signs, token};
use crate::error::Error;
use crate::scheme::Reading;
use crate::scheme::residue::SHOWN_DIGITS;
use crate::terms::dimensions::Dimensions;
use crate::terms::operator::Operator;

/// Reduces a formula in symmetrised operators `<f>_k = (f ∂^k + ∂^k f)/2` to a sum of them.
///
/// `[A, B]` is a commutator and `f'` an x-derivative. `i` and `eps` are scalars. So is `h`, unless
/// it appears inside `<…>`, under a derivative or alone in a commutator: then it is a function
/// throughout. Every other name is a function of x. A product of operators that do not commute is
/// an error.
///
/// A formula with `dy` or `dz` is in two or three dimensions, and one with `lap`, `∇` or indices, as
/// in `<d_j f>_j`, is in any dimension.
///
/// ```
/// let operator = zassenhaus_algebra::simplify("[<f>_2, <g>_0]")?;
/// assert_eq!(operator.to_string(), "2 <f g'>_1");
/// # Ok::<(), zassenhaus_algebra::Error>(())
/// ```
pub fn simplify(expression: &str) -> Result<Operator, Error> {
    let source = admitted(expression)?;
    match implied_dimensions(source) {
        Dimensions::One => read(source, Dimensions::One, false),
        // What makes no sense as a derivative may still be a function of that name.
        implied => read(source, implied, true)
            .or_else(|error| read(source, Dimensions::One, false).or(Err(error))),
    }
}

/// The same in these dimensions, whatever the formula's derivatives call for.
///
/// ```
/// use zassenhaus_algebra::{Dimensions, simplify_in};
///
/// let operator = simplify_in("[lap, V]", Dimensions::Two)?;
/// assert_eq!(operator.to_string(), "2 <dx V>_x + 2 <dy V>_y");
/// # Ok::<(), zassenhaus_algebra::Error>(())
/// ```
pub fn simplify_in(expression: &str, dimensions: Dimensions) -> Result<Operator, Error> {
    let source = admitted(expression)?;
    let has_signs = dimensions.max(implied_dimensions(source)) != Dimensions::One;
    read(source, dimensions, has_signs)
}

fn read(source: &str, dimensions: Dimensions, has_signs: bool) -> Result<Operator, Error> {
    let names = Names::new(has_signs);
    let role = |name: &str| names.role(name);
    let formula = Grammar::new(Dialect::Functions, &role).formula(source);
    let (_, formula) = formula.map_err(|error| Fault::from(error).within(source))?;
    let h_is_function = uses_h_as_function(&formula, false);
    let mut reading = Reading {
        dimensions,
        ..Reading::default()
    };
    let mut evaluator = Evaluator::new(source, &mut reading);
    let value = evaluator.operator(&formula, Scope::Functions { h_is_function });
    let value = value.map_err(|fault| fault.within(source))?;
    let operator = match evaluator.reading.decimals.has_irrational {
        true => Operator::new(&evaluator.atoms, settled(&value)).rounded(SHOWN_DIGITS),
        false => Operator::new(&evaluator.atoms, value),
    };
    Ok(operator.written_for(dimensions))
}

/// Every name can be a function's, so only the plainest signs count, and only where they could be one.
fn implied_dimensions(source: &str) -> Dimensions {
    signs::dimensions(source, |name, after| {
        let is_plain =
            matches!(name, "dy" | "dz" | "lap" | "Δ" | "d_j") || name.starts_with("d_{j");
        let is_function = matches!(token::primes(after), Ok((_, 1..)))
            || token::skip(after).starts_with(['>', '⟩', '〉']);
        is_plain && !is_function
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
