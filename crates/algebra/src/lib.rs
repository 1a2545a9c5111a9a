//! Exact derivation and verification of Magnus–Zassenhaus splittings, for
//! `u_t = iε u_xx − (i/ε) V(x,t) u`. This crate knows no floats and no files.
//!
//! ```
//! use zassenhaus_algebra::{Layout, Order, Scheme, simplify};
//!
//! let scheme = Scheme::derive(Order::new(8)?, Layout::Paper)?;
//! assert_eq!(scheme.cost().exponentials(), 9);
//! assert_eq!(scheme.verify().order(), 8);
//! assert_eq!(Scheme::parse(&scheme.text())?, scheme);
//!
//! assert!(simplify("[<f>_2, <g>_0] - 2 <f*g'>_1")?.is_zero());
//! # Ok::<(), zassenhaus_algebra::Error>(())
//! ```
//!
//! [`Derivation`] has the other bases and the Magnus expansion itself, and [`Bch`] the
//! Baker–Campbell–Hausdorff series.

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
