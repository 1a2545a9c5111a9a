//! Writes an exponent as `i·H`, with `H` a real polynomial in `P = −i∂` and the readings.

use std::collections::HashMap;

use num_traits::{One, Zero};
use zassenhaus_algebra::Error;
use zassenhaus_algebra::view::{Exponent, Printed, Rational};

use super::probes::Multiple;
use crate::ir::Real;

/// A term of `H`, without its coefficient.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Product {
    /// The power of `P`.
    pub(super) k: usize,
    pub(super) h: i16,
    pub(super) eps: i16,
    /// Each a probe, and the number of derivatives at each of its times.
    pub(super) readings: Vec<(usize, Vec<u8>)>,
    pub(super) indices: String,
}

pub(super) struct Summand {
    pub(super) product: Product,
    pub(super) exact: Rational,
    pub(super) coefficient: Real,
    pub(super) printed: Option<Printed>,
}

pub(super) fn is_skew_hermitian(exponent: &Exponent) -> bool {
    exponent
        .terms
        .iter()
        .all(|term| term.i == (term.k % 2 == 0))
}

/// The terms of `H`, in the order of those of a skew-Hermitian `exponent`.
pub(super) fn terms(exponent: &Exponent, multiples: &[Multiple]) -> Result<Vec<Summand>, Error> {
    let mut terms: Vec<(Product, Rational, Option<Printed>)> = Vec::new();
    let mut positions = HashMap::new();
    for term in &exponent.terms {
        let mut words = term
            .indices
            .iter()
            .map(|w| if w.is_empty() { "-" } else { w });
        let (mut h, mut scale, mut readings) = (term.h, Rational::one(), Vec::new());
        for (function, derivatives) in &term.factors {
            let multiple = &multiples[*function];
            (h, scale) = (h + multiple.h, scale * &multiple.scale);
            let words: Vec<&str> = words.by_ref().take(derivatives.len()).collect();
            readings.push(((multiple.probe, derivatives.clone()), words.join(" ")));
        }
        readings.sort_by(|a, b| a.0.cmp(&b.0));
        let (readings, words): (_, Vec<String>) = readings.into_iter().unzip();
        let product = Product {
            k: term.k,
            h,
            eps: term.eps,
            readings,
            indices: words.join(" "),
        };
        // Since `∂^k = i^k P^k`, a term of the exponent times `i^(k−1)` is a term of `H`.
        let value = &term.coefficient * if term.k % 4 < 2 { scale } else { -scale };
        let position = *positions.entry(product.clone()).or_insert(terms.len());
        match terms.get_mut(position) {
            Some((_, total, printed)) => {
                *total += value;
                if let Some(Printed::As(text)) = printed {
                    *printed = Some(Printed::Partly(text.clone()));
                }
            }
            None => terms.push((product, value, term.printed.clone())),
        }
    }
    let rounded = |(product, exact, printed): (Product, Rational, _)| {
        Ok(Summand {
            coefficient: Real::of(&exact)?,
            product,
            exact,
            printed,
        })
    };
    terms.retain(|(_, exact, _)| !exact.is_zero());
    let mut terms: Vec<Summand> = terms
        .into_iter()
        .map(rounded)
        .collect::<Result<_, Error>>()?;
    terms.retain(|term| !is_rounding_residue(term));
    Ok(terms)
}

/// Rounded nodes leave terms that exact nodes would cancel. Honest coefficients fall with the power
/// of `h` too, but stay many orders above this bound.
fn is_rounding_residue(term: &Summand) -> bool {
    term.coefficient.value.abs() < 1e-17 * 0.5_f64.powi(term.product.h.max(0).into())
}
