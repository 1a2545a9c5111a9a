//! The two operators from which every exponent is built.

use super::monomial::{Factor, Factors, Monomial};
use super::rational::whole;
use super::sum::Sum;

/// `i h ε ∂²`.
pub(crate) fn kinetic() -> Sum {
    Sum::from(Monomial {
        k: 2,
        h: 1,
        eps: 1,
        i: true,
        factors: Factors::new(),
    })
}

/// `−(i/ε) h^h f`.
pub(crate) fn potential(f: Factor, h: i16) -> Sum {
    let monomial = Monomial {
        h,
        eps: -1,
        i: true,
        ..Monomial::of(f)
    };
    Sum::from(monomial).scaled(whole(-1))
}
