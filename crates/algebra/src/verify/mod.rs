//! The true order of a scheme, found by putting it into the equation.
//!
//! Nothing here uses the Magnus expansion, the BCH recursion or the Weyl bracket, so this is an
//! independent check of them.

mod algebra;
mod assessment;
mod commutators;
mod defects;
mod effective;
mod examination;
mod fit;
mod least_squares;
pub(crate) mod misprint;
mod normal;
pub(crate) mod obstruction;
mod residual;
pub(crate) mod rounding;
mod search;
#[cfg(test)]
mod tests;
pub(crate) mod verification;
