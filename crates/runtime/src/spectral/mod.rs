//! A Hamiltonian that stands still: its eigenstates, and its exact flow.

mod bessel;
mod eigenbasis;
mod eigenstates;
mod energies;
mod exact;
mod hamiltonian;

pub(crate) use eigenbasis::Eigenbasis;
pub use eigenstates::Eigenstates;
pub(crate) use energies::Energies;
pub(crate) use exact::{Exact, ExactMethod};
pub(crate) use hamiltonian::Kinetic;
