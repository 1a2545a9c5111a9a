//! The lowest eigenstates of a problem, and the errors that its grid leaves in their energies.

mod errors;
mod states;

pub use states::Eigenstates;
