//! The bracket and the orderings, against their definitions.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::terms::kernel::Kernel;
use crate::terms::monomial::Factor;
use crate::terms::rational::ratio;

const FUNCTIONS: usize = 3;

/// A polynomial in x, with a real and an imaginary part.
type Wave = [Kernel; 2];

fn operator() -> impl Strategy<Value = Sum> {
    let factor = (0..FUNCTIONS, 0..3usize).prop_map(|(atom, dx)| Factor::new(atom, dx));
    let factors = prop::collection::vec(factor, 0..3);
    let powers = (0..6u16, -1..3i16, -1..3i16, any::<bool>());
    let term = (powers, factors, 1..9i64, 1..5i64);
    let term = term.prop_map(|((k, h, eps, i), mut factors, numerator, denominator)| {
        factors.sort_unstable();
        let factors = factors.into();
        let monomial = Monomial {
            k,
            h,
            eps,
            i,
            factors,
            ..Monomial::default()
        };
        (monomial, ratio(2 * numerator - 9, denominator))
    });
    prop::collection::vec(term, 1..4).prop_map(Sum::from_iter)
}

/// Its degree is high enough to survive every derivative that a commutator takes.
fn polynomial() -> impl Strategy<Value = Kernel> {
    prop::collection::vec(-9..10i64, 14).prop_map(|c| Kernel::line(c.into_iter().map(whole)))
}

fn derivative(polynomial: &Kernel, order: usize) -> Kernel {
    (0..order).fold(polynomial.clone(), |polynomial, _| {
        let terms = polynomial.terms().filter(|(power, _)| power[0] > 0);
        Kernel::new(
            1,
            terms.map(|(p, c)| ([p[0] - 1][..].into(), c * whole(p[0]))),
        )
    })
}

/// Applies `operator`, with a polynomial for each function, `h = 3/2` and `ε = 5/7`.
fn apply(operator: &Sum, ordering: Ordering, functions: &[Kernel], wave: &Wave) -> Wave {
    let mut result = [Kernel::line([]), Kernel::line([])];
    for (term, value) in operator.terms() {
        let value = value * ratio(3, 2).pow(term.h.into()) * ratio(5, 7).pow(term.eps.into());
        let f = (term.factors.iter()).fold(Kernel::line([value]), |f, factor| {
            f.times_line(0, &derivative(&functions[factor.atom()], factor.dx()))
        });
        let k = usize::from(term.k);
        let inner = match ordering {
            Ordering::Anticommutator => 0,
            Ordering::Sandwich => k / 2,
        };
        let [real, imaginary] = wave.each_ref().map(|u| {
            let between = |inner| derivative(&f.times_line(0, &derivative(u, inner)), k - inner);
            between(inner)
                .plus(&between(k - inner))
                .scaled(&ratio(1, 2))
        });
        let image = if term.i {
            [imaginary.scaled(&whole(-1)), real]
        } else {
            [real, imaginary]
        };
        result = [0, 1].map(|part| result[part].plus(&image[part]));
    }
    result
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(2019),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_commutator_is_antisymmetric(a in operator(), b in operator()) {
        prop_assert!(commutator(&a, &b).plus(&commutator(&b, &a)).is_zero());
    }

    #[test]
    fn the_jacobi_identity_holds(a in operator(), b in operator(), c in operator()) {
        let nested = |x, y, z| commutator(x, &commutator(y, z));
        let sum = nested(&a, &b, &c).plus(&nested(&b, &c, &a)).plus(&nested(&c, &a, &b));
        prop_assert!(sum.is_zero());
    }

    #[test]
    fn the_commutator_acts_on_polynomials_as_ab_minus_ba(
        a in operator(),
        b in operator(),
        functions in prop::collection::vec(polynomial(), FUNCTIONS),
        wave in [polynomial(), polynomial()],
    ) {
        let act = |x: &Sum, wave: &Wave| apply(x, Ordering::Anticommutator, &functions, wave);
        let (ab, ba) = (act(&a, &act(&b, &wave)), act(&b, &act(&a, &wave)));
        let bracket = act(&commutator(&a, &b), &wave);
        prop_assert_eq!([0, 1].map(|part| bracket[part].plus(&ba[part])), ab);
    }

    #[test]
    fn the_sandwich_form_acts_on_polynomials_as_the_operator_does(
        a in operator(),
        functions in prop::collection::vec(polynomial(), FUNCTIONS),
        wave in [polynomial(), polynomial()],
    ) {
        let sandwich = Symbol::<Commuting>::of(&a).ordered(Ordering::Sandwich);
        prop_assert_eq!(
            apply(&sandwich, Ordering::Sandwich, &functions, &wave),
            apply(&a, Ordering::Anticommutator, &functions, &wave)
        );
    }
}
