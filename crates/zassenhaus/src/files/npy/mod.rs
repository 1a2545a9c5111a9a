//! NumPy's `.npy` files: arrays in and out, and an array that grows along its first axis.

mod error;
mod read;
#[cfg(feature = "cli")]
mod rows;
#[cfg(feature = "cli")]
mod write;

pub(crate) use error::tuple;
pub(crate) use read::{Array, read};
#[cfg(feature = "cli")]
pub(crate) use {rows::RowWriter, write::write};
