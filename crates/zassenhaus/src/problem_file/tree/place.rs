//! Places in a problem's text, and the errors that point at them.

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use zassenhaus_diagnostics::{Excerpt, quotable};
use zassenhaus_runtime::Error;

/// Why a problem file was refused. It prints the cause, and the line with a caret under the place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{report}")]
#[non_exhaustive]
pub struct ProblemError {
    report: String,
    is_bad_input: bool,
    is_out_of_memory: bool,
}

impl ProblemError {
    pub(crate) fn new(report: impl Display) -> Self {
        Self {
            report: report.to_string(),
            is_bad_input: true,
            is_out_of_memory: false,
        }
    }

    /// Whether the problem was refused as it stood, rather than failing in work on it.
    pub fn is_bad_input(&self) -> bool {
        self.is_bad_input
    }

    /// Whether the problem needs more memory than there is.
    pub fn is_out_of_memory(&self) -> bool {
        self.is_out_of_memory
    }

    pub(crate) fn caused_by(self, error: &Error) -> Self {
        Self {
            is_bad_input: error.is_bad_input(),
            is_out_of_memory: matches!(error, Error::OutOfMemory { .. }),
            ..self
        }
    }

    pub(crate) fn with_note(self, note: Option<&str>) -> Self {
        match note {
            Some(note) => Self {
                report: format!("{self}\nnote: {note}"),
                ..self
            },
            None => self,
        }
    }
}

/// A stretch of a problem file, of an override, or of a value that a program gave.
#[derive(Clone)]
pub(crate) struct Place {
    source: Arc<Source>,
    span: Range<usize>,
}

struct Source {
    origin: Origin,
    text: String,
}

#[derive(Debug)]
enum Origin {
    File(PathBuf),
    Override,
    /// A value from a program, which has this dotted key.
    Key(String),
}

impl Place {
    pub(crate) fn file(path: &Path, text: String) -> Self {
        Self::whole(Origin::File(path.into()), text)
    }

    pub(crate) fn assignment(text: String) -> Self {
        Self::whole(Origin::Override, text)
    }

    pub(crate) fn key(key: &str, text: String) -> Self {
        Self::whole(Origin::Key(quotable(key)), text)
    }

    fn whole(origin: Origin, text: String) -> Self {
        Self {
            span: 0..text.len(),
            source: Arc::new(Source { origin, text }),
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.span.clone()]
    }

    /// Some bytes of this place, widened to whole characters.
    pub(crate) fn part(&self, span: Range<usize>) -> Self {
        let text = self.text();
        let is_boundary = |at: &usize| text.is_char_boundary(*at);
        let start = (0..=span.start.min(text.len())).rfind(is_boundary);
        let end = (span.end.max(span.start)..text.len()).find(is_boundary);
        Self {
            source: Arc::clone(&self.source),
            span: self.span.start + start.unwrap_or(0)..self.span.start + end.unwrap_or(text.len()),
        }
    }

    /// A path as written here: relative to the problem file, or else to the working directory.
    pub(crate) fn resolve(&self, path: &str) -> PathBuf {
        let directory = match &self.source.origin {
            Origin::File(file) => file.parent(),
            _ => None,
        };
        directory.unwrap_or(Path::new("")).join(path)
    }

    /// The line on which this place starts, cut at that start.
    pub(crate) fn line(&self) -> (&str, &str) {
        let (before, after) = self.source.text.split_at(self.span.start);
        (
            before.rsplit('\n').next().unwrap_or_default(),
            after.split('\n').next().unwrap_or_default(),
        )
    }

    /// The message after the name of this place.
    pub(crate) fn remark(&self, message: impl Display) -> String {
        match &self.source.origin {
            Origin::File(file) if self.is_whole() => format!("{}: {message}", file.display()),
            Origin::File(file) => {
                let excerpt = self.excerpt();
                let (line, column) = (excerpt.line(), excerpt.column());
                format!("{}:{line}:{column}: {message}", file.display())
            }
            Origin::Override => format!("in an override: {message}"),
            Origin::Key(key) if key.is_empty() => message.to_string(),
            Origin::Key(key) => format!("in `{key}`: {message}"),
        }
    }

    pub(crate) fn error(&self, message: impl Display) -> ProblemError {
        let remark = self.remark(message);
        if self.is_whole() {
            return ProblemError::new(remark);
        }
        ProblemError::new(format_args!("{remark}\n{}", self.excerpt()))
    }

    fn is_whole(&self) -> bool {
        self.span == (0..self.source.text.len())
    }

    fn excerpt(&self) -> Excerpt {
        Excerpt::new(&self.source.text, self.span.clone())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.source.origin, self.span)
    }
}
