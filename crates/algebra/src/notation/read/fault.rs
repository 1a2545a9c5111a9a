//! A complaint about one place in the source.

use std::borrow::Cow;

use nom::Offset;
use nom::error::{ErrorKind, ParseError};
use zassenhaus_diagnostics::{Excerpt, visible};

use super::limits;
use crate::error::Error;

#[derive(Debug)]
pub(super) struct Fault<'a> {
    /// A slice of the source that starts at the place.
    at: &'a str,
    message: Cow<'static, str>,
}

impl<'a> Fault<'a> {
    pub(super) fn new(at: &'a str, message: impl Into<Cow<'static, str>>) -> Self {
        let message = message.into();
        Self { at, message }
    }

    pub(super) fn into_message(self) -> String {
        self.message.into_owned()
    }

    /// The error with its line, column and excerpt.
    pub(super) fn within(self, source: &str) -> Error {
        let start = source.offset(self.at);
        let excerpt = Excerpt::new(source, start..start);
        Error::Notation {
            line: excerpt.line(),
            column: excerpt.column(),
            message: visible(&self.message).to_string(),
            excerpt: excerpt.to_string(),
        }
    }
}

impl<'a> From<(&'a str, String)> for Fault<'a> {
    fn from((at, message): (&'a str, String)) -> Self {
        Self::new(at, message)
    }
}

impl<'a> ParseError<&'a str> for Fault<'a> {
    fn from_error_kind(at: &'a str, _: ErrorKind) -> Self {
        Self::new(at, "unexpected text")
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'a> From<nom::Err<Self>> for Fault<'a> {
    fn from(error: nom::Err<Self>) -> Self {
        match error {
            nom::Err::Error(fault) | nom::Err::Failure(fault) => fault,
            nom::Err::Incomplete(_) => unreachable!("no parser is streaming"),
        }
    }
}

/// Gives a place to the complaints of code that does not see the source.
pub(super) trait Locate<T> {
    fn at(self, place: &str) -> Result<T, Fault<'_>>;
}

impl<T> Locate<T> for Result<T, String> {
    fn at(self, place: &str) -> Result<T, Fault<'_>> {
        self.map_err(|message| Fault::new(place, message))
    }
}

/// The source without its byte-order mark, if it is not too long.
pub(super) fn admitted(source: &str) -> Result<&str, Error> {
    let source = source.strip_prefix('\u{feff}').unwrap_or(source);
    if source.len() > limits::SOURCE_BYTES {
        let message = format!(
            "the text is past the limit of {} MiB",
            limits::SOURCE_BYTES >> 20
        );
        return Err(Fault::new(source, message).within(source));
    }
    Ok(source)
}
