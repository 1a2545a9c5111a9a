//! The verdict on a scheme.

use super::obstruction::{HIGHEST_ORDER, Obstacle, obstruction};
use super::search::{OrderSearch, Scaling};
use crate::scheme::Rounding;
use crate::scheme::{Claim, Scheme};
use crate::terms::atom::Atoms;
use crate::terms::operator::Operator;
use crate::terms::sum::Sum;

/// Each perturbed scheme costs as much as the scheme itself, so further decimals move in groups.
const MOST_PERTURBATIONS: usize = 64;

/// What [`Scheme::verify`] found.
///
/// ```
/// use zassenhaus_algebra::{Derivation, Order};
///
/// let truncated = Derivation::new(Order::new(4)?).semiclassical(true).scheme()?;
/// let verification = truncated.verify();
/// assert!(verification.holds());
/// assert_eq!(verification.semiclassical_order(), 4);
/// assert_eq!(verification.order(), 2);
/// # Ok::<(), zassenhaus_algebra::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Verification {
    pub(crate) claim: Claim,
    order: u32,
    semiclassical_order: u32,
    defects: Operator,
    /// The significant digits of the shortest rounded decimal, if there is one.
    pub(crate) digits: Option<usize>,
    pub(crate) obstacle: Option<Obstacle>,
}

impl Verification {
    /// The highest order that is ever reported. The search stops there.
    pub const MAX_ORDER: u32 = HIGHEST_ORDER;

    /// The order `P` at fixed ε: one step has the error `O(h^(P+1))`, and no less.
    ///
    /// It is 0 for a scheme that is inconsistent or cannot be judged.
    pub fn order(&self) -> u32 {
        self.order
    }

    /// The order `P` under the paper's scaling: one step has the error `O(h^(P+1)/ε)` when
    /// `h = O(ε^σ)` and each `∂` on the solution costs `1/ε`, for every `0 < σ ≤ 1`.
    ///
    /// It is 0 when an exponent has a term larger than `1/ε`, whatever its power of `h`.
    pub fn semiclassical_order(&self) -> u32 {
        self.semiclassical_order
    }

    /// The order that the scheme claims.
    pub fn claimed(&self) -> u32 {
        self.claim.order
    }

    /// Whether the scheme has at least the order that it claims. A scheme that claims only the
    /// semiclassical order is judged by that.
    pub fn holds(&self) -> bool {
        self.judged_order() >= self.claimed()
    }

    /// The lowest-order terms of `log(scheme) − log(exact flow)` in the Taylor basis, under the
    /// scaling by which the scheme is judged. There are none when the claim holds.
    ///
    /// For a scheme that cannot be judged, these are the terms that stand in the way. For one with
    /// rounded decimals, they are rounded to six digits.
    pub fn defects(&self) -> &Operator {
        &self.defects
    }

    pub(crate) fn judged_order(&self) -> u32 {
        if self.claim.semiclassical {
            self.semiclassical_order
        } else {
            self.order
        }
    }
}

impl Scheme {
    /// Finds the scheme's true order, in exact arithmetic and for a general potential.
    ///
    /// Rounded decimals are judged to their stated digits: up to the claimed order, a term counts
    /// as zero when rounding can explain it. Past the claim, only an exact zero counts.
    ///
    /// ```
    /// use zassenhaus_algebra::{Layout, Order, Scheme};
    ///
    /// let scheme = Scheme::derive(Order::new(6)?, Layout::Gauss)?;
    /// assert_eq!(scheme.verify().order(), 6);
    /// # Ok::<(), zassenhaus_algebra::Error>(())
    /// ```
    pub fn verify(&self) -> Verification {
        let (perturbed, obstruction) = (
            self.perturbed_at_most(MOST_PERTURBATIONS),
            obstruction(self),
        );
        let mut search = OrderSearch::new(self, &perturbed, obstruction.as_ref());
        let mut verification = Verification {
            claim: self.claim.clone(),
            order: search.order(Scaling::FixedEpsilon),
            semiclassical_order: search.order(Scaling::Semiclassical),
            defects: Operator::new(&Atoms::default(), Sum::default()),
            digits: self.rounding.as_ref().map(Rounding::digits),
            obstacle: obstruction.as_ref().map(|found| found.obstacle),
        };
        if !verification.holds() {
            verification.defects = search
                .error(verification.judged_order(), self.scaling())
                .written_for(self.dimensions());
        }
        verification
    }

    /// The first terms of the local error `log(scheme) − log(exact flow)`, in the Taylor basis.
    ///
    /// For a scheme of true order `P`, they are the terms in `h^(P+1)` or, if it claims only the
    /// semiclassical order, those of size `h^(P+1)/ε` when `h = ε`. They are exact, or rounded to
    /// six digits if the scheme has rounded decimals.
    pub fn leading_error(&self) -> Operator {
        let (perturbed, obstruction) = (
            self.perturbed_at_most(MOST_PERTURBATIONS),
            obstruction(self),
        );
        let mut search = OrderSearch::new(self, &perturbed, obstruction.as_ref());
        let order = search.order(self.scaling());
        search
            .error(order, self.scaling())
            .written_for(self.dimensions())
    }

    fn scaling(&self) -> Scaling {
        if self.is_semiclassical() {
            Scaling::Semiclassical
        } else {
            Scaling::FixedEpsilon
        }
    }
}
