//! A complaint about one place in the source.

use std::borrow::Cow;

use nom::Offset;
use nom::error::{ErrorKind, ParseError};

use super::limits;
use crate::error::Error;
use crate::notation::spelling::width;

/// The characters shown on each side of the caret.
const CONTEXT: usize = 48;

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

    /// The error with its line, column and excerpt.
    pub(super) fn within(self, source: &str) -> Error {
        let (before, after) = source.split_at(source.offset(self.at));
        let line_ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = after.split(['\n', '\r']).next().unwrap_or_default();

        let left: String = shortened(before.chars().rev()).into_iter().rev().collect();
        let right: String = shortened(after.chars()).into_iter().collect();
        let indent = " ".repeat(width(&left));
        Error::Notation {
            line: line_ends + 1,
            column: before.chars().count() + 1,
            message: self.message.chars().map(printable).collect(),
            excerpt: format!("  {left}{right}\n  {indent}^"),
        }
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

fn shortened(mut characters: impl Iterator<Item = char>) -> Vec<char> {
    let mut kept: Vec<char> = characters.by_ref().take(CONTEXT).map(printable).collect();
    kept.extend(characters.next().map(|_| '…'));
    kept
}

fn printable(c: char) -> char {
    if c.is_control() { ' ' } else { c }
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
