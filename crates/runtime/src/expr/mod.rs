//! The expression language of potentials and initial states. It knows no quantum mechanics.
//!
//! Each folder uses only those above it in this list.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `table` | Functions given by their samples |
//! | `formula` | What an [`Expr`] is made of, and how Rust's operators build one |
//! | `calculus` | From an expression to others: its derivatives and its separable parts |
//! | `syntax` | From text to an expression |
//! | `analyse` | What sampling would miss: jumps, kinks and short pulses |
//! | `discretise` | What a grid should see at a 0/0, at a jump and in a table |
//! | `evaluate` | From an expression to its values |

mod analyse;
mod calculus;
mod discretise;
mod error;
mod evaluate;
mod formula;
mod syntax;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use analyse::{Kink, Region, TimeMarks};
pub(crate) use calculus::Separated;
pub(crate) use discretise::{Candidate, Smoother};
pub use error::ExprError;
pub(crate) use evaluate::Tape;
pub use formula::{Expr, Potential};
pub use syntax::Scope;
pub(crate) use table::{Axis, Ringing, TableGradient};
pub use table::{Interpolation, Outside, Table, TableError};
