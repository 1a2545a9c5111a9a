//! Reads `f ∂^k + ∂^k f` as the pair of operators that papers mean by it.
//!
//! Alone, `∂^k f` is a derivative of `f`, and `f ∂^k` is refused. So the pair has no other reading.

use super::arithmetic::is_function;
use super::evaluator::{Evaluated, Evaluator, Scope};
use super::fault::Locate;
use super::tree::{Expression, Form};
use crate::terms::rational::whole;
use crate::terms::sum::Sum;

/// A term of a sum, with whether it is subtracted, or a factor, with whether it divides.
type Signed<'a> = (bool, Expression<'a>);

/// The value of a pair, with whether it is subtracted.
type Pair = (bool, Sum);

/// A product, cut at one of its signs `∂^k`.
struct Cut<'e, 'a> {
    before: &'e [Signed<'a>],
    word: &'e str,
    operand: Option<&'e Expression<'a>>,
    after: &'e [Signed<'a>],
}

fn cuts<'e, 'a>(term: &'e Expression<'a>) -> Vec<Cut<'e, 'a>> {
    let cut = |before, factor: &'e Expression<'a>, after| match &factor.form {
        Form::Partial(word, operand) => Some(Cut {
            before,
            word,
            operand: operand.as_deref(),
            after,
        }),
        _ => None,
    };
    let Form::Product(all) = &term.form else {
        return cut(&[], term, &[]).into_iter().collect();
    };
    let places = (0..all.len()).filter(|&n| !all[n].0);
    places
        .filter_map(|n| cut(&all[..n], &all[n].1, &all[n + 1..]))
        .collect()
}

impl<'a> Evaluator<'a, '_> {
    /// The value of each such pair among `terms`, and the other terms.
    pub(super) fn symmetrised_pairs<'e>(
        &mut self,
        terms: &'e [Signed<'a>],
        scope: Scope,
    ) -> Evaluated<'a, (Vec<Pair>, Vec<&'e Signed<'a>>)> {
        let (mut pairs, mut rest): (_, Vec<_>) = (Vec::new(), terms.iter().map(Some).collect());
        for (index, (negative, term)) in terms.iter().enumerate().filter(|_| terms.len() > 1) {
            let is_bare = |cut: &Cut| cut.operand.is_none() && !cut.before.is_empty();
            let Some(left) = cuts(term).pop().filter(is_bare) else {
                continue;
            };
            let Some(function) = self.function_beside(&left, false, scope)? else {
                continue;
            };
            for other in (0..terms.len()).filter(|&n| n != index && terms[n].0 == *negative) {
                self.arithmetic.spend(1, 0).at(term.text)?;
                let right = rest[other].and_then(|(_, term)| cuts(term).into_iter().next());
                let Some(right) = right.filter(|right| right.word == left.word) else {
                    continue;
                };
                if self.function_beside(&right, true, scope)?.as_ref() == Some(&function) {
                    pairs.push((
                        *negative,
                        self.bracket(&function, left.word)
                            .at(term.text)?
                            .scaled(whole(2)),
                    ));
                    (rest[index], rest[other]) = (None, None);
                    break;
                }
            }
        }
        Ok((pairs, rest.into_iter().flatten().collect()))
    }

    /// The product without its `∂^k`, if one side of that is a function and the other a number.
    fn function_beside(
        &mut self,
        cut: &Cut<'_, 'a>,
        is_after: bool,
        scope: Scope,
    ) -> Evaluated<'a, Option<Sum>> {
        let (before, mut after) = (
            self.product(cut.before, scope)?,
            self.product(cut.after, scope)?,
        );
        if let Some(operand) = cut.operand {
            let value = self.value(operand, scope)?;
            after = self
                .arithmetic
                .multiply_inside(&value, &after)
                .at(operand.text)?;
        }
        let (function, number) = if is_after {
            (after, before)
        } else {
            (before, after)
        };
        let varies = is_function(&function) && !self.arithmetic.is_constant(&function);
        Ok((varies && self.arithmetic.is_coefficient(&number)).then(|| function.times(&number)))
    }
}
