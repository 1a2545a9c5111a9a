//! Schemes and operators as text, LaTeX and JSON. `docs/notation.md` describes the formats.
//!
//! Reading goes from [`token`]s through the [`grammar`] to a tree, which [`evaluate`] turns into a
//! sum under the watch of [`arithmetic`]. Writing spells each [`formula`] in a [`style`].

mod arithmetic;
mod bounded;
mod evaluate;
mod fault;
mod formula;
mod grammar;
mod header;
mod integrals;
mod legend;
mod limits;
mod number;
mod outline;
mod read_json;
mod read_operator;
mod read_text;
mod size;
mod style;
#[cfg(test)]
mod tests;
mod token;
mod write_json;
mod write_latex;
mod write_text;

pub(crate) use read_operator::read as read_operator;
pub(crate) use write_json::{JsonTerm, JsonWriter};
pub(crate) use write_latex::operator as operator_latex;
pub(crate) use write_text::operator as operator_text;

use crate::error::Error;
use crate::rounding::Rounding;
use crate::scheme::Scheme;

impl Scheme {
    /// Reads a scheme from text or JSON, whichever `source` is.
    ///
    /// ```
    /// let strang = zassenhaus_algebra::Scheme::parse(
    ///     "order = 2
    ///      T = i h eps dx^2
    ///      step = exp(T/2) exp(-i h/eps V(1/2)) exp(T/2)",
    /// )?;
    /// assert_eq!(strang.order(), 2);
    /// # Ok::<(), zassenhaus_algebra::Error>(())
    /// ```
    pub fn parse(source: &str) -> Result<Self, Error> {
        let source = admitted(source)?;
        let is_json = source.trim_start().starts_with('{');
        Rounding::read(
            source,
            if is_json {
                read_json::read
            } else {
                read_text::read
            },
        )
    }

    /// The scheme in the text format, with sizes and costs as comments.
    ///
    /// [`Scheme::parse`] reads it back as the same scheme.
    pub fn text(&self) -> String {
        write_text::scheme(self)
    }

    /// A complete LaTeX document that shows the scheme. It needs only `amsmath`.
    pub fn latex(&self) -> String {
        write_latex::scheme(self)
    }

    /// The scheme as JSON, with every exponential listed, the first to act first.
    ///
    /// [`Scheme::parse`] reads it back as the same scheme.
    pub fn json(&self) -> String {
        write_json::scheme(self)
    }
}

/// The source without its byte-order mark, if it is not too long.
fn admitted(source: &str) -> Result<&str, Error> {
    let source = source.strip_prefix('\u{feff}').unwrap_or(source);
    if source.len() > limits::SOURCE_BYTES {
        let message = format!(
            "the text is past the limit of {} MiB",
            limits::SOURCE_BYTES >> 20
        );
        return Err(fault::Fault::new(source, message).within(source));
    }
    Ok(source)
}
