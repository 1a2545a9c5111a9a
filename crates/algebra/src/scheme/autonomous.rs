//! The Lie algebra of a class of potentials, with time as one more coordinate.
//!
//! The clock `K = −h ∂_t` moves time on by a step. Let `U` be the potential's exponent at the
//! midpoint. Then `e^(K/2) · (exact flow) · e^(K/2)` is the single exponential of `H = T + K + U`.

use super::potential::PotentialClass;
use crate::lie::weyl;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::{Factor, Monomial};
use crate::terms::rational::whole;
use crate::terms::sum::Sum;
use crate::terms::{generators, words};

/// More time derivatives than any expansion reaches.
pub(crate) const TIME_DERIVATIVES: usize = 64;
const CLOCK: usize = TIME_DERIVATIVES;

/// Operators in the Taylor basis, over a table in which entry `n` is `∂_tⁿ V`.
pub(crate) struct Autonomous {
    class: PotentialClass,
    atoms: Atoms,
}

/// The atom that stands for `−∂_t`.
pub(crate) fn clock_atom() -> Atom {
    Atom::Function("−∂_t".into())
}

impl Autonomous {
    pub(crate) fn new(class: PotentialClass) -> Self {
        let mut atoms = Atoms::default();
        let derivatives = (0..TIME_DERIVATIVES).map(Atom::Taylor);
        for atom in derivatives.chain([clock_atom(), words::kinetic_letter()]) {
            atoms.intern(atom);
        }
        Self { class, atoms }
    }

    pub(crate) fn class(&self) -> PotentialClass {
        self.class
    }

    pub(crate) fn atoms(&self) -> &Atoms {
        &self.atoms
    }

    /// The index of the letter that stands for `∂²` in a word.
    pub(crate) fn kinetic_letter(&self) -> usize {
        CLOCK + 1
    }

    /// `sum`, which is written over `atoms`, as an element of this algebra.
    pub(crate) fn import(&mut self, atoms: &Atoms, sum: &Sum) -> Sum {
        let renumbered = sum.mapped(|term| {
            let mut term = term.clone();
            for factor in &mut term.factors {
                *factor = self.atoms.factor(atoms.of(*factor).clone(), factor.dx());
            }
            term.normalised()
        });
        match self.class {
            PotentialClass::Matrix => {
                words::spelt(&mut self.atoms, &renumbered).unwrap_or(renumbered)
            }
            _ => self.within_class(&renumbered),
        }
    }

    /// `T`, `K` and `U`. A static potential has no use for a clock, so there `K` is zero.
    pub(crate) fn generators(&mut self) -> [Sum; 3] {
        let clock = Monomial {
            h: 1,
            ..Monomial::of(Factor::new(CLOCK, 0))
        };
        let potential = generators::potential(Factor::new(0, 0), 1);
        let atoms = self.atoms.clone();
        [
            generators::kinetic_in(Dimensions::One),
            clock.into(),
            potential,
        ]
        .map(|sum| self.import(&atoms, &sum))
    }

    pub(crate) fn bracket(&self, left: &Sum, right: &Sum) -> Sum {
        let [(left_clock, left), (right_clock, right)] = [left, right].map(without_clock);
        let commutator = match self.class {
            PotentialClass::Matrix => words::commutator(&self.atoms, &left, &right),
            _ => weyl::commutator(&left, &right),
        };
        self.within_class(&Sum::combine([
            (whole(1), &commutator),
            (whole(-1), &time_derivative(&right, &left_clock)),
            (whole(1), &time_derivative(&left, &right_clock)),
        ]))
    }

    /// Whether a term can be other than zero for a potential of this class.
    pub(crate) fn admits(&self, term: &Monomial) -> bool {
        term.factors.iter().all(|factor| match factor.atom() {
            dt @ ..TIME_DERIVATIVES => self.class.admits(dt, factor.dx()),
            CLOCK => self.class != PotentialClass::Static,
            _ => true,
        })
    }

    fn within_class(&self, sum: &Sum) -> Sum {
        sum.filtered(|term| self.admits(term))
    }
}

/// The coefficient of `−∂_t`, and the other terms.
fn without_clock(sum: &Sum) -> (Sum, Sum) {
    let is_clock = |term: &Monomial| term.factors[..] == [Factor::new(CLOCK, 0)];
    let coefficient = sum.filtered(is_clock).mapped(|term| Monomial {
        h: term.h,
        i: term.i,
        ..Monomial::default()
    });
    (coefficient, sum.filtered(|term| !is_clock(term)))
}

/// `scale · ∂_t sum`.
fn time_derivative(sum: &Sum, scale: &Sum) -> Sum {
    sum.times(scale).substituted(|term| {
        let changing = (term.factors.iter().enumerate()).filter(|(_, f)| f.atom() + 1 < CLOCK);
        let differentiated = changing.map(|(position, factor)| {
            let mut term = term.clone();
            term.factors[position] = Factor::new(factor.atom() + 1, factor.dx());
            (term.normalised(), whole(1))
        });
        differentiated.collect()
    })
}
