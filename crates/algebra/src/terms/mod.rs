//! Exact numbers, the functions of x that a step reads, and sums of terms in them.

pub(crate) mod atom;
mod canonical;
pub(crate) mod contraction;
pub(crate) mod dimensions;
pub(crate) mod elementary;
pub(crate) mod generators;
mod isotropy;
pub(crate) mod kernel;
pub(crate) mod leibniz;
pub(crate) mod monomial;
pub(crate) mod operator;
pub(crate) mod rational;
pub(crate) mod reflection;
pub(crate) mod span;
pub(crate) mod sum;
pub(crate) mod taylor;
pub(crate) mod words;
