//! Eigenvalues and eigenvectors of Hermitian matrices and operators. These know no problems.
//!
//! This crate is a part of `zassenhaus-runtime`, and promises nothing to other users.

#![allow(
    missing_docs,
    reason = "its items are public only to reach the crates above"
)]

mod canonical;
mod davidson;
pub mod dense;
pub mod lowest;
pub mod minres;
pub mod operator;
pub mod preconditioner;
mod progress;
mod scalar;
mod subspace;
#[cfg(test)]
mod tests;
