//! Holds the libraries to version 0.1.0: its public items, and what it generated and stored.
//!
//! This is a program that a user could have written against that version. When it fails to compile
//! or to pass, mend the library and leave the test alone.
//!
//! The modules here are for the first release, commit fdf63c2. `second` has what the next one added.

mod algebra;
mod cases;
mod checkpoints;
mod expressions;
mod files;
mod second;
mod solver;
mod steppers;
mod traits;
