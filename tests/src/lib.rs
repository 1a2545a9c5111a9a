//! What the tests and the benchmarks share.

pub mod build;
pub mod problems;
pub mod reference;
pub mod sweep;
pub mod work;
