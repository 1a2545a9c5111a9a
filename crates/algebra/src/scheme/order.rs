//! The order of a derivation, and the basis in which time enters it.

use std::fmt;

use crate::error::Error;

/// An even order of accuracy, from 2 to [`Order::MAX`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Order(u32);

impl Order {
    /// The highest order of any derivation. Some bases and layouts stop sooner.
    pub const MAX: u32 = 22;

    /// Checks that `order` is even and within the limit.
    pub fn new(order: u32) -> Result<Self, Error> {
        if order > Self::MAX {
            Err(Error::OrderTooHigh {
                order,
                limit: Self::MAX,
                scope: "any derivation",
            })
        } else if order == 0 || !order.is_multiple_of(2) {
            Err(Error::OrderNotEven(order))
        } else {
            Ok(Self(order))
        }
    }

    /// The order as a number.
    pub fn get(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// How the potential's dependence on time is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// Nested integrals over the step, which stay accurate when `V` oscillates within it.
    #[default]
    Integrals,
    /// The first `P/2` Legendre moments of `V`, which give the shortest formulas.
    Moments,
    /// Derivatives at the midpoint of the step: a unique form, to compare two formulas.
    Taylor,
}
