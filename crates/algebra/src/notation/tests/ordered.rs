//! A unique form for formulas in integrals: no products, and one kernel for each list of
//! derivatives. Two formulas are equal for every potential exactly when their forms are.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::exponential;
use crate::terms::atom::{Atoms, Integral};
use crate::terms::kernel::{Kernel, Powers};
use crate::terms::monomial::{Factor, Factors, Monomial, Shuffling};
use crate::terms::rational::whole;
use crate::terms::reflection::normalised;
use crate::terms::sum::{Accumulator, Sum};

/// `sum` in words, whose letter with index `n` is `∫ (ζ/h)ⁿ V(ζ) dζ`, the latest time first.
pub(super) fn words(atoms: &Atoms, sum: &Sum) -> Sum {
    let of_factor = |factor: Factor| {
        let integral = atoms
            .of(factor)
            .integral()
            .expect("only integrals have words");
        let words = integral.kernel.terms().map(|(powers, value)| {
            let letters = powers.iter().zip(&integral.derivatives);
            let word = Monomial {
                h: integral.degree as i16,
                factors: letters
                    .map(|(&n, &dx)| Factor::new(n.into(), dx.into()))
                    .collect(),
                ..Monomial::default()
            };
            (word, value.clone())
        });
        (0..factor.dx()).fold(words.collect(), |words: Sum, _| words.dx::<Shuffling>())
    };
    sum.substituted(|term| {
        let factors = term.factors.iter().map(|&factor| of_factor(factor));
        factors.fold(scalar(term).into(), |product: Sum, factor| {
            let mut total = Accumulator::default();
            total.add_product::<Shuffling>(product.numerators(), factor.numerators(), &1.into(), 0);
            total.over(product.denominator() * factor.denominator())
        })
    })
}

/// Gathers `words` into integrals again.
pub(super) fn integrals(words: &Sum) -> (Atoms, Sum) {
    let mut kernels = BTreeMap::<(Monomial, Powers), Vec<_>>::new();
    for (word, value) in words.terms() {
        let derivatives = word.factors.iter().map(|f| f.dx() as u8).collect();
        let powers: Powers = word.factors.iter().map(|f| f.atom() as u8).collect();
        kernels
            .entry((scalar(word), derivatives))
            .or_default()
            .push((powers, value));
    }
    let mut atoms = Atoms::default();
    let mut parts = Vec::new();
    for ((mut outside, derivatives), terms) in kernels {
        let kernel = Arc::new(Kernel::new(derivatives.len(), terms));
        let degree = kernel.degree();
        outside.h -= degree as i16;
        let integral = Integral {
            degree,
            derivatives,
            kernel,
        };
        parts.push(Sum::from(outside).times(&normalised(&mut atoms, &integral)));
    }
    (
        atoms,
        Sum::combine(parts.iter().map(|part| (whole(1), part))),
    )
}

fn scalar(term: &Monomial) -> Monomial {
    Monomial {
        factors: Factors::new(),
        ..term.clone()
    }
}

#[test]
fn equal_integrals_have_equal_words() {
    let of = |formula| {
        let scheme = exponential("", formula);
        words(&scheme.atoms, &scheme.stages[0])
    };
    assert_eq!(
        of("mu_{0,0} dx mu_{1,1}"),
        of("Λ[ξ − h/2]_{0,1} + Λ[ζ − h/2]_{1,0}")
    );
    assert_eq!(of("mu_{1,2}"), of("mu_{2,1} + h^2/12 mu_{0,0}"));
    assert_eq!(of("h nu_1"), of("2 mu_{1,1}"));
    assert_eq!(of("dx Λ[1]_{0,0}"), of("mu_{0,0} dx mu_{0,0}"));
    assert_ne!(of("Λ[ζ]_{1,2}"), of("Λ[ξ]_{2,1}"));
}
