//! The operations that need to know what their factors are.

use super::arithmetic::{self, Checked, at_most, words};
use super::evaluator::Evaluator;
use super::{integrals, limits};
use crate::terms::atom::Atom;
use crate::terms::sum::Sum;
use crate::terms::{self, reflection};

impl Evaluator<'_, '_> {
    pub(super) fn commutator(&mut self, left: &Sum, right: &Sum) -> Checked {
        if !self.reading.in_words {
            return self.arithmetic.commutator(left, right);
        }
        let terms = left.len().saturating_mul(right.len());
        self.arithmetic
            .spend(terms.saturating_mul(2), words(left) + words(right))?;
        let mut spelt =
            |sum| terms::words::spelt(&mut self.atoms, sum).ok_or(arithmetic::NOT_A_WORD);
        let (left, right) = (spelt(left)?, spelt(right)?);
        arithmetic::within_limits(terms::words::commutator(&self.atoms, &left, &right))
    }

    pub(super) fn time_derivative(&mut self, function: &Sum) -> Checked {
        let count = arithmetic::count_factors(function);
        self.arithmetic.spend(2 * count, words(function))?;
        let mut terms = Vec::with_capacity(count);
        for (term, value) in function.terms() {
            for (position, &factor) in term.factors.iter().enumerate() {
                let order = match *self.atoms.of(factor) {
                    Atom::Taylor(order) => order,
                    Atom::Unknown(_) => continue,
                    ref letter if *letter == terms::words::kinetic_letter() => continue,
                    _ => return Err("only V at the midpoint has a time derivative".into()),
                };
                at_most(order + 1, limits::DERIVATIVE, "the order of a derivative")?;
                let mut term = term.clone();
                term.factors[position] = self.atoms.factor(Atom::Taylor(order + 1), factor.dx());
                terms.push((term.normalised(), value.clone()));
            }
        }
        arithmetic::within_limits(terms.into_iter().collect())
    }

    pub(super) fn mirror(&mut self, stage: &Sum) -> Checked {
        for &factor in stage.monomials().flat_map(|term| &term.factors) {
            let cost = match self.atoms.of(factor) {
                Atom::Nested(integral) => integrals::cost_of_reflecting(integral),
                _ => 64,
            };
            self.arithmetic.spend(cost, words(stage))?;
        }
        self.arithmetic.spend(4 * stage.len(), words(stage))?;
        let reflected = reflection::mirrored(&mut self.atoms, stage);
        Ok(self.times.mirrored(&mut self.atoms, &reflected))
    }

    /// `Λ[kernel]` with these orders of derivatives, and no contraction.
    pub(super) fn integral(
        &mut self,
        kernel: &Sum,
        part: Option<reflection::Part>,
        derivatives: &[usize],
    ) -> Checked {
        self.arithmetic.spend(4 * kernel.len(), words(kernel))?;
        let integral = integrals::integral(kernel, derivatives)?;
        if derivatives.len() == 1 {
            self.arithmetic
                .spend(integral.degree.pow(3), words(kernel))?;
        }
        let value = match part {
            None => reflection::normalised(&mut self.atoms, &integral),
            Some(part) => {
                let cost = integrals::cost_of_reflecting(&integral);
                self.arithmetic.spend(cost, words(kernel))?;
                reflection::part(&mut self.atoms, &integral, part)
            }
        };
        arithmetic::within_limits(value)
    }
}
