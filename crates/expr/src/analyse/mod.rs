//! Finds what sampling would miss.
//!
//! `bounds` on each `interval` drive a `search`. It serves to `scan` for each `switch`, which gives
//! the worst `kink` in space, and with each `pulse` the `marks` in time. It also checks the
//! `coverage` of tables.

mod bounds;
mod coverage;
mod impulse;
mod interval;
mod kink;
mod marks;
mod pulse;
mod scan;
mod search;
mod switch;

pub(super) use interval::Interval;
pub use interval::Region;
pub use kink::Kink;
pub(super) use kink::locate;
pub use marks::TimeMarks;
pub(super) use scan::Scanner;
#[cfg(test)]
pub(super) use search::Restriction;
pub(super) use search::Search;
pub(super) use switch::{Switch, switches};
