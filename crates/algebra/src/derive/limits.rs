//! The highest orders that are derived: what takes minutes rather than hours.

use crate::derive::layout::Corrections;
use crate::scheme::order::{Basis, Order};
use crate::terms::dimensions::Dimensions;

/// The limit, and the words for what it applies to.
pub(super) fn highest_order(
    basis: Basis,
    corrections: Corrections,
    dimensions: Dimensions,
) -> (u32, &'static str) {
    use Corrections::{BySize, Central};
    use Dimensions::{Any, One, Three, Two};

    match (dimensions, basis, corrections) {
        (One, Basis::Integrals, BySize) => {
            (14, "the integrals basis; the moments basis goes further")
        }
        (One, Basis::Integrals, Central) => (
            12,
            "this layout in the integrals basis; the moments basis goes further",
        ),
        (One, _, Central) => (18, "this layout"),
        (One, _, BySize) => (Order::MAX, "any derivation"),
        (Any, Basis::Integrals, BySize) => (
            12,
            "the integrals basis in any dimension; the moments basis goes further",
        ),
        (Any, Basis::Integrals, Central) => (
            10,
            "this layout in the integrals basis in any dimension; the moments basis goes further",
        ),
        (Any, ..) => (16, "index notation"),
        (_, Basis::Integrals, Central) => (
            8,
            "the components of this layout in the integrals basis; index notation goes further",
        ),
        (Two, Basis::Moments | Basis::Taylor, _) => (12, "components; index notation goes further"),
        (Two | Three, ..) => (10, "these components; index notation goes further"),
    }
}
