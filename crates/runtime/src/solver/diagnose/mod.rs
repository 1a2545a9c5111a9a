//! Watches for the ways in which a run can be wrong while its norm stays perfect.

mod absorption;
mod advice;
mod aliasing;
mod findings;
mod initial;
mod jumps;
mod limits;
mod lines;
mod monitor;
mod peak;
mod potential;
mod resolution;
mod returns;
mod verdict;

pub(crate) use advice::advice;
pub(crate) use findings::{Findings, Trouble};
pub(crate) use limits::{LimitShares, Limits};
pub(crate) use monitor::{Monitor, rings};
pub(crate) use potential::{PotentialCheck, ringing_splines};
pub(crate) use verdict::{Demand, Verdict, loosened_for};
