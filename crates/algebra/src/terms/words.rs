//! Products of `∂²` and potentials in which nothing commutes.
//!
//! A word is a monomial whose factors are its letters. A matrix potential has no use for a count of
//! x-derivatives, so that count holds the letter's position instead, and sorting the factors loses
//! nothing. Samples, moments and their reflections and expansions then work as they always do.

use super::atom::{Atom, Atoms};
use super::monomial::{Factor, Monomial};
use super::rational::whole;
use super::sum::Sum;

/// The letter that stands for `∂²`.
pub(crate) fn kinetic_letter() -> Atom {
    Atom::Function("∂²".into())
}

/// Unknown coefficients are factors too, but commute with everything.
fn is_letter(atoms: &Atoms, factor: Factor) -> bool {
    !matches!(atoms.of(factor), Atom::Unknown(_))
}

fn length(atoms: &Atoms, word: &Monomial) -> usize {
    (word.factors.iter().filter(|&&f| is_letter(atoms, f))).count()
}

/// Whether a term is a multiple of `∂²`, or of a value or moment of `V` itself.
pub(crate) fn is_generator(atoms: &Atoms, term: &Monomial) -> bool {
    let is_plain = |&f: &Factor| f.dx() == 0 && !matches!(atoms.of(f), Atom::Nested(_));
    matches!((term.k, length(atoms, term)), (2, 0) | (0, 1)) && term.factors.iter().all(is_plain)
}

/// The sum with a letter for each `∂²`, if it has no other derivative and no nested integral.
pub(crate) fn spelt(atoms: &mut Atoms, sum: &Sum) -> Option<Sum> {
    let is_nested = |&f: &Factor| matches!(atoms.of(f), Atom::Nested(_));
    let is_word = |term: &Monomial| term.k == 0 && !term.factors.iter().any(is_nested);
    if !(sum.monomials()).all(|term| is_word(term) || is_generator(atoms, term)) {
        return None;
    }
    let kinetic = atoms.factor(kinetic_letter(), 0);
    Some(sum.mapped(|term| {
        let letter = (term.k == 2).then_some(kinetic);
        let word = Monomial {
            h: term.h,
            eps: term.eps,
            i: term.i,
            factors: term.factors.iter().copied().chain(letter).collect(),
            ..Monomial::default()
        };
        word.normalised()
    }))
}

/// `XY − YX`, for sums that are [`spelt`].
pub(crate) fn commutator(atoms: &Atoms, x: &Sum, y: &Sum) -> Sum {
    let product = |left: &Sum, right: &Sum| {
        left.substituted(|first| {
            let offset = length(atoms, first);
            let moved = |&f: &Factor| match is_letter(atoms, f) {
                true => Factor::new(f.atom(), f.dx() + offset),
                false => f,
            };
            Sum::from(first.clone()).times(&right.mapped(|second| Monomial {
                factors: second.factors.iter().map(moved).collect(),
                ..second.clone()
            }))
        })
    };
    Sum::combine([(whole(1), &product(x, y)), (whole(-1), &product(y, x))])
}

/// The words with their letters listed from left to right, for the product that keeps that order.
pub(crate) fn in_reading_order(words: &Sum) -> Sum {
    words.mapped(|word| {
        let mut word = word.clone();
        word.factors.sort_unstable_by_key(|letter| letter.dx());
        for letter in &mut word.factors {
            *letter = Factor::new(letter.atom(), 0);
        }
        word
    })
}

/// The inverse of [`in_reading_order`].
pub(crate) fn with_positions(words: &Sum) -> Sum {
    words.mapped(|word| {
        let mut word = word.clone();
        for (position, letter) in word.factors.iter_mut().enumerate() {
            *letter = Factor::new(letter.atom(), position);
        }
        word.normalised()
    })
}
