//! One time step, as a product of exponentials.

use crate::atom::Atoms;
use crate::derivation::Derivation;
use crate::error::Error;
use crate::layout::Layout;
use crate::order::Order;
use crate::rounding::Rounding;
use crate::sum::Sum;

/// A time-stepping scheme: the exponents of one step, with exact coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub(crate) claim: Claim,
    pub(crate) atoms: Atoms,
    /// Every exponent, the first to act first, with halves multiplied in.
    pub(crate) stages: Vec<Sum>,
    /// Present if the scheme was read from rounded decimals.
    pub(crate) rounding: Option<Rounding>,
}

/// What a scheme says of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Claim {
    pub(crate) name: String,
    pub(crate) order: u32,
    pub(crate) semiclassical: bool,
}

impl Scheme {
    /// Derives the scheme of this order and layout, in nested integrals and with nothing dropped.
    /// [`Derivation`] has the other choices.
    pub fn derive(order: Order, layout: Layout) -> Result<Self, Error> {
        Derivation::new(order).layout(layout).scheme()
    }

    pub(crate) fn new(claim: Claim, atoms: &Atoms, mut stages: Vec<Sum>) -> Self {
        stages.retain(|stage| !stage.is_zero());
        let (atoms, stages) = atoms.canonical(&stages);
        Self {
            claim,
            atoms,
            stages,
            rounding: None,
        }
    }

    /// The scheme's name, such as `mz6`.
    pub fn name(&self) -> &str {
        &self.claim.name
    }

    /// The order that the scheme claims.
    pub fn order(&self) -> u32 {
        self.claim.order
    }

    /// Whether the order is claimed only under the paper's scaling `h = O(ε^σ)`, `σ ≤ 1`.
    pub fn is_semiclassical(&self) -> bool {
        self.claim.semiclassical
    }
}
