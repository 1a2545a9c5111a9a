//! The two operators from which every exponent is built.

use crate::terms::contraction::End;
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::{Factor, Monomial};
use crate::terms::rational::whole;
use crate::terms::sum::Sum;

/// `i h ε Δ`.
pub(crate) fn kinetic_in(dimensions: Dimensions) -> Sum {
    let in_any = Sum::from(Monomial {
        k: 2,
        h: 1,
        eps: 1,
        i: true,
        contraction: [[End::SOLUTION; 2]].into_iter().collect(),
        ..Monomial::default()
    });
    in_any.restricted(dimensions)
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
