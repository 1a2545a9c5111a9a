//! The algebra in which a scheme is checked, which depends on the class of potentials.
//!
//! For a scalar potential it is that of differential operators, less the derivatives that vanish in
//! the class. For a matrix it is the free algebra on `∂²` and the time derivatives of `V`, where a
//! term's factors are the letters of a word, in order.

use super::normal::Normal;
use super::obstruction::{HIGHEST_ORDER, MOST_MISSING_POWERS};
use crate::scheme::Scheme;
use crate::scheme::potential::PotentialClass;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::generators::{kinetic_in, potential};
use crate::terms::monomial::{Factor, Monomial, Nesting};
use crate::terms::rational::Integer;
use crate::terms::sum::{Accumulator, Sum};
use crate::terms::words;

pub(super) struct Algebra {
    pub(super) class: PotentialClass,
    /// Entry `n` is `∂_tⁿ V`, as far as any order reaches. Whatever else is mentioned comes after.
    pub(super) table: Atoms,
    /// `i h ε ∂²`.
    pub(super) kinetic: Normal,
    kinetic_letter: Factor,
}

impl Algebra {
    pub(super) fn new(scheme: &Scheme, class: PotentialClass) -> Self {
        let powers = HIGHEST_ORDER as usize + MOST_MISSING_POWERS + 2;
        let own = scheme.atoms.all().iter();
        let own = own.filter(|atom| matches!(atom, Atom::Taylor(_) | Atom::Function(_)));
        let mut table = Atoms::default();
        for atom in (0..powers).map(Atom::Taylor).chain(own.cloned()) {
            table.intern(atom);
        }
        let mut algebra = Self {
            class,
            kinetic_letter: table.factor(words::kinetic_letter(), 0),
            table,
            kinetic: Normal::default(),
        };
        algebra.kinetic = algebra.element(&kinetic_in(scheme.dimensions()));
        algebra
    }

    fn is_free(&self) -> bool {
        self.class == PotentialClass::Matrix
    }

    /// `−(i/ε) h^(n+1) ∂_tⁿ V`.
    pub(super) fn potential(&self, n: usize) -> Normal {
        self.element(&potential(Factor::new(n, 0), n as i16 + 1))
    }

    /// An exponent in the Taylor basis, as an element of the algebra.
    pub(super) fn element(&self, exponent: &Sum) -> Normal {
        if !self.is_free() {
            return self.within_class(Normal::of(exponent));
        }
        let words = words::spelt(&mut self.table.clone(), exponent);
        Normal(words::in_reading_order(
            &words.expect("it was read in words"),
        ))
    }

    /// The element as a sum of anticommutators, or of words.
    pub(super) fn operator(&self, element: Normal) -> Sum {
        match self.is_free() {
            true => element.0,
            false => self.within_class(Normal(element.anticommutators())).0,
        }
    }

    pub(super) fn commutator(&self, x: &Normal, y: &Normal) -> Normal {
        if !self.is_free() {
            return self.within_class(x.commutator(y));
        }
        let mut total = Accumulator::default();
        for (left, right, sign) in [(x, y, 1), (y, x, -1)] {
            let (left, right) = (left.0.numerators(), right.0.numerators());
            total.add_product::<Nesting>(left, right, &Integer::from(sign), 0);
        }
        Normal(total.over(x.0.denominator() * y.0.denominator()))
    }

    /// `h ∂_t x`.
    pub(super) fn time_derivative(&self, x: &Normal) -> Normal {
        let mut total = Accumulator::default();
        for (term, value) in x.0.numerators() {
            let letters = term.factors.iter().enumerate();
            for (position, factor) in letters.filter(|(_, f)| **f != self.kinetic_letter) {
                let mut term = term.clone();
                term.factors[position] = Factor::new(factor.atom() + 1, factor.dx());
                term.h += 1;
                total.add(
                    if self.is_free() {
                        term
                    } else {
                        term.normalised()
                    },
                    value.clone(),
                );
            }
        }
        self.within_class(Normal(total.over(x.0.denominator().clone())))
    }

    /// The terms of `x` with at most `count` factors of `V`.
    pub(super) fn with_potentials(&self, x: Normal, count: usize) -> Normal {
        if count == usize::MAX {
            return x;
        }
        let of = |term: &Monomial| {
            term.factors
                .iter()
                .filter(|f| **f != self.kinetic_letter)
                .count()
        };
        Normal(x.0.filtered(|term| of(term) <= count))
    }

    fn within_class(&self, x: Normal) -> Normal {
        if self.class >= PotentialClass::General {
            return x;
        }
        let survives = |&factor: &Factor| match *self.table.of(factor) {
            Atom::Taylor(dt) => self.class.admits(dt, factor.dx()),
            _ => true,
        };
        Normal(x.0.filtered(|term| term.factors.iter().all(survives)))
    }
}
