//! What the second release, commit 5c8d080, added to the first.
//!
//! `paths`, `signatures` and `traits` are checked by compiling. The rest use what they name.

mod algebra;
mod cases;
mod checkpoints;
mod design;
mod paths;
mod problems;
mod reports;
mod results;
mod signatures;
mod steppers;
mod support_crates;
mod traits;
