//! Places in a problem's text, and the errors that point at them.

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Why a problem file was refused. It prints the cause, and the line with a caret under the place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{report}")]
#[non_exhaustive]
pub struct ProblemError {
    report: String,
}

impl ProblemError {
    pub(super) fn new(report: impl Display) -> Self {
        Self {
            report: report.to_string(),
        }
    }

    pub(super) fn with_note(self, note: Option<&str>) -> Self {
        match note {
            Some(note) => Self::new(format_args!("{self}\nnote: {note}")),
            None => self,
        }
    }
}

/// A stretch of a problem file, or of an override.
#[derive(Clone)]
pub(super) struct Place {
    source: Arc<Source>,
    span: Range<usize>,
}

struct Source {
    /// An override has no file.
    file: Option<PathBuf>,
    text: String,
}

impl Place {
    /// The whole of `text`.
    pub(super) fn whole(file: Option<&Path>, text: String) -> Self {
        Self {
            span: 0..text.len(),
            source: Arc::new(Source {
                file: file.map(Path::to_owned),
                text,
            }),
        }
    }

    pub(super) fn text(&self) -> &str {
        &self.source.text[self.span.clone()]
    }

    /// Some bytes of this place, widened to whole characters.
    pub(super) fn part(&self, span: Range<usize>) -> Self {
        let text = self.text();
        let is_boundary = |at: &usize| text.is_char_boundary(*at);
        let start = (0..=span.start.min(text.len())).rfind(is_boundary);
        let end = (span.end.max(span.start)..text.len()).find(is_boundary);
        Self {
            source: Arc::clone(&self.source),
            span: self.span.start + start.unwrap_or(0)..self.span.start + end.unwrap_or(text.len()),
        }
    }

    /// A path as written here: relative to the problem file, or in an override to the caller.
    pub(super) fn resolve(&self, path: &str) -> PathBuf {
        let directory = self.source.file.as_deref().and_then(Path::parent);
        directory.unwrap_or(Path::new("")).join(path)
    }

    /// The line on which this place starts, cut at that start.
    pub(super) fn line(&self) -> (&str, &str) {
        let (before, after) = self.source.text.split_at(self.span.start);
        (
            before.rsplit('\n').next().unwrap_or_default(),
            after.split('\n').next().unwrap_or_default(),
        )
    }

    pub(super) fn error(&self, message: impl Display) -> ProblemError {
        let (before, after) = self.line();
        let (heading, number) = match &self.source.file {
            Some(file) if self.span == (0..self.source.text.len()) => {
                return ProblemError::new(format_args!("{}: {message}", file.display()));
            }
            Some(file) => {
                let line = 1 + self.source.text[..self.span.start].matches('\n').count();
                let column = 1 + before.chars().count();
                let heading = format!("{}:{line}:{column}", file.display());
                (heading, line.to_string())
            }
            None => ("in an override".into(), String::new()),
        };
        let left = shortened(before.chars().rev());
        let right = shortened(after.chars());
        let marked = self.text().chars().take(right.len()).count().max(1);
        let line: String = left.iter().rev().chain(&right).collect();
        ProblemError::new(format_args!(
            "{heading}: {message}\n {number} | {line}\n {} | {}{}",
            " ".repeat(number.len()),
            " ".repeat(left.len()),
            "^".repeat(marked),
        ))
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.source.file, self.span)
    }
}

/// One side of the caret, with each character one column wide.
fn shortened(characters: impl Iterator<Item = char>) -> Vec<char> {
    const CONTEXT: usize = 72;
    let mut characters = characters.map(|c| if c.is_control() { ' ' } else { c });
    let mut kept: Vec<char> = characters.by_ref().take(CONTEXT).collect();
    kept.extend(characters.next().map(|_| '…'));
    kept
}
