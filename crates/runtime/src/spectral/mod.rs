//! A Hamiltonian that stands still: its eigenstates, and its exact flow.

mod bessel;
mod eigenstates;
mod exact;
mod hamiltonian;

pub use eigenstates::Eigenstates;
pub(crate) use exact::{Exact, ExactMethod};
pub(crate) use hamiltonian::{Kinetic, spectral_bounds};
