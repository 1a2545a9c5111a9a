//! NumPy's `.npy` files: arrays in and out, and an array that grows along its first axis.

mod error;
mod read;
#[cfg(feature = "write")]
mod rows;
#[cfg(feature = "write")]
mod write;

pub use error::tuple;
pub use read::{Array, read};
#[cfg(feature = "write")]
pub use {rows::RowWriter, write::write};
