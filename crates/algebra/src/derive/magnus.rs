//! The Magnus expansion of one step of `u' = (iε∂² − (i/ε) V(t)) u`, with commutators simplified.
//!
//! If `U' = A(t) U`, the logarithmic derivative of `U` obeys the linear equation `D' = E A + [A, D]`.
//! Each function here solves that, and hands the result to the recursion in [`crate::lie::flow`].

use std::sync::Arc;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::lie::flow::Flow;
use crate::lie::series::{Lie, Series};
use crate::lie::weyl::Symbol;
use crate::terms::atom::{Atom, Atoms, Integral};
use crate::terms::contraction::End;
use crate::terms::generators::potential;
use crate::terms::kernel::{Kernel, Powers};
use crate::terms::monomial::{Factor, Factors, Monomial, Nesting, Shuffling};
use crate::terms::rational::{Rational, ratio, whole};
use crate::terms::sum::Sum;
use crate::{parallel, sorting};

/// The expansion in the first `moments` Legendre moments of `V`, graded by size in `h`.
pub(crate) fn in_moments(
    atoms: &mut Atoms,
    kinetic: &Sum,
    moments: usize,
    top: usize,
) -> Series<Symbol> {
    // Each piece of A is a constant operator of one grade, times a polynomial in time.
    let mut pieces = vec![(1, Symbol::of(kinetic), Kernel::legendre(0))];
    for j in 0..moments.min(top) {
        let moment = potential(atoms.factor(Atom::Legendre(j), 0), 0);
        let shape = Kernel::legendre(j).scaled(&whole(2 * j + 1));
        pieces.push((j + 1, Symbol::of(&moment), shape));
    }

    // Entry `[g][n]` is the coefficient of `sⁿ` in the part of `D(s)` of grade `g`.
    let mut d: Vec<Vec<Symbol>> = vec![Vec::new()];
    for g in 1..=top {
        let mut brackets = Vec::new();
        for (grade, operator, shape) in pieces.iter().filter(|(grade, ..)| *grade <= g) {
            let earlier = d[g - grade].iter().enumerate();
            brackets.extend(earlier.map(|(n, part)| (operator, part, n, shape)));
        }
        let mut rates: Vec<(Symbol, usize, &Kernel)> =
            parallel::map(&brackets, |&(operator, part, n, shape)| {
                (operator.bracket(part), n, shape)
            });
        for (_, operator, shape) in pieces.iter().filter(|(grade, ..)| *grade == g) {
            rates.push((Symbol::combine([(whole(g), operator)]), 0, shape));
        }
        let integrated = parallel::map_range(0..g + 1, &|power| {
            Symbol::combine(rates.iter().flat_map(|(rate, n, shape)| {
                let matching = shape
                    .terms()
                    .filter(move |(p, _)| usize::from(p[0]) + n + 1 == power);
                matching.map(move |(_, weight)| (weight / whole(power), rate))
            }))
        });
        d.push(integrated);
    }
    let at_end = |by_power: &Vec<Symbol>| Symbol::combine(by_power.iter().map(|p| (whole(1), p)));
    Flow(Series(d.iter().map(at_end).collect())).log()
}

/// The expansion in nested integrals, as sums of anticommutators, graded by the number of `T`s and
/// `V`s in a commutator.
pub(crate) fn in_integrals(atoms: &mut Atoms, kinetic: &Sum, top: usize) -> Series<Sum> {
    // Until the kernels are gathered, the factor with index `n` is the letter `∫ ζⁿ V(ζ) dζ`.
    // In the interaction picture `A(ζ) = exp(−(ζ/h) ad_T) V(ζ)`, and integrating prepends a letter.
    let t = Symbol::<Nesting>::of(kinetic);
    let mut a = Series::single(Symbol::of(&potential(Factor::new(0, 0), 0)), 1, top);
    for g in 2..=top {
        let next = t.bracket(&a.0[g - 1]).mapped(|term| Monomial {
            h: 0,
            factors: [Factor::new(g - 1, term.factors[0].dx())][..].into(),
            ..term.clone()
        });
        a.0[g] = Symbol::combine([(ratio(-1, g as i64 - 1), &next)]);
    }
    let mut d = Series::zero(top);
    for g in 1..=top {
        d.0[g] = a.bracket_onto(&d, g, whole(g), &a.0[g]);
    }

    let interaction = Flow(d.map(|_, part| part.clone().with_product::<Shuffling>()));
    let free = Series::single(t.with_product(), 1, top);
    let words = interaction.then(&free).log().map(|_, part| part.operator());
    Series(words.0.iter().map(|part| gather(atoms, part)).collect())
}

/// By time symmetry, the commutators of grade `g ≥ 2` are as small as the next odd power of `h`.
pub(crate) fn size_of_grade(grade: usize) -> usize {
    if grade <= 1 { grade } else { (grade + 1) | 1 }
}

/// Gathers words that differ only in their powers of time into one integral with a kernel.
fn gather(atoms: &mut Atoms, words: &Sum) -> Sum {
    let mut kernels = FxHashMap::<(Monomial, Powers), Vec<(Powers, Rational)>>::default();
    for (word, value) in words.terms() {
        let powers: Powers = word.factors.iter().map(|f| f.atom() as u8).collect();
        let derivatives = word.factors.iter().map(|f| f.dx() as u8).collect();
        // Several factors become the times of one integral.
        let is_nested = word.factors.len() > 1;
        let time = |end: End| {
            end.position()
                .filter(|_| is_nested)
                .map_or(end, |t| End::time(0, t))
        };
        let outside = Monomial {
            h: word.h + powers.iter().map(|&power| i16::from(power)).sum::<i16>(),
            factors: Factors::new(),
            contraction: word.contraction.mapped(time),
            ..*word
        };
        let kernel = kernels.entry((outside, derivatives)).or_default();
        kernel.push((powers, value));
    }

    let mut kernels = Vec::from_iter(kernels);
    sorting::sort_by(&mut kernels, |a, b| a.0.cmp(&b.0));
    let mut terms = Vec::new();
    for ((outside, derivatives), kernel) in kernels {
        let kernel = Kernel::new(derivatives.len(), kernel);
        let mut push = |atom: Atom, dx: u8, degree: usize, value: Rational| {
            let monomial = Monomial {
                h: outside.h - degree as i16,
                factors: [atoms.factor(atom, dx.into())][..].into(),
                ..outside.clone()
            };
            terms.push((monomial, value));
        };
        match derivatives[..] {
            [] => terms.push((outside, kernel.integral())),
            [dx] => (kernel
                .expanded_in(Kernel::bernoulli)
                .into_iter()
                .enumerate())
            .filter(|(_, value)| !value.is_zero())
            .for_each(|(j, value)| push(Atom::mu(j), dx, j, value)),
            _ => {
                let (value, kernel) = kernel.primitive();
                let degree = kernel.degree();
                let integral = Integral {
                    degree,
                    derivatives,
                    kernel: Arc::new(kernel),
                };
                push(Atom::Nested(integral), 0, degree, value);
            }
        }
    }
    terms.into_iter().collect()
}
