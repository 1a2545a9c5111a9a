//! Finds what sampling would miss.
//!
//! `interval` arithmetic drives a `search` for each `switch` and each `pulse`, which `survey`
//! gathers, and for arguments beyond a table's `coverage`.

mod coverage;
mod interval;
mod pulse;
mod search;
mod survey;
mod switch;

pub(crate) use survey::Kink;
#[cfg(test)]
pub(super) use {
    interval::Interval,
    search::{Budget, Restriction},
    survey::TimeMarks,
};
