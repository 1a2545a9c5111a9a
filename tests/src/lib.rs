//! What the tests and the benchmarks share.

pub mod problems;
pub mod reference;
pub mod work;
