//! What goes wrong with expressions, and how numbers read in the messages.

use std::fmt;
use std::ops::Range;

/// Why an expression could not be read, defined or evaluated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ExprError {
    message: String,
    span: Option<Range<usize>>,
}

impl ExprError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span: None,
        }
    }

    pub(crate) fn at(span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span: Some(span),
        }
    }

    /// The bytes of the parsed text that are at fault, if the fault has a place. The range is
    /// empty when the text ends too soon.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

/// Shows a number with an exponent only where it helps. The precision counts significant digits,
/// and its default of twelve hides round-off.
pub(crate) struct Readable(pub f64);

impl fmt::Display for Readable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!(
            "{:.*e}",
            f.precision().unwrap_or(12).saturating_sub(1),
            self.0
        )
        .parse()
        .unwrap_or(self.0);
        let (sign, size) = (if rounded < 0.0 { "−" } else { "" }, rounded.abs());
        if size == 0.0 || (1e-4..1e9).contains(&size) {
            write!(f, "{sign}{size}")
        } else {
            write!(f, "{sign}{size:e}")
        }
    }
}
