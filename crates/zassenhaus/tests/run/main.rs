//! `zassenhaus run`, from the command line to the files that it leaves.

#![cfg(feature = "cli")]

#[allow(dead_code, reason = "the other commands' tests use the rest")]
#[path = "../commands/folder.rs"]
mod folder;

mod checkpoints;
mod failures;
mod oscillator;
mod outputs;
#[cfg(unix)]
mod signals;
