//! The binary, driven as a user would drive it.

mod algebra;
mod derive;
mod folder;
mod help;
mod verify;
