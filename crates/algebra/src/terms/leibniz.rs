//! The product rule for terms that carry a contraction.

use smallvec::SmallVec;

use crate::terms::contraction::{Contraction, Edges, End, Sharing, sharings};
use crate::terms::kernel::Powers;
use crate::terms::monomial::{Factor, Factors, Monomial, Product};
use crate::terms::rational::{Integer, ratio};
use crate::terms::sum::{Accumulator, Sum};

impl Sum {
    /// The derivative of every coefficient function along an axis or a free index.
    pub(crate) fn derivative_along(&self, direction: End) -> Self {
        let mut total = Accumulator::default();
        for (term, value) in self.numerators() {
            for position in 0..term.factors.len() {
                let mut term = term.clone();
                term.factors[position] = term.factors[position].differentiated();
                let edge = [End::factor(position), direction];
                term.contraction = term.contraction.shifted(0).chain([edge]).collect();
                total.add(term.normalised(), value.clone());
            }
        }
        total.over(self.denominator().clone())
    }

    /// Moves one `∂` from the solution to the coefficient, where all terms have the same order `k`.
    /// In one dimension `f ∂^k` becomes `f' ∂^(k−1)`. In more, the coefficient is a symmetric tensor
    /// of rank `k`, and this is its divergence.
    pub(crate) fn divergence<P: Product>(&self) -> Self {
        if !self.is_contracted() {
            return self.dx::<P>().mapped(|term| Monomial {
                k: term.k - 1,
                ..term.clone()
            });
        }
        let mut total = Accumulator::default();
        for (term, value) in self.numerators() {
            let edges = term.contraction.edges();
            let ends = (0..edges.len()).flat_map(|edge| [(edge, 0), (edge, 1)]);
            for (edge, side) in ends.filter(|&(edge, side)| edges[edge][side] == End::SOLUTION) {
                for position in 0..term.factors.len() {
                    let (mut moved, mut edges) = (term.clone(), Edges::from_slice(edges));
                    edges[edge][side] = End::factor(position);
                    moved.k -= 1;
                    moved.factors[position] = moved.factors[position].differentiated();
                    moved.contraction = edges.into_iter().collect();
                    P::normalise(&mut moved);
                    total.add(moved, value.clone());
                }
            }
        }
        let rank = self.operator_order() as i64;
        (total.over(self.denominator().clone())).scaled(ratio(1, rank))
    }
}

impl Accumulator {
    /// Adds the products of `left` and `right` in which `a` of the left one's `∂` have moved onto the
    /// right one's factors, and `b` the other way, with `weight(a, b)` for each way to choose them.
    pub(crate) fn add_exchanges<P: Product>(
        &mut self,
        left: &Sum,
        right: &Sum,
        weight: impl Fn(usize, usize) -> i32,
    ) {
        // A term's moves depend only on the number of the other's factors.
        let same_length =
            |a: &&(Monomial, _), b: &&(Monomial, _)| a.0.factors.len() == b.0.factors.len();
        let (left, right) = (by_length(left), by_length(right));
        for fs in left.chunk_by(same_length) {
            for gs in right.chunk_by(same_length) {
                let (m, n) = (fs[0].0.factors.len(), gs[0].0.factors.len());
                let all_g_moves: Vec<_> = gs.iter().map(|(g, _)| moves(g, m, 0..m)).collect();
                for (f, f_value) in fs {
                    let f_moves = moves(f, 0, m..m + n);
                    for ((g, g_value), g_moves) in gs.iter().zip(&all_g_moves) {
                        let value = f_value * g_value;
                        let value = if f.i && g.i { -value } else { value };
                        for (a, onto_g) in &f_moves {
                            for (b, onto_f) in g_moves.iter().filter(|(b, _)| weight(*a, *b) != 0) {
                                let value = &value * &onto_g.ways * &onto_f.ways * weight(*a, *b);
                                self.add_exchange::<P>([f, g], [onto_f, onto_g], a + b, &value);
                            }
                        }
                    }
                }
            }
        }
    }

    fn add_exchange<P: Product>(
        &mut self,
        [f, g]: [&Monomial; 2],
        [onto_f, onto_g]: [&Sharing; 2],
        moved: usize,
        value: &Integer,
    ) {
        let differentiated = |term: &Monomial, sharing: &Sharing| -> Factors {
            let more = |(f, &n): (&Factor, &u8)| Factor::new(f.atom(), f.dx() + usize::from(n));
            term.factors.iter().zip(&sharing.taken).map(more).collect()
        };
        let (left, right) = (differentiated(f, onto_f), differentiated(g, onto_g));
        let edges: Edges = onto_f.edges.iter().chain(&onto_g.edges).copied().collect();
        P::contract(&left, &right, &edges, |factors, contraction| {
            let term = f.scalar_times(g, moved as u16, factors, contraction);
            self.add(term, value.clone());
        });
    }
}

/// The terms, by their number of factors.
fn by_length(sum: &Sum) -> Vec<&(Monomial, Integer)> {
    let mut terms: Vec<_> = sum.numerators().iter().collect();
    terms.sort_by_key(|(term, _)| term.factors.len());
    terms
}

/// Every way for some of a term's `∂` to move onto the factors at `others`, with how many move.
/// The term's own factors start at `offset`.
fn moves(term: &Monomial, offset: usize, others: std::ops::Range<usize>) -> Vec<(usize, Sharing)> {
    let edges: Edges = term.contraction.shifted(offset).collect();
    let targets: SmallVec<[End; 16]> = others.map(End::factor).chain([End::SOLUTION]).collect();
    let counted = |sharing: Sharing| {
        let stayed = sharing.taken[targets.len() - 1];
        (usize::from(term.k) - usize::from(stayed), sharing)
    };
    let all = sharings(&edges, End::SOLUTION, &targets);
    all.into_iter().map(counted).collect()
}

/// The derivatives of a lone integral, shared among its times. Each outcome has the orders at each
/// time, the edges, and its number of ways. The orders start from those `inside` the integral.
pub(crate) fn under_the_integral(
    term: &Monomial,
    inside: &Powers,
) -> impl Iterator<Item = (Powers, Contraction, Integer)> {
    let (whole, is_contracted) = (End::factor(0), !term.contraction.is_empty());
    let along_x = vec![[whole, End::axis(0)]; term.factors[0].dx()];
    let edges = if is_contracted {
        term.contraction.edges()
    } else {
        &along_x
    };
    let times: Vec<End> = (0..inside.len()).map(|time| End::time(0, time)).collect();
    sharings(edges, whole, &times)
        .into_iter()
        .map(move |sharing| {
            let orders = inside.iter().zip(&sharing.taken).map(|(a, b)| a + b);
            let edges = sharing.edges.into_iter().filter(|_| is_contracted);
            (orders.collect(), edges.collect(), sharing.ways)
        })
}
