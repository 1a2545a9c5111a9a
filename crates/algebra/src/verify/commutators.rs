//! Writes a sum of words as a sum of commutators, in the Lyndon basis.

use std::collections::BTreeMap;

use num_traits::Zero;

use crate::sorting;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::monomial::{Factor, Factors, Monomial};
use crate::terms::operator::Operator;
use crate::terms::rational::Rational;
use crate::terms::sum::Sum;

/// Letter 0 is `∂²`, and letter `n + 1` is `∂_tⁿ V`.
type Word = Vec<usize>;

/// The Lie polynomial `words`, with each commutator as a function that is named after it.
pub(super) fn in_commutators(table: &Atoms, words: &Sum) -> Operator {
    let letter = |&factor: &Factor| match *table.of(factor) {
        Atom::Taylor(dt) => dt + 1,
        _ => 0,
    };
    let mut rest = BTreeMap::<(Word, Monomial), Rational>::new();
    for (term, value) in words.terms() {
        let scalar = Monomial {
            factors: Factors::new(),
            ..term.clone()
        };
        rest.insert((term.factors.iter().map(letter).collect(), scalar), value);
    }

    // The first word of a Lie polynomial is a Lyndon word, and the first of its own bracketing.
    let (mut atoms, mut terms) = (Atoms::default(), Vec::new());
    while let Some(((word, scalar), value)) = rest.pop_first() {
        if value.is_zero() {
            continue;
        }
        let (name, expansion) = bracketing(&word);
        for (later, count) in expansion.into_iter().filter(|(later, _)| *later > word) {
            *rest.entry((later, scalar.clone())).or_default() -=
                &value * Rational::from_integer(count.into());
        }
        let factors = [atoms.factor(Atom::Function(name), 0)]
            .into_iter()
            .collect();
        terms.push((Monomial { factors, ..scalar }, value));
    }
    Operator::new(&atoms, terms.into_iter().collect())
}

/// The standard bracketing of a Lyndon word, as text and multiplied out.
fn bracketing(word: &[usize]) -> (String, BTreeMap<Word, i64>) {
    let Some(cut) = (1..word.len()).min_by_key(|&cut| &word[cut..]) else {
        let name = match word[0] {
            letter @ 0..4 => ["∂²", "V", "V\u{307}", "V\u{308}"][letter].into(),
            letter => format!("∂_t^{} V", letter - 1),
        };
        return (name, sorting::map_of([(word.to_vec(), 1)]));
    };
    let ((left_name, left), (right_name, right)) =
        (bracketing(&word[..cut]), bracketing(&word[cut..]));
    let mut expansion = BTreeMap::new();
    for (u, x) in &left {
        for (v, y) in &right {
            *expansion.entry([&u[..], v].concat()).or_default() += x * y;
            *expansion.entry([&v[..], u].concat()).or_default() -= x * y;
        }
    }
    (format!("[{left_name}, {right_name}]"), expansion)
}
