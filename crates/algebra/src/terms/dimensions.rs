//! The number of dimensions for which a formula is written, and the ways between them.

use std::fmt;

use crate::terms::contraction::{Contraction, End};
use crate::terms::monomial::Monomial;
use crate::terms::rational::shares;
use crate::terms::sum::{Accumulator, Sum};

/// The space that a scheme or a formula is written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Dimensions {
    /// The axis x.
    #[default]
    One,
    /// The axes x and y, in components.
    Two,
    /// The axes x, y and z, in components.
    Three,
    /// Any number of axes, in index notation.
    Any,
}

impl Dimensions {
    /// The number of axes, if it is fixed.
    pub fn axes(self) -> Option<usize> {
        (self != Self::Any).then_some(self as usize + 1)
    }

    /// The dimensions that a scheme file spells so.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let all = [Self::One, Self::Two, Self::Three, Self::Any];
        all.into_iter().find(|own| own.to_string() == name)
    }

    /// As in "holds in two dimensions".
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::One => "one dimension",
            Self::Two => "two dimensions",
            Self::Three => "three dimensions",
            Self::Any => "any dimension",
        }
    }
}

/// `1`, `2`, `3` or `any`.
impl fmt::Display for Dimensions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.axes() {
            Some(axes) => axes.fmt(f),
            None => f.pad("any"),
        }
    }
}

impl Sum {
    /// A bound on the number of terms in components along this many `axes`.
    pub(crate) fn count_components(&self, axes: usize) -> usize {
        let of_term = |term: &Monomial| {
            let equal_edges = term.contraction.edges().chunk_by(|a, b| a == b);
            let summed = equal_edges.filter(|equal| equal[0][1] <= End::SOLUTION);
            (summed.map(|equal| shares(equal.len(), axes - 1))).fold(1, usize::saturating_mul)
        };
        self.monomials().map(of_term).fold(0, usize::saturating_add)
    }

    /// What a sum that was written for these `dimensions` or more becomes in them.
    /// Nothing depends on the axes that are left out.
    pub(crate) fn restricted(&self, dimensions: Dimensions) -> Self {
        let Some(axes) = dimensions.axes().filter(|_| self.is_contracted()) else {
            return self.clone();
        };
        let is_left_out = |end: End| end.as_axis() >= Some(axes);
        let mut sum = self.filtered(|term| !term.contraction.ends().any(is_left_out));
        if dimensions == Dimensions::One {
            return sum.mapped(|term| Monomial {
                contraction: Contraction::default(),
                ..term.clone()
            });
        }
        // One index at a time, so that like terms merge before they multiply.
        while sum.monomials().any(|term| summed_edge(term).is_some()) {
            let mut total = Accumulator::default();
            for (term, value) in sum.numerators() {
                match summed_edge(term) {
                    None => total.add(term.clone(), value.clone()),
                    Some(edge) => (0..axes)
                        .for_each(|axis| total.add(component(term, edge, axis), value.clone())),
                }
            }
            sum = total.over(sum.denominator().clone());
        }
        sum
    }
}

/// The first edge that stands for a sum over the axes.
fn summed_edge(term: &Monomial) -> Option<usize> {
    (term.contraction.edges().iter()).position(|edge| edge[1] <= End::SOLUTION)
}

/// The term with one of its indices set to `axis`.
fn component(term: &Monomial, edge: usize, axis: usize) -> Monomial {
    let mut edges = term.contraction.edges().to_vec();
    let ends = edges.swap_remove(edge);
    edges.extend(ends.map(|end| [end, End::axis(axis)]));
    let contraction = edges.into_iter().collect();
    Monomial {
        contraction,
        ..term.clone()
    }
    .normalised()
}
