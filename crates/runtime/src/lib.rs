//! Propagates the Schrödinger equation with Magnus–Zassenhaus splittings.

#[allow(dead_code)]
mod elementary;
#[allow(dead_code)]
mod expr;
mod fingerprint;
mod simd;
mod spline;
mod table;

pub use expr::{Expr, ExprError, Potential, Scope};
pub use table::{Interpolation, Outside, Table, TableError};
