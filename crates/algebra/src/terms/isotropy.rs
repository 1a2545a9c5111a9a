//! From components back to index notation.
//!
//! A sum that no rotation changes is a combination of contractions. Those with the same factors and
//! numbers of derivatives are few, so linear algebra finds the combination.

use num_traits::Signed;

use crate::sorting;
use crate::terms::contraction::{Contraction, Edge, End};
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, whole};
use crate::terms::span::Span;
use crate::terms::sum::Sum;

/// The search gives up on a term whose derivatives pair up in more ways than this.
const MOST_PAIRINGS: usize = 20_000;

impl Sum {
    /// The sum in index notation, if it has components in these `dimensions` and no direction of its
    /// own. Components may differ from their true values by the fraction `tolerance`.
    ///
    /// Along one axis every contraction looks the same, so there only `∂²` is taken to be `Δ`.
    pub(crate) fn in_indices(&self, dimensions: Dimensions, tolerance: &Rational) -> Option<Self> {
        let names_axis = |term: &Monomial| term.contraction.ends().any(|e| e.as_axis().is_some());
        let mut parts = vec![self.filtered(|term| !names_axis(term))];

        let dimensions = dimensions.axes().map_or(Dimensions::One, |_| dimensions);
        let components = self.filtered(names_axis).restricted(dimensions);
        let with_shape =
            |(term, value): (&Monomial, _)| (with_edges(term, &[]), (term.clone(), value));
        for (shape, terms) in sorting::grouped(components.terms().map(with_shape).collect()) {
            let ends = terms[0].0.contraction.ends();
            let mut ends: Vec<End> = ends.filter(|&end| end <= End::SOLUTION).collect();
            if dimensions == Dimensions::One {
                (shape.k == 2 && shape.factors.is_empty()).then_some(())?;
                ends = vec![End::SOLUTION; 2];
            }
            let candidates = contractions(&shape, ends)?;
            parts.push(combination(
                &terms.into_iter().collect(),
                &candidates,
                dimensions,
                tolerance,
            )?);
        }
        Some(Self::combine(parts.iter().map(|part| (whole(1), part))))
    }
}

fn with_edges(term: &Monomial, edges: &[Edge]) -> Monomial {
    Monomial {
        contraction: edges.iter().copied().collect(),
        ..term.clone()
    }
}

/// In few dimensions some contractions are combinations of others. Commutators give only connected
/// ones, so those are tried first.
fn combination(
    components: &Sum,
    candidates: &[(usize, Monomial)],
    dimensions: Dimensions,
    tolerance: &Rational,
) -> Option<Sum> {
    let largest = |sum: &Sum| sum.terms().map(|(_, c)| c.abs()).max().unwrap_or_default();
    let (mut span, allowed) = (Span::default(), largest(components) * tolerance);
    candidates.iter().find_map(|(_, candidate)| {
        let candidate = Sum::from(candidate.clone());
        span.insert(&candidate.restricted(dimensions), &candidate);
        let (rest, combination) = span.reduce(components);
        (largest(&rest) <= allowed).then_some(combination)
    })
}

/// Every way to pair up the `ends` of a term, each with its number of [`pieces`].
fn contractions(shape: &Monomial, mut ends: Vec<End>) -> Option<Vec<(usize, Monomial)>> {
    sorting::sort_by(&mut ends, End::cmp);
    let (mut found, mut pending, mut tried) = (Vec::new(), vec![(ends, Vec::new())], 0);
    while let Some((ends, edges)) = pending.pop() {
        let Some((&first, others)) = ends.split_first() else {
            let term = with_edges(shape, &edges).normalised();
            found.push((pieces(&term.contraction, term.factors.len()), term));
            continue;
        };
        for (place, &other) in others.iter().enumerate() {
            // Edges come in rising order, so that each pairing is made once.
            let is_new = place == 0 || others[place - 1] != other;
            if is_new && edges.last().is_none_or(|last| *last <= [first, other]) {
                let rest = [&others[..place], &others[place + 1..]].concat();
                pending.push((rest, [&edges[..], &[[first, other]]].concat()));
            }
        }
        tried += 1;
        if tried > MOST_PAIRINGS {
            return None;
        }
    }
    Some(sorting::distinct(found))
}

/// The groups of factors that no edge joins, and one more for each `Δ` on the solution.
fn pieces(contraction: &Contraction, factors: usize) -> usize {
    let (mut group, mut laplacians): (Vec<usize>, _) = ((0..factors).collect(), 0);
    for edge in contraction.edges() {
        match edge.map(End::position) {
            [Some(a), Some(b)] => {
                let (from, to) = (group[a], group[b]);
                (group.iter_mut().filter(|own| **own == from)).for_each(|own| *own = to);
            }
            [None, None] => laplacians += 1,
            _ => {}
        }
    }
    sorting::distinct(group).len() + laplacians
}
