//! Lie algebras, and the recursion that takes logarithms in them.

pub(crate) mod bch;
pub(crate) mod flow;
pub(crate) mod free;
pub(crate) mod lyndon;
pub(crate) mod series;
pub(crate) mod weyl;
