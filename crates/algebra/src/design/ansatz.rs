//! A scheme with unknown coefficients, written in a basis of its Lie algebra.

use std::collections::BTreeMap;
use std::fmt;

use super::basis::{Basis, Coordinates};
use super::limits::{self, at_most};
use super::product::{Exponent, Polynomial, Product, polynomial};
use crate::error::Error;
use crate::scheme::autonomous::Autonomous;
use crate::scheme::template::Template;
use crate::sorting;
use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, ratio, whole};
use crate::terms::sum::Sum;

/// An exponent: the coefficient of each basis element that it has.
pub(super) type Stage = BTreeMap<usize, Polynomial>;

/// A scheme whose coefficients are polynomials in unknowns.
///
/// [`Ansatz::conditions`] says what the unknowns must satisfy, and a [`Search`](crate::Search)
/// finds values that do.
pub struct Ansatz {
    /// The scheme as text, from which a solution is written.
    pub(super) source: String,
    pub(super) template: Template,
    pub(super) algebra: Autonomous,
    pub(super) basis: Basis,
    /// The first to act comes first.
    pub(super) stages: Vec<Stage>,
    /// The exponent `H` of the exact flow.
    pub(super) exact: Coordinates,
    /// Polynomials that must not be negative.
    pub(super) bounds: Vec<Polynomial>,
    /// Whether the step is symmetric, and its order even.
    pub(super) is_symmetric: bool,
    pub(super) is_clock_tied: bool,
}

impl Ansatz {
    pub(crate) fn new(source: &str, template: Template) -> Result<Self, Error> {
        let order = template.claim.order as usize;
        at_most(order, limits::ORDER, "the order of an ansatz")?;
        at_most(
            template.unknowns.len(),
            limits::UNKNOWNS,
            "the number of unknowns",
        )?;
        at_most(
            template.stages.len(),
            limits::STAGES,
            "the number of stages",
        )?;
        if template.unknowns.is_empty() {
            let why = "the scheme has no unknowns; name them, as in `unknowns = a, b, c`";
            return Err(Error::Ansatz(why.into()));
        }
        if template.claim.semiclassical {
            let why = "schemes are designed at fixed ε; leave out `semiclassical = true`";
            return Err(Error::Ansatz(why.into()));
        }
        let mut algebra = Autonomous::new(template.claim.potential);
        let product = Product::new(&template, &mut algebra, order + 1)?;
        let terms = product.exponents.iter().map(Exponent::len).sum();
        at_most(
            terms,
            limits::COEFFICIENT_TERMS,
            "the number of terms in all coefficients",
        )?;
        let basis = Basis::new(&product, &mut algebra, order + 1)?;
        let hamiltonian = Sum::combine(algebra.generators().iter().map(|part| (whole(1), part)));
        let bounds = template.bounds.iter();
        let ansatz = Self {
            source: source.into(),
            stages: product.exponents.iter().map(|x| stage(x, &basis)).collect(),
            exact: basis.coordinates(1, &hamiltonian),
            bounds: bounds.map(|sum| polynomial(&template.atoms, sum)).collect(),
            is_symmetric: order.is_multiple_of(2) && product.is_symmetric(),
            is_clock_tied: product.is_clock_tied,
            template,
            algebra,
            basis,
        };
        let is_idle = |&number: &usize| ansatz.terms_with(number).next().is_none();
        match (0..ansatz.unknowns().len()).find(is_idle) {
            Some(number) => Err(Error::Ansatz(format!(
                "the unknown `{}` changes nothing in the step through h^{}, so nothing decides it",
                ansatz.unknowns()[number],
                order + 1
            ))),
            None => Ok(ansatz),
        }
    }

    /// The name that a solution will have.
    pub fn name(&self) -> &str {
        &self.template.claim.name
    }

    /// The order that a solution must have.
    pub fn order(&self) -> u32 {
        self.template.claim.order
    }

    /// The names of the unknowns, in the order in which they were declared.
    pub fn unknowns(&self) -> &[String] {
        &self.template.unknowns
    }

    /// The grades that have conditions. A symmetric step meets those of even grade by itself.
    pub(super) fn grades(&self) -> impl Iterator<Item = usize> + use<> {
        (1..=self.order() as usize).step_by(if self.is_symmetric { 2 } else { 1 })
    }

    /// The terms of the stages in which an unknown stands, each with its grade and its polynomial.
    pub(super) fn terms_with(
        &self,
        unknown: usize,
    ) -> impl Iterator<Item = (usize, &Monomial, &Polynomial)> {
        self.stages.iter().flatten().flat_map(move |(&index, sum)| {
            let has_it = move |term: &&Monomial| term.factors.iter().any(|f| f.atom() == unknown);
            let terms = sum.monomials().filter(has_it);
            terms.map(move |term| (self.basis.elements[index].grade, term, sum))
        })
    }

    /// How much the rounded numbers in the source may leave of a coefficient that should vanish.
    ///
    /// Short decimals count as exact. What they leave could not be told from a true defect.
    pub(super) fn negligible(&self) -> Rational {
        match self.template.digits {
            Some(digits @ 12..) => ratio(1, 10).pow(digits as i32 - 3),
            _ => whole(0),
        }
    }
}

impl fmt::Debug for Ansatz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Ansatz"))
            .field("name", &self.name())
            .field("order", &self.order())
            .field("unknowns", &self.unknowns())
            .finish_non_exhaustive()
    }
}

fn stage(exponent: &Exponent, basis: &Basis) -> Stage {
    let mut terms = Vec::new();
    for ((grade, unknowns), operator) in exponent {
        for (index, value) in basis.coordinates(*grade, operator) {
            let product = Monomial {
                factors: unknowns.clone(),
                ..Monomial::default()
            };
            terms.push((index, (product, value)));
        }
    }
    let gathered = |(index, terms): (usize, Vec<_>)| (index, terms.into_iter().collect());
    sorting::map_of(sorting::grouped(terms).into_iter().map(gathered))
}
