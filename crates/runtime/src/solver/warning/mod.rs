//! Reasons to doubt a result, and what each says.

mod kinds;
mod wording;

pub use kinds::Warning;
