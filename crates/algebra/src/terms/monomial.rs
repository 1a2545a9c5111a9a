//! One term without its coefficient, and the ways in which products of functions multiply.

use smallvec::SmallVec;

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
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial {
    pub(crate) k: u16,
    pub(crate) h: i16,
    pub(crate) eps: i16,
    pub(crate) i: bool,
    pub(crate) factors: Factors,
}

impl Monomial {
    pub(crate) fn of(factor: Factor) -> Self {
        Self {
            factors: [factor].into_iter().collect(),
            ..Self::default()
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

    /// Restores the normal form after a factor has changed.
    fn normalise(_factors: &mut Factors) {}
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

    fn normalise(factors: &mut Factors) {
        factors.sort_unstable();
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
