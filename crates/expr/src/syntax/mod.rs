//! From text to an expression: the `parser` reads each `token`, and a `scope` knows the names.

mod built_in;
mod hints;
mod parser;
mod scope;
mod token;

pub use scope::Scope;
#[cfg(test)]
pub(super) use {parser::MAX_NESTING, token::MAX_LENGTH};
