//! The names that a problem's expressions may use.

pub(super) mod constants;
pub(super) mod synonyms;
pub(super) mod tables;
