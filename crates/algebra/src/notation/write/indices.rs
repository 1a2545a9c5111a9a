//! Gives each edge of a contraction its letter.

use crate::notation::spelling::{AXES, INDICES};
use crate::notation::write::style::Style;
use crate::sorting;
use crate::terms::contraction::{Edge, End};
use crate::terms::monomial::Monomial;

/// The edges of one term. Those at the solution get the first letters, so terms can share a `⟨…⟩`.
pub(crate) struct Indices(Vec<(Edge, char)>);

impl Indices {
    /// The letters for a formula, where a factor's own loops are written `Δ` and need none.
    pub(super) fn printed(term: &Monomial) -> Self {
        Self::new(term, |[a, b]| {
            a == b && a.position().is_some() && a.as_time().is_none()
        })
    }

    /// A letter for every edge.
    pub(crate) fn of(term: &Monomial) -> Self {
        Self::new(term, |_| false)
    }

    fn new(term: &Monomial, is_laplacian: impl Fn(Edge) -> bool) -> Self {
        let mut edges = term.contraction.edges().to_vec();
        sorting::sort_by_key(&mut edges, |edge| {
            (edge[1] != End::SOLUTION, edge[0] == End::SOLUTION)
        });
        let mut letters = INDICES.chars();
        let lettered = |edge: Edge| match edge[1].as_axis() {
            Some(axis) => (edge, AXES[axis]),
            None if is_laplacian(edge) => (edge, 'Δ'),
            None => (edge, letters.next().unwrap_or('?')),
        };
        Self(edges.into_iter().map(lettered).collect())
    }

    /// One letter for each derivative at `end`.
    pub(crate) fn word(&self, end: End) -> String {
        let ends = (self.0.iter()).flat_map(|&(edge, letter)| edge.map(|own| (own, letter)));
        let here = ends.filter(|&(own, letter)| own == end && letter != 'Δ');
        here.map(|(_, letter)| letter).collect()
    }

    /// The signs of the derivatives at `end`, such as `∂_{jk} Δ` or `∂_x² ∂_y`.
    pub(super) fn derivatives(&self, end: End, style: Style) -> String {
        let word = self.word(end);
        let loops = self.0.iter().filter(|(edge, _)| *edge == [end; 2]).count();
        let laplacian = style.power(style.pick(["lap", "Δ", r"\Delta"]), loops as i32);
        let along = |axis: char| {
            let sign = match style {
                Style::Ascii => format!("d{axis}"),
                _ => style.subscripted(style.pick(["d", "∂", r"\partial"]), &axis.to_string()),
            };
            style.power(&sign, word.matches(axis).count() as i32)
        };
        let summed = match word.replace(AXES, "") {
            letters if letters.is_empty() || end == End::SOLUTION => String::new(),
            letters => style.subscripted(style.pick(["d", "∂", r"\partial"]), &letters),
        };
        let signs = AXES.map(along).into_iter().chain([summed, laplacian]);
        let signs: Vec<String> = signs.filter(|sign| !sign.is_empty()).collect();
        signs.join(" ")
    }
}
