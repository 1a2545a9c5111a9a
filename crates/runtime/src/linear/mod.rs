//! Eigenvalues and eigenvectors of Hermitian matrices and operators. These know no problems.

mod canonical;
mod davidson;
pub(crate) mod dense;
pub(crate) mod lowest;
pub(crate) mod minres;
pub(crate) mod operator;
pub(crate) mod preconditioner;
mod progress;
mod scalar;
pub(crate) mod small;
mod subspace;
#[cfg(test)]
mod tests;
