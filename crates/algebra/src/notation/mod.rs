//! Schemes, layouts and operators as text, LaTeX and JSON. `docs/notation.md` describes the formats.

pub(crate) mod read;
mod spelling;
#[cfg(test)]
mod tests;
pub(crate) mod write;
