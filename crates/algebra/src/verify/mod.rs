//! The true order of a scheme, found by putting it into the equation.
//!
//! Nothing here uses the Magnus expansion, the BCH recursion or the Weyl bracket, so this is an
//! independent check of them.

mod normal;
pub(crate) mod obstruction;
mod residual;
mod search;
#[cfg(test)]
mod tests;
pub(crate) mod verification;
