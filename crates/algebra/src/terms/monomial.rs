//! One term without its coefficient, and the ways in which products of functions multiply.

use smallvec::SmallVec;

use crate::terms::canonical;
use crate::terms::contraction::{Contraction, Edge, End, joined};

/// An x-derivative of one atom, packed so that monomials hash and compare quickly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Factor(u32);

impl Factor {
    const DX_BITS: u32 = 10;

    /// Readers of users' formulas must keep derivatives below this.
    pub(crate) const DX_LIMIT: usize = 1 << Self::DX_BITS;

    pub(crate) fn new(atom: usize, dx: usize) -> Self {
        debug_assert!(dx < Self::DX_LIMIT && atom < 1 << (32 - Self::DX_BITS));
        Self((atom << Self::DX_BITS | dx) as u32)
    }

    /// The index into the table of atoms.
    pub(crate) fn atom(self) -> usize {
        (self.0 >> Self::DX_BITS) as usize
    }

    pub(crate) fn dx(self) -> usize {
        self.0 as usize & (Self::DX_LIMIT - 1)
    }

    pub(crate) fn differentiated(self) -> Self {
        Self::new(self.atom(), self.dx() + 1)
    }
}

pub(crate) type Factors = SmallVec<[Factor; 6]>;

/// `i^i · h^h · ε^eps · (product of factors)`, attached to the `k`-th power of `∂`.
///
/// In more dimensions `k` and each factor's `dx` still count derivatives, and the contraction says
/// along which axes they act.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial {
    pub(crate) k: u16,
    pub(crate) h: i16,
    pub(crate) eps: i16,
    pub(crate) i: bool,
    pub(crate) factors: Factors,
    pub(crate) contraction: Contraction,
}

impl Monomial {
    pub(crate) fn of(factor: Factor) -> Self {
        Self {
            factors: [factor].into_iter().collect(),
            ..Self::default()
        }
    }

    /// The term with its factors in their one order, after some have changed.
    pub(crate) fn normalised(mut self) -> Self {
        Commuting::normalise(&mut self);
        self
    }

    /// The same derivatives of another atom, for a term with one factor.
    pub(crate) fn with_atom(&self, atom: usize) -> Self {
        let mut term = self.clone();
        term.factors[0] = Factor::new(atom, term.factors[0].dx());
        term
    }

    /// The term without its factors, and each factor alone. Their product is the term again,
    /// because an edge between two factors is cut into two that end at the same free index.
    pub(crate) fn split(&self) -> (Self, impl Iterator<Item = Self>) {
        let used = self.contraction.ends().filter_map(End::as_index).max();
        let labels = used.map_or(0, |label| label + 1)..;
        let edges_at = move |position: Option<usize>| {
            let own = |end: End| end.moved(|_| 0);
            let edges = self.contraction.edges().iter().zip(labels.clone());
            let edges = edges.filter_map(|(&[a, b], label)| match (a.position(), b.position()) {
                (first, second) if first == position && (second == first || second.is_none()) => {
                    Some([own(a), own(b)])
                }
                (first, Some(_)) if first == position => Some([own(a), End::index(label)]),
                (_, second @ Some(_)) if second == position => Some([own(b), End::index(label)]),
                _ => None,
            });
            edges.collect()
        };
        let scalar = Self {
            factors: Factors::new(),
            contraction: edges_at(None),
            ..*self
        };
        let alone = move |(position, &factor)| Self {
            contraction: edges_at(Some(position)),
            ..Self::of(factor)
        };
        (scalar, self.factors.iter().enumerate().map(alone))
    }

    /// The powers of two terms multiplied, less a sign for `i²`, with `k` lowered by `lowering`.
    pub(crate) fn scalar_times(
        &self,
        other: &Self,
        lowering: u16,
        factors: Factors,
        contraction: Contraction,
    ) -> Self {
        Self {
            k: self.k + other.k - lowering,
            h: self.h + other.h,
            eps: self.eps + other.eps,
            i: self.i != other.i,
            factors,
            contraction,
        }
    }

    /// The power of ε in the term's size, when every `∂` on the solution costs `1/ε`.
    pub(crate) fn size_in_eps(&self) -> i32 {
        i32::from(self.eps) - i32::from(self.k)
    }

    /// The order of the term under the paper's harshest scaling `h = ε`, given its size in `h`.
    ///
    /// A term of size `hⁿ/ε` has weight `n`, and each further `ε` counts as another `h`.
    pub(crate) fn semiclassical_weight(&self, size_in_h: i32) -> i32 {
        size_in_h + self.size_in_eps() + 1
    }
}

/// How two products of functions multiply.
pub(crate) trait Product: Clone + Send + Sync {
    /// Calls `emit` once for each term of the product.
    fn multiply(left: &[Factor], right: &[Factor], emit: impl FnMut(Factors));

    /// The same, where `edges` number the left factors first and then the right ones.
    fn contract(
        left: &[Factor],
        right: &[Factor],
        edges: &[Edge],
        mut emit: impl FnMut(Factors, Contraction),
    ) {
        // The positions are multiplied in place of the factors, to learn where each one goes.
        let all: Factors = left.iter().chain(right).copied().collect();
        let positions: Factors = (0..all.len()).map(|old| Factor::new(old, 0)).collect();
        let (left, right) = positions.split_at(left.len());
        Self::multiply(left, right, |order| {
            let new = |old| order.iter().take_while(|f| f.atom() != old).count();
            let edges = edges.iter().map(|edge| edge.map(|end| end.moved(new)));
            emit(
                order.iter().map(|f| all[f.atom()]).collect(),
                edges.collect(),
            );
        });
    }

    /// Restores the normal form after a factor has changed.
    fn normalise(_term: &mut Monomial) {}
}

/// Ordinary functions, kept sorted.
#[derive(Clone)]
pub(crate) struct Commuting;

impl Product for Commuting {
    fn multiply(left: &[Factor], right: &[Factor], mut emit: impl FnMut(Factors)) {
        let mut factors = Factors::from_slice(left);
        factors.extend_from_slice(right);
        factors.sort_unstable();
        emit(factors);
    }

    fn contract(
        left: &[Factor],
        right: &[Factor],
        edges: &[Edge],
        mut emit: impl FnMut(Factors, Contraction),
    ) {
        let mut factors: Factors = left.iter().chain(right).copied().collect();
        let edges = canonical::edges(&factors, &joined(edges.iter().copied()));
        factors.sort_unstable();
        emit(factors, edges.into_iter().collect());
    }

    fn normalise(term: &mut Monomial) {
        if !term.contraction.is_empty() {
            let edges = canonical::edges(&term.factors, term.contraction.edges());
            term.contraction = edges.into_iter().collect();
        }
        term.factors.sort_unstable();
    }
}

/// Integrals over ordered times, one factor for each time, the latest first.
/// A product is the sum over all ways to interleave the two sets of times.
#[derive(Clone)]
pub(crate) struct Shuffling;

impl Product for Shuffling {
    fn multiply(left: &[Factor], right: &[Factor], mut emit: impl FnMut(Factors)) {
        fn interleave(
            done: &mut Factors,
            left: &[Factor],
            right: &[Factor],
            emit: &mut impl FnMut(Factors),
        ) {
            if left.is_empty() || right.is_empty() {
                return emit(done.iter().chain(left).chain(right).copied().collect());
            }
            for (first, other) in [(left, right), (right, left)] {
                done.push(first[0]);
                interleave(done, &first[1..], other, emit);
                done.pop();
            }
        }
        interleave(&mut Factors::new(), left, right, &mut emit);
    }
}

/// Integrals over ordered times, where the left factor's time is later than all on the right.
#[derive(Clone)]
pub(crate) struct Nesting;

impl Product for Nesting {
    fn multiply(left: &[Factor], right: &[Factor], mut emit: impl FnMut(Factors)) {
        emit(left.iter().chain(right).copied().collect());
    }
}
