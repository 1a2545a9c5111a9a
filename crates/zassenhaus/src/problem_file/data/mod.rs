//! Numbers that a problem takes from files or arrays: functions of one argument, and values on the
//! grid.

mod column_choice;
mod file;
mod profile;
mod samples;

pub(super) use file::{DataFile, SizeLimit};
pub(super) use profile::{Profile, function};
pub(super) use samples::Samples;
