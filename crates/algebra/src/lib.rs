//! Exact derivation and verification of Magnus–Zassenhaus splittings.

mod atom;
mod bch;
mod cost;
mod derivation;
mod error;
mod flow;
mod kernel;
mod layout;
mod layout_file;
mod lie;
mod magnus;
mod monomial;
mod named;
mod nodes;
mod notation;
#[doc(hidden)]
pub mod numeric;
mod operator;
mod order;
mod rational;
mod rounding;
mod scheme;
mod simplify;
mod sum;
mod taylor;
mod verify;
mod weyl;
mod zassenhaus;

pub use bch::Bch;
pub use cost::Cost;
pub use derivation::Derivation;
pub use error::Error;
pub use layout::{CustomLayout, Layout};
pub use operator::Operator;
pub use order::{Basis, Order};
pub use scheme::Scheme;
pub use simplify::simplify;
pub use verify::Verification;
