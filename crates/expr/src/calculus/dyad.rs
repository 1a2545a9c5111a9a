//! Products of a function of time and a function of space, and how sums of them shorten.

use super::shape::{Shape, without_parameter_factor};
use crate::formula::{Expr, Operator};

pub(super) const TIME: usize = 0;
pub(super) const SPACE: usize = 1;

/// A term of rank one: a function of time and a function of space, multiplied.
#[derive(Clone)]
pub(super) struct Dyad(pub [Expr; 2]);

impl Dyad {
    pub(super) fn combine(&self, operator: Operator, other: &Dyad) -> Dyad {
        Dyad([TIME, SPACE].map(|side| Expr::binary(operator, &self.0[side], &other.0[side])))
    }

    pub(super) fn product(&self) -> Expr {
        &self.0[TIME] * &self.0[SPACE]
    }

    /// Moves the factors that are parameters away from one side, where they would hide its shape.
    pub(super) fn without_parameters_on(mut self, side: usize) -> Dyad {
        if self.0[side].has_parameters() {
            let (scale, rest) = without_parameter_factor(&self.0[side]);
            (self.0[side], self.0[1 - side]) = (rest, scale * &self.0[1 - side]);
        }
        self
    }

    pub(super) fn is_mode(&self) -> bool {
        self.0[TIME].depends_on_t()
    }
}

pub(super) fn count_modes(terms: &[Dyad]) -> usize {
    terms.iter().filter(|term| term.is_mode()).count()
}

/// Merges on one side and then on the other, until nothing changes.
pub(super) fn merge_fully(mut terms: Vec<Dyad>, first: usize) -> Vec<Dyad> {
    loop {
        let before = terms.len();
        terms = merge(merge(terms, first), 1 - first);
        if terms.len() == before || terms.len() < 2 {
            return terms;
        }
    }
}

/// Adds up the terms whose factors on this `side` are proportional, and drops those that vanish.
fn merge(terms: Vec<Dyad>, side: usize) -> Vec<Dyad> {
    let mut groups: Vec<(Shape, Dyad)> = Vec::new();
    for term in terms {
        let term = term.without_parameters_on(side);
        let shape = Shape::of(&term.0[side]);
        if shape.scale == 0.0 {
            continue;
        }
        match groups
            .iter_mut()
            .find(|(leader, _)| leader.key == shape.key)
        {
            Some((leader, Dyad(sum))) => {
                sum[1 - side] = &sum[1 - side] + shape.scale / leader.scale * &term.0[1 - side];
            }
            None => groups.push((shape, term)),
        }
    }
    groups.into_iter().map(|(_, term)| term).collect()
}
