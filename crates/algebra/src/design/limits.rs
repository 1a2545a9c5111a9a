//! The sizes past which an ansatz is refused. `docs/design.md` lists them.

use crate::error::Error;

pub(super) const ORDER: usize = 10;
pub(super) const UNKNOWNS: usize = 64;
pub(super) const STAGES: usize = 200;
/// The dimension of the Lie algebra, through the grade of the leading error.
pub(super) const COMMUTATORS: usize = 600;
/// The powers of `h` that a term may lack, as a finite difference does.
pub(super) const MISSING_POWERS: usize = 8;
/// The terms of one stage, once it is expanded about the midpoint.
pub(super) const TERMS: usize = 200_000;
/// The terms of the polynomials in all stages, which the search evaluates at every step.
pub(super) const COEFFICIENT_TERMS: usize = 20_000;
/// The products of unknowns that can stand in a condition that is written out.
pub(super) const PRODUCTS: usize = 250_000;
pub(super) const STARTS: usize = 1_000_000;

pub(super) fn at_most(count: usize, limit: usize, what: &str) -> Result<(), Error> {
    if count > limit {
        return Err(Error::Ansatz(format!(
            "{what} is past the limit of {limit}"
        )));
    }
    Ok(())
}
