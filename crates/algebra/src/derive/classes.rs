//! The shorter scheme that serves a narrow class of potentials.
//!
//! Each derivative of `V` that is constant in time comes out of its integral, where it meets and
//! cancels its like. That is every derivative of a static potential, and from the second on of a
//! laser's.

use std::sync::Arc;

use crate::scheme::order::Basis;
use crate::scheme::potential::PotentialClass;
use crate::terms::atom::{Atom, Atoms, Integral};
use crate::terms::contraction::{Contraction, End};
use crate::terms::kernel::Kernel;
use crate::terms::leibniz::under_the_integral;
use crate::terms::monomial::Monomial;
use crate::terms::rational::whole;
use crate::terms::reflection::normalised;
use crate::terms::sum::Sum;

/// The `stages` with all that vanishes in `class` left out, and with those that then commute merged.
pub(super) fn specialised(
    atoms: &mut Atoms,
    stages: &[Sum],
    class: PotentialClass,
    basis: Basis,
) -> Vec<Sum> {
    let constant = match basis {
        _ if class == PotentialClass::Static => (Atom::Taylor(0), 0),
        Basis::Taylor => (Atom::Taylor(0), 0),
        Basis::Moments => (Atom::Legendre(0), -1),
        Basis::Integrals => (Atom::mu(0), -1),
    };
    let mut specialiser = Specialiser {
        atoms,
        class,
        constant,
    };
    let mut merged: Vec<Sum> = Vec::new();
    for stage in stages {
        let stage = stage.with_factors_replaced(|factor| specialiser.image(factor));
        match merged.last_mut() {
            Some(last) if last.is_diagonal_with(&stage) => *last = last.plus(&stage),
            _ if stage.is_zero() => {}
            _ => merged.push(stage),
        }
    }
    merged
}

struct Specialiser<'a> {
    atoms: &'a mut Atoms,
    class: PotentialClass,
    /// The value of a potential that is constant in time, as an atom and a power of `h`.
    constant: (Atom, i16),
}

impl Specialiser<'_> {
    fn is_constant(&self, dx: usize) -> bool {
        !self.class.admits(1, dx)
    }

    fn image(&mut self, factor: &Monomial) -> Sum {
        let (atom, dx) = (
            self.atoms.of(factor.factors[0]).clone(),
            factor.factors[0].dx(),
        );
        match (&atom, atom.integral()) {
            (Atom::Nested(integral), _) => {
                let outcomes = under_the_integral(factor, &integral.derivatives);
                outcomes.fold(Sum::default(), |sum, (derivatives, contraction, ways)| {
                    let integral = Integral {
                        derivatives,
                        ..integral.clone()
                    };
                    sum.plus(&self.nested(integral, &contraction).scaled(whole(ways)))
                })
            }
            (Atom::Taylor(1..), _) if self.is_constant(dx) => Sum::default(),
            (_, Some(integral)) if self.is_constant(dx) => {
                let value = Monomial {
                    h: integral.power_of_h() as i16 + self.constant.1,
                    ..factor.with_atom(self.atoms.intern(self.constant.0.clone()))
                };
                Sum::from(value).scaled(integral.kernel.integral())
            }
            _ => factor.clone().into(),
        }
    }

    /// A nested integral, as a product of its constant factors and an integral over the other times.
    fn nested(&mut self, mut integral: Integral, contraction: &Contraction) -> Sum {
        let all = integral.derivatives.clone();
        let (constant, varying): (Vec<usize>, Vec<usize>) =
            (0..all.len()).partition(|&time| self.is_constant(all[time].into()));
        for &time in constant.iter().rev() {
            integral.kernel = Arc::new(integrated(&integral.kernel, time));
            integral.derivatives.remove(time);
            integral.degree += 1;
        }
        let rest = match varying[..] {
            [] => {
                let h = integral.degree as i16;
                Sum::from(Monomial {
                    h,
                    ..Monomial::default()
                })
                .scaled(integral.kernel.integral())
            }
            _ => normalised(self.atoms, &integral),
        };

        let (atom, h) = self.constant.clone();
        let outside = constant
            .iter()
            .map(|&time| self.atoms.factor(atom.clone(), all[time].into()));
        let outside: Vec<_> = outside.collect();
        let moved = |end: End| {
            let Some(time) = end.as_time() else {
                return end;
            };
            match (constant.binary_search(&time), varying.binary_search(&time)) {
                (Ok(position), _) => End::factor(position),
                (_, Ok(time)) if varying.len() > 1 => End::time(constant.len(), time),
                _ => End::factor(constant.len()),
            }
        };
        rest.mapped(|term| {
            let product = Monomial {
                h: term.h + h * constant.len() as i16,
                factors: outside.iter().chain(&term.factors).copied().collect(),
                contraction: contraction.mapped(moved),
                ..Monomial::default()
            };
            product.normalised()
        })
    }
}

/// The integral of `kernel` over one time, between the time after it, or 0, and the one before, or 1.
fn integrated(kernel: &Kernel, time: usize) -> Kernel {
    let terms = kernel.terms().flat_map(|(powers, value)| {
        let mut upper = powers.clone();
        let degree = upper.remove(time) + 1;
        let mut lower = upper.clone();
        if let Some(later) = time.checked_sub(1) {
            upper[later] += degree;
        }
        let has_lower = lower
            .get_mut(time)
            .map(|earlier| *earlier += degree)
            .is_some();
        let value = value / whole(degree);
        has_lower
            .then(|| (lower, -&value))
            .into_iter()
            .chain([(upper, value)])
    });
    Kernel::new(kernel.variables() - 1, terms)
}
