//! The check and the derivation against each other, term by term.

use std::sync::Arc;

use rayon::prelude::*;

use crate::derive::zassenhaus::{Pair, Splitting};
use crate::lie::flow::bch;
use crate::lie::series::Series;
use crate::lie::weyl::Symbol;
use crate::terms::atom::{Atom, Atoms, Integral};
use crate::terms::generators::kinetic_in;
use crate::terms::kernel::Kernel;
use crate::terms::monomial::Monomial;
use crate::terms::operator::Operator;
use crate::terms::rational::ratio;
use crate::terms::sum::Sum;
use crate::terms::taylor::Taylor;
use crate::verify::algebra::Algebra;
use crate::verify::defects::Defects;
use crate::verify::residual::Truncation;
use crate::{Basis, Derivation, Layout, Order, Scheme};

fn derivation(order: u32, basis: Basis) -> Derivation<'static> {
    Derivation::new(Order::new(order).unwrap()).basis(basis)
}

/// The exponents through `h^top`, over a table that starts with `∂_tⁿ V` in order.
fn taylor_form(scheme: &Scheme, top: usize) -> (Atoms, Vec<Sum>) {
    let mut taylor = Taylor::onto(
        &scheme.atoms,
        Algebra::new(scheme, scheme.potential()).table,
    );
    let stages = scheme.stages.iter();
    let stages = stages.map(|x| taylor.expand(x, top as i32)).collect();
    (taylor.into_atoms(), stages)
}

#[test]
fn the_magnus_expansion_has_one_taylor_form() {
    for order in [2, 4, 6, 8, 10] {
        let form = |basis| taylor_form(&derivation(order, basis).magnus().unwrap(), order as usize);
        assert_eq!(
            form(Basis::Integrals),
            form(Basis::Moments),
            "order {order}"
        );
    }
}

/// After `T`, one exponent for each odd power of `h` takes all the Taylor terms of that size.
#[test]
fn the_papers_layout_has_the_known_number_of_terms_of_each_size() {
    let (_, magnus) = taylor_form(&derivation(14, Basis::Moments).magnus().unwrap(), 13);
    let mut splitting = Splitting::new(graded(&magnus[0], 13), false);
    let half = graded(&kinetic_in(crate::Dimensions::One).scaled(ratio(1, 2)), 13);
    splitting.peel(Pair {
        first: half.clone(),
        last: half,
    });
    (1..13)
        .step_by(2)
        .for_each(|size| splitting.peel_size(size));
    let counts: Vec<usize> = splitting.into_stages().iter().map(Sum::len).collect();
    assert_eq!(counts[1..8], [1, 5, 19, 76, 295, 1089, 3833]);
}

fn of_power(sum: &Sum, n: usize) -> Sum {
    sum.filtered(|term| term.h == n as i16)
}

fn graded(sum: &Sum, top: usize) -> Series<Symbol> {
    Series((0..=top).map(|n| Symbol::of(&of_power(sum, n))).collect())
}

/// The terms in `h^power` of `log(scheme) − log(exact flow)`, by the BCH and Magnus series.
fn error_by_series(scheme: &Scheme, power: usize) -> Operator {
    let (atoms, stages) = taylor_form(scheme, power);
    let exponents: Vec<_> = stages.iter().rev().map(|x| graded(x, power)).collect();
    let logarithm = bch(&exponents.iter().collect::<Vec<_>>(), power);
    let magnus = derivation((power as u32 + 1).next_multiple_of(2), Basis::Moments);
    let (_, exact) = taylor_form(&magnus.magnus().unwrap(), power);
    let error = logarithm.0[power]
        .operator()
        .minus(&of_power(&exact[0], power));
    Operator::new(&atoms, error)
}

#[test]
fn the_leading_error_is_that_of_the_series() {
    for layout in [Layout::Paper, Layout::Gauss, Layout::Lobatto] {
        let scheme = Scheme::derive(Order::new(6).unwrap(), layout).unwrap();
        assert_eq!(
            scheme.leading_error().json(),
            error_by_series(&scheme, 7).json()
        );
    }
}

#[test]
fn the_defects_of_a_lopsided_scheme_are_those_of_the_series() {
    let mz8 = derivation(8, Basis::Moments).scheme().unwrap();
    // Exponents of sizes h^m and h^n commute up to h^(m+n).
    for (stage, power) in [(0, 2), (1, 4), (2, 8), (5, 8), (6, 4)] {
        let mut scheme = mz8.clone();
        scheme.stages.swap(stage, stage + 1);
        let verification = scheme.verify();
        assert_eq!(verification.order() as usize, power - 1);
        assert_eq!(
            verification.defects().text(),
            error_by_series(&scheme, power).text()
        );
    }
}

#[test]
fn a_change_to_any_coefficient_of_mz8_is_caught() {
    for basis in [Basis::Taylor, Basis::Moments, Basis::Integrals] {
        let scheme = derivation(8, basis).scheme().unwrap();
        let stages = scheme.stages.par_iter().enumerate();
        let terms = stages.flat_map_iter(|(n, stage)| stage.monomials().map(move |term| (n, term)));
        terms
            .collect::<Vec<_>>()
            .into_par_iter()
            .for_each(|(stage, term)| {
                let change = Sum::from(term.clone()).scaled(ratio(1, 10).pow(30));
                let mut changed = scheme.clone();
                changed.stages[stage] = scheme.stages[stage].plus(&change);
                let verification = changed.verify();
                assert!(!verification.holds(), "{term:?}");

                // The defect is the change itself, at its leading power.
                let mut taylor = Taylor::new(&scheme.atoms);
                let leading = taylor.expand(&change, verification.order() as i32 + 1);
                let expected = Operator::new(&taylor.into_atoms(), leading);
                assert_eq!(verification.defects().json(), expected.json());
            });
    }
}

#[test]
fn a_change_to_any_coefficient_of_a_kernel_of_mz8_is_caught() {
    let scheme = derivation(8, Basis::Integrals).scheme().unwrap();
    let mut changes = Vec::new();
    for (index, atom) in scheme.atoms.all().iter().enumerate() {
        let Atom::Nested(integral) = atom else {
            continue;
        };
        changes.extend(integral.kernel.terms().map(|(p, _)| (index, integral, p)));
    }
    assert!(!changes.is_empty());
    changes
        .into_par_iter()
        .for_each(|(index, integral, powers)| {
            let change = Kernel::new(powers.len(), [(powers.clone(), ratio(1, 1000))]);
            let mut changed = scheme.clone();
            changed.atoms = Atoms::default();
            for (n, atom) in scheme.atoms.all().iter().enumerate() {
                changed.atoms.intern(if n == index {
                    Atom::Nested(Integral {
                        kernel: Arc::new(integral.kernel.plus(&change)),
                        ..integral.clone()
                    })
                } else {
                    atom.clone()
                });
            }
            assert!(!changed.verify().holds(), "{powers:?} in {integral:?}");
        });
}

/// The order sees only the first few moments of a kernel. A commutator whose integrals are intact
/// is right at every power of `h`, which is what counts when `V` oscillates within a step.
#[test]
fn nested_integrals_are_right_past_the_order() {
    let lowest_wrong_grade = |scheme: Scheme| {
        let top = scheme.order() as usize + 3;
        let residual = Defects::new(&scheme, scheme.potential(), scheme.dimensions())
            .within(Truncation::through(top));
        // Entry `n` of the table has `n` time derivatives. Every other `h` came with a `T` or a `V`.
        let grade = |term: &Monomial| {
            let in_time: usize = term.factors.iter().map(|factor| factor.atom()).sum();
            term.h as u32 - in_time as u32
        };
        residual.monomials().map(grade).min().unwrap()
    };
    for order in [4, 6, 8] {
        let integrals = || derivation(order, Basis::Integrals);
        assert_eq!(lowest_wrong_grade(integrals().magnus().unwrap()), order - 1);
        for layout in [Layout::Gauss, Layout::Lobatto] {
            let scheme = integrals().layout(layout).scheme().unwrap();
            assert_eq!(lowest_wrong_grade(scheme), order);
        }
    }
}
