//! Evaluates derivatives in space, in each number of dimensions.
//!
//! Beyond one dimension every derivative is an edge to an axis or to a free index, and products sum
//! the indices that meet. An exponent, or one side of a commutator, must have none left.

use super::arithmetic::{Checked, at_most, constant, is_function, within_limits, words};
use super::evaluator::Evaluator;
use super::indices::{GRADIENT, LAPLACIAN, check_none_free, too_often};
use super::{integrals, limits};
use crate::notation::spelling::AXES;
use crate::terms::contraction::End;
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::Monomial;
use crate::terms::rational::{ratio, whole};
use crate::terms::reflection::Part;
use crate::terms::sum::Sum;

/// Components that were rounded one by one agree to this many digits.
const AGREEING_DIGITS: u32 = 13;

const ONLY_ALONG_AXES: &str = "this has derivatives along an axis, which do not say what it is in \
    other dimensions; write it with indices, or as commutators of T and V";

impl Evaluator<'_, '_> {
    /// Where each derivative of a word ends.
    fn directions(&self, word: &str) -> Checked<Vec<End>> {
        let dimensions = self.reading.dimensions;
        let mut directions = Vec::new();
        for letter in word.chars() {
            let axis = AXES.iter().position(|&own| own == letter);
            match (letter, axis) {
                ('t', _) => return Err("`t` is no index; write ∂_t before the others".into()),
                (_, Some(axis)) if axis < dimensions.axes().unwrap_or(1) => {
                    directions.push(End::axis(axis));
                }
                (_, Some(_)) if dimensions == Dimensions::Any => return Err(ONLY_ALONG_AXES.into()),
                (_, Some(_)) => {
                    return Err(format!(
                        "there is no axis {letter} in {}",
                        dimensions.in_words()
                    ));
                }
                _ if dimensions == Dimensions::One => {
                    return Err("indices, ∇ and Δ need more dimensions than one".into());
                }
                ('Δ', _) => directions.extend([End::index(LAPLACIAN); 2]),
                ('∇', _) => directions.push(End::index(GRADIENT)),
                _ if word.matches(letter).count() > 2 => return Err(too_often(letter as usize)),
                _ => directions.push(End::index(letter as usize)),
            }
        }
        Ok(directions)
    }

    pub(super) fn differentiate(&mut self, function: Sum, word: &str) -> Checked {
        let directions = self.directions(word)?;
        let is_contracted = self.reading.is_contracted();
        let along = directions
            .into_iter()
            .map(|end| is_contracted.then_some(end));
        self.arithmetic.differentiate(function, along)
    }

    /// `⟨function⟩_word`.
    pub(super) fn bracket(&self, function: &Sum, word: &str) -> Checked {
        if !is_function(function) {
            return Err("<f>_k takes a function f, and this is an operator".into());
        }
        let directions = self.directions(word)?;
        at_most(directions.len(), limits::OPERATOR_ORDER, "the k of <f>_k")?;
        let edges = directions.iter().map(|&end| [End::SOLUTION, end]);
        let operator = Monomial {
            k: directions.len() as u16,
            contraction: edges.filter(|_| self.reading.is_contracted()).collect(),
            ..Monomial::default()
        };
        within_limits(function.times(&operator.into()))
    }

    /// A sign differentiates a function after it, and is otherwise an operator.
    pub(super) fn partial(&mut self, word: &str, operand: Sum) -> Checked {
        if !self.arithmetic.is_constant(&operand) {
            return self.differentiate(operand, word);
        }
        let operator = self.bracket(&constant(whole(1)), word)?;
        self.arithmetic.multiply(&operator, &operand)
    }

    /// `Λ[kernel]`, with a word of derivatives for each time.
    pub(super) fn lambda(&mut self, kernel: &Sum, part: Option<Part>, words: &[String]) -> Checked {
        let directions = words.iter().map(|word| self.directions(word));
        let directions: Vec<_> = directions.collect::<Checked<_>>()?;
        let orders: Vec<usize> = directions.iter().map(Vec::len).collect();
        if !self.reading.is_contracted() {
            return self.integral(kernel, part, &orders);
        }
        // An index may stand only twice among all the words.
        self.directions(&words.concat())?;
        let integral = self.integral(kernel, None, &orders)?;
        let vertex = |time| {
            if words.len() == 1 {
                End::factor(0)
            } else {
                End::time(0, time)
            }
        };
        let edges = (0..)
            .zip(&directions)
            .flat_map(|(time, ends)| ends.iter().map(move |&end| [vertex(time), end]));
        let own = within_limits(integral.mapped(|term| Monomial {
            contraction: edges.clone().collect(),
            ..term.clone()
        }))?;
        let Some(part) = part else {
            return Ok(own);
        };
        // Mirroring reflects V, and changes the sign of an even power of h.
        let is_odd = integrals::integral(kernel, &orders)?.power_of_h() % 2 == 1;
        let sign = if is_odd == (part == Part::Even) {
            1
        } else {
            -1
        };
        let image = self.mirror(&own)?;
        Ok(Sum::combine([
            (ratio(1, 2), &own),
            (ratio(sign, 2), &image),
        ]))
    }

    /// A whole operator, in the dimensions that the source is read for.
    pub(super) fn complete(&mut self, operator: Sum) -> Checked {
        if !operator.is_contracted() {
            return Ok(operator);
        }
        check_none_free(&operator)?;
        let (written, wanted) = (self.reading.dimensions, self.reading.result());
        if let Some(axes) = wanted.axes().filter(|_| !self.reading.in_words) {
            self.arithmetic
                .spend(operator.count_components(axes), words(&operator))?;
            return within_limits(operator.restricted(wanted));
        }
        let is_rounded = self.reading.decimals.rounded().next().is_some();
        let tolerance = ratio(is_rounded.into(), 10_i64.pow(AGREEING_DIGITS));
        let isotropic = operator.in_indices(written, &tolerance);
        Ok(isotropic.ok_or(ONLY_ALONG_AXES)?.restricted(wanted))
    }
}
