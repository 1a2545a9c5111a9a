//! Names the exponents of a step, so that each is written once.

use std::borrow::Cow;

use super::style::Style;
use crate::scheme::Scheme;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, whole};
use crate::terms::reflection::mirrored;
use crate::terms::sum::Sum;

pub(crate) struct Outline<'a> {
    /// From the outside in, for a symmetric step.
    pub(super) exponents: Vec<Cow<'a, Sum>>,
    /// The stages as the factors of a product of operators: the last to act first.
    product: Vec<Vec<Use>>,
    is_magnus: bool,
}

/// How a stage uses the exponent with this number.
#[derive(Clone, Copy)]
enum Use {
    Whole(usize),
    Half(usize),
    Mirrored(usize),
}

impl<'a> Outline<'a> {
    pub(crate) fn of(scheme: &'a Scheme) -> Self {
        let stages = &scheme.stages;
        let mut outline = Self {
            exponents: Vec::new(),
            product: vec![Vec::new(); stages.len()],
            is_magnus: stages.len() == 1 && scheme.name().starts_with("magnus"),
        };
        // Doubling would disguise published decimals.
        let in_halves = stages.iter().eq(stages.iter().rev()) && scheme.digits.is_none();
        let mut atoms = scheme.atoms.clone();
        for early in 0..stages.len().div_ceil(2) {
            let late = stages.len() - 1 - early;
            let (first, last) = if in_halves && early < late {
                let number = outline.name(Cow::Owned(stages[early].scaled(whole(2))));
                (vec![Use::Half(number)], vec![Use::Half(number)])
            } else {
                outline.pair(&mut atoms, &stages[early], &stages[late])
            };
            outline.product[late] = first;
            outline.product[early] = last;
        }
        outline
    }

    fn name(&mut self, exponent: Cow<'a, Sum>) -> usize {
        let known = self.exponents.iter().position(|known| *known == exponent);
        known.unwrap_or_else(|| {
            self.exponents.push(exponent);
            self.exponents.len() - 1
        })
    }

    /// Two stages at the same distance from the ends of the step.
    fn pair(&mut self, atoms: &mut Atoms, first: &'a Sum, last: &'a Sum) -> (Vec<Use>, Vec<Use>) {
        // A quadrature layout mirrors the potential, and adds the same correction on both sides.
        let is_plain = |term: &Monomial| match term.factors[..] {
            [] => true,
            [f] => f.dx() == 0 && !matches!(atoms.of(f), Atom::Nested(_)),
            _ => false,
        };
        let plain = first.filtered(is_plain);
        let correction = first.minus(&plain);
        let is_mirrored = first != last && last.minus(&correction) == mirrored(atoms, &plain);
        if !is_mirrored {
            let mut all_of = |stage| vec![Use::Whole(self.name(Cow::Borrowed(stage)))];
            return (all_of(first), all_of(last));
        }
        let plain = self.name(Cow::Owned(plain));
        let shared = (!correction.is_zero()).then(|| Use::Whole(self.name(Cow::Owned(correction))));
        let with_shared = |own| [own].into_iter().chain(shared).collect();
        (
            with_shared(Use::Whole(plain)),
            with_shared(Use::Mirrored(plain)),
        )
    }

    pub(super) fn exponent_name(&self, number: usize, style: Style) -> String {
        match style {
            _ if self.is_magnus => style.pick(["Theta", "Θ", r"\Theta"]).into(),
            Style::Latex => format!("W^{{[{number}]}}"),
            _ => format!("W{number}"),
        }
    }

    /// The factors of the step, from left to right.
    pub(super) fn exponentials(&self, style: Style) -> impl Iterator<Item = String> {
        (0..self.product.len()).rev().map(move |stage| match style {
            Style::Latex => format!(r"\mathrm{{e}}^{{{}}}", self.stage_name(stage, style)),
            _ => format!("exp({})", self.stage_name(stage, style)),
        })
    }

    /// Stages count from the first to act.
    fn uses(&self, stage: usize) -> &[Use] {
        &self.product[self.product.len() - 1 - stage]
    }

    /// The exponent of a stage, in terms of the named ones.
    pub(crate) fn stage_name(&self, stage: usize, style: Style) -> String {
        let name = |number| self.exponent_name(number, style);
        let part = |part: &Use| match (*part, style) {
            (Use::Whole(n), _) => name(n),
            (Use::Half(n), Style::Latex) => format!(r"\frac12 {}", name(n)),
            (Use::Half(n), _) => format!("{}/2", name(n)),
            (Use::Mirrored(n), Style::Latex) => format!(r"\widetilde{{W}}^{{[{n}]}}"),
            (Use::Mirrored(n), _) => format!("mirror({})", name(n)),
        };
        self.uses(stage)
            .iter()
            .map(part)
            .collect::<Vec<_>>()
            .join(" + ")
    }

    /// The parts of a stage's `exponent` that its name lists, each with how much larger it is printed.
    pub(crate) fn summands(&self, stage: usize, exponent: &Sum) -> Vec<(Sum, Rational)> {
        match *self.uses(stage) {
            [_, Use::Whole(shared)] => {
                let shared = self.exponents[shared].as_ref();
                vec![
                    (exponent.minus(shared), whole(1)),
                    (shared.clone(), whole(1)),
                ]
            }
            [Use::Half(_)] => vec![(exponent.clone(), whole(2))],
            _ => vec![(exponent.clone(), whole(1))],
        }
    }

    pub(super) fn has_mirror(&self) -> bool {
        (self.product.iter().flatten()).any(|part| matches!(part, Use::Mirrored(_)))
    }
}
