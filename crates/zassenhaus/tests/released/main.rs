//! Holds the command to version 0.1.0: its flags, and the files that it read and stored.
//!
//! When one of these fails, mend the command and leave the test alone.
//!
//! The modules here are for the first release, commit fdf63c2. `second` has what the next one added.

#![cfg(feature = "cli")]

#[allow(dead_code, reason = "the other commands' tests use the rest")]
#[path = "../commands/folder.rs"]
mod folder;

mod flags;
mod runs;
mod second;
