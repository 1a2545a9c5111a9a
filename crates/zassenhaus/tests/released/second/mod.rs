//! What the second release, commit 5c8d080, added to the first.

mod checkpoints;
mod flags;
mod problems;
mod results;
