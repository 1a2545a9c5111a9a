//! A file that the problem names, or an array in its place, with its options.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use zassenhaus_files::columns::{self, Columns};
use zassenhaus_files::npy::{self, Array};
use zassenhaus_files::text::{self, Text};
use zassenhaus_runtime::{Grid, Interpolation, Outside};

use crate::problem_file::tree::keys::DATA_FILE;
use crate::problem_file::tree::{Node, ProblemError, ProblemValue, Value};

const ARRAY_EXTENSIONS: &[&str] = &["npy", "npz"];
const TEXT_EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "dat"];
/// Eight levels on the largest grid.
const MOST_VALUES: usize = 8 * Grid::MAX_POINTS;

/// How much text the tables of one problem may still hold together.
pub(crate) struct SizeLimit {
    bytes: usize,
    lines: usize,
}

impl Default for SizeLimit {
    fn default() -> Self {
        Self {
            bytes: 128 << 20,
            lines: 4_000_000,
        }
    }
}

pub(crate) struct DataFile<'a> {
    /// The whole description, and the name or array within it.
    pub(super) node: &'a Node,
    name: &'a Node,
    path: Option<PathBuf>,
    pub(super) content: Content<'a>,
}

pub(super) enum Content<'a> {
    Text(Text),
    Array(Cow<'a, Array>),
}

impl<'a> DataFile<'a> {
    /// Whether `node` names a file, where an expression may stand too. None ends in an extension.
    pub(crate) fn is_named_by(node: &Node) -> bool {
        match &node.value {
            Value::Text(text) => [ARRAY_EXTENSIONS, TEXT_EXTENSIONS]
                .iter()
                .any(|extensions| has_extension(Path::new(text), extensions)),
            value => matches!(value, Value::Section(_) | Value::Array(_)),
        }
    }

    /// Loads what a file name, an array or `{ file = …, … }` stands for.
    pub(crate) fn load(node: &'a Node, limit: &mut SizeLimit) -> Result<Self, ProblemError> {
        let name = match node.value {
            Value::Section(_) => {
                (node.with_keys(DATA_FILE)?).require("file", "file = \"a.csv\"")?
            }
            _ => node,
        };
        let (path, content) = match &name.value {
            Value::Array(array) => (None, Content::Array(Cow::Borrowed(array))),
            Value::FileText(text) => {
                let text = Text {
                    content: text.clone(),
                    guessed_code_page: false,
                };
                (None, Content::Text(text))
            }
            _ => {
                let path = name.place.resolve(name.text("a file name in quotes")?);
                let content = read(&path, limit).map_err(|message| name.error(message))?;
                (Some(path), content)
            }
        };
        Ok(Self {
            node,
            name,
            path,
            content,
        })
    }

    /// The content, as a value that can stand in place of the file's name.
    pub(crate) fn to_value(&self) -> ProblemValue {
        match &self.content {
            Content::Array(array) => ProblemValue::Array(array.shape.clone(), array.values.clone()),
            Content::Text(text) => ProblemValue::FileText(text.content.clone()),
        }
    }

    /// The shape, if this is an array.
    pub(crate) fn shape(&self) -> Option<&[usize]> {
        match &self.content {
            Content::Array(array) => Some(&array.shape),
            Content::Text(_) => None,
        }
    }

    /// An error about the content of the file, which points at its name.
    pub(crate) fn error(&self, message: impl Display) -> ProblemError {
        let error = match &self.path {
            Some(path) => self
                .name
                .error(format_args!("{}: {message}", path.display())),
            None => self.name.error(message),
        };
        self.with_encoding_note(error)
    }

    pub(super) fn with_encoding_note(&self, error: ProblemError) -> ProblemError {
        match &self.content {
            Content::Text(text) => error.with_note(text.encoding_note()),
            Content::Array(_) => error,
        }
    }

    pub(super) fn parse(&self, text: &Text) -> Result<Columns, ProblemError> {
        columns::parse(&text.content).map_err(|error| self.error(error))
    }

    pub(super) fn interpolation(&self) -> Result<Interpolation, ProblemError> {
        let choices = [
            ("cubic", Interpolation::Cubic),
            ("linear", Interpolation::Linear),
            ("constant", Interpolation::Constant),
        ];
        Ok(self.option("interpolation", &choices)?.unwrap_or_default())
    }

    pub(super) fn outside(&self) -> Result<Outside, ProblemError> {
        let choices = [("error", Outside::Error), ("zero", Outside::Zero)];
        Ok(self.option("outside", &choices)?.unwrap_or_default())
    }

    pub(super) fn option<T: Copy>(
        &self,
        key: &str,
        choices: &[(&str, T)],
    ) -> Result<Option<T>, ProblemError> {
        (self.node.get(key).map(|word| word.choice(choices))).transpose()
    }
}

fn read(path: &Path, left: &mut SizeLimit) -> Result<Content<'static>, String> {
    if has_extension(path, ARRAY_EXTENSIONS) {
        let array = npy::read(path, MOST_VALUES).map_err(|error| error.to_string())?;
        return Ok(Content::Array(Cow::Owned(array)));
    }
    let SizeLimit { bytes, lines } = SizeLimit::default();
    let text = text::read(path, bytes as u64).map_err(|error| error.to_string())?;
    let excess = || {
        let (path, size) = (path.display(), bytes >> 20);
        format!("{path}: tables are limited to {size} MiB and {lines} lines in all")
    };
    let lines = text.content.bytes().filter(|&byte| byte == b'\n').count();
    left.bytes = (left.bytes.checked_sub(text.content.len())).ok_or_else(excess)?;
    left.lines = left.lines.checked_sub(lines).ok_or_else(excess)?;
    Ok(Content::Text(text))
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    (path.extension()).is_some_and(|found| extensions.iter().any(|e| found.eq_ignore_ascii_case(e)))
}
