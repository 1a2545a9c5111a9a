//! Telling comments, empty rows, text and numbers apart, before the separator is known.

use super::cells::Separator;
use super::number;

const COMMENT_MARKS: [&str; 4] = ["#", "%", "!", "//"];

/// A line and its number, counted from 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

impl<'a> Line<'a> {
    /// Whether the line holds numbers, and nothing else but placeholders for them.
    pub(super) fn is_numeric(&self) -> bool {
        (self.words()).all(|word| number::is_number(word) || number::is_placeholder(word))
            && self.words().any(number::is_number)
    }

    /// Whether the line starts with something like a number, and is at least half made of such.
    pub(super) fn resembles_row(&self) -> bool {
        let numeric = self
            .words()
            .filter(|word| number::resembles_number(word))
            .count();
        self.starts_with_number() && 2 * numeric >= self.words().count()
    }

    pub(super) fn starts_with_number(&self) -> bool {
        self.words().next().is_some_and(number::resembles_number)
    }

    /// The text after the mark, if the line is a comment.
    pub(super) fn comment(&self) -> Option<&'a str> {
        // A spreadsheet saves a comment like any other cell, so it may be indented or quoted.
        let text = self.text.trim_start_matches(is_punctuation);
        let comment = COMMENT_MARKS
            .iter()
            .find_map(|mark| text.strip_prefix(mark))?;
        (!number::is_spreadsheet_error(text)).then_some(comment)
    }

    fn words(&self) -> impl Iterator<Item = &'a str> {
        self.text
            .split(is_punctuation)
            .filter(|word| !word.is_empty())
    }

    fn without_trailing_comment(self) -> Self {
        let starts_comment = |at: usize| {
            let (before, rest) = self.text.split_at(at);
            let has_words = || rest.contains(char::is_alphabetic);
            before.ends_with([' ', '\t'])
                && !number::is_spreadsheet_error(rest)
                // A bare % after a number is a percentage, which must not be dropped.
                && (rest.starts_with(['#', '!']) || rest.starts_with("//") || (rest.starts_with('%') && has_words()))
        };
        match self.text.bytes().position(|byte| b"#%!/".contains(&byte)) {
            Some(at) if starts_comment(at) => Self {
                text: &self.text[..at],
                ..self
            },
            _ => self,
        }
    }
}

fn is_punctuation(c: char) -> bool {
    matches!(c, ',' | ';' | '"') || c.is_ascii_whitespace()
}

/// The lines that hold more than separators, apart from Excel's `sep=` line.
pub(super) fn non_empty(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let lines = text
        .lines()
        .zip(1..)
        .map(|(text, number)| Line { number, text });
    lines
        .skip(declared_separator(text).map_or(0, |_| 1))
        .filter(|line| !line.text.chars().all(is_punctuation))
}

/// The lines that are neither empty nor comments.
pub(super) fn content(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    non_empty(text)
        .filter(|line| line.comment().is_none())
        .map(Line::without_trailing_comment)
}

/// The separator that a first line such as `sep=;` names.
pub(super) fn declared_separator(text: &str) -> Option<Separator> {
    let (key, value) = text
        .lines()
        .next()?
        .trim_start_matches('"')
        .split_once('=')?;
    if !key.eq_ignore_ascii_case("sep") {
        return None;
    }
    match value.bytes().next()? {
        b',' => Some(Separator::Comma),
        b';' => Some(Separator::Semicolon),
        b'\t' => Some(Separator::Tab),
        _ => None,
    }
}
