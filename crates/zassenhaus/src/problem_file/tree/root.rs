//! The whole tree, and the ways to come by one.

use std::path::Path;

use zassenhaus_files as files;

use super::keys::{self, PARAMETERS};
use super::node::{Node, Value};
use super::place::{Place, ProblemError};
use super::values::{self, ProblemValue};
use super::{overrides, text};

const FORMAT: f64 = 1.0;
const LARGEST_FILE: u64 = 2 << 20;

/// The keys and values of a problem, before [`ProblemFile`](crate::ProblemFile) evaluates them.
///
/// ```
/// use zassenhaus::ProblemValue::{Array, Number, Section, Text};
/// use zassenhaus::{ProblemFile, ProblemTree};
///
/// let section = |pairs: Vec<(&str, _)>| {
///     Section(pairs.into_iter().map(|(key, value)| (key.into(), value)).collect())
/// };
/// let x = vec![("min", Number(0.0)), ("max", Text("2*pi".into())), ("points", Number(8.0))];
/// let mut tree = ProblemTree::from_values(section(vec![
///     ("potential", Text("cos(x)".into())),
///     ("initial", Array(vec![8], vec![1.0.into(); 8])),
///     ("grid", section(vec![("x", section(x))])),
/// ]))?;
/// tree.set("time.end", "pi/2")?;
/// assert_eq!(ProblemFile::evaluate(&tree)?.problem().potential_at(0.0)[4], -1.0);
/// # Ok::<(), zassenhaus::ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ProblemTree {
    pub(crate) root: Node,
    /// Goes with every error, if the file's encoding had to be guessed.
    pub(crate) note: Option<&'static str>,
}

impl ProblemTree {
    /// Reads the TOML of a problem file.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is not TOML, has a newer format, or has an unknown key at its top.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ProblemError> {
        let text = files::text::read(path.as_ref(), LARGEST_FILE).map_err(ProblemError::new)?;
        let note = text.encoding_note();
        let tree =
            Self::parse(&text.content, path.as_ref()).map_err(|error| error.with_note(note))?;
        Ok(Self { note, ..tree })
    }

    /// Takes the keys of a problem file from a program, which may give arrays in place of files.
    ///
    /// # Errors
    ///
    /// The values are not a section of known keys.
    pub fn from_values(values: ProblemValue) -> Result<Self, ProblemError> {
        Self::new(values::node("", values)?)
    }

    /// Replaces a value, as `--set name=value` does.
    ///
    /// # Errors
    ///
    /// The name is neither a key nor one that the problem defines.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), ProblemError> {
        overrides::apply(&mut self.root, name, value).map_err(|error| error.with_note(self.note))
    }

    /// The dotted keys that [`set`](Self::set) would replace for this name.
    ///
    /// # Errors
    ///
    /// As for `set`.
    pub fn keys_named(&self, name: &str) -> Result<Vec<String>, ProblemError> {
        overrides::full_keys(&self.root, name).map_err(ProblemError::new)
    }

    /// Reads `text` as if it were the content of the file at `path`.
    pub(crate) fn parse(text: &str, path: &Path) -> Result<Self, ProblemError> {
        Self::new(text::document(&Place::file(path, text.into()))?)
    }

    fn new(mut root: Node) -> Result<Self, ProblemError> {
        check_format(&root)?;
        root.with_keys(keys::TOP)?;
        drop_repeated_parameters(&mut root);
        Ok(Self { root, note: None })
    }
}

/// Comes before all other checks, since a newer format may have keys that are unknown here.
fn check_format(root: &Node) -> Result<(), ProblemError> {
    let Some(node) = root.get("format") else {
        return Ok(());
    };
    match node.value {
        Value::Number(FORMAT) => Ok(()),
        Value::Number(format) if format > FORMAT => Err(node.error(format_args!(
            "this file has format {format}, and this version reads format {FORMAT}; update zassenhaus"
        ))),
        _ => Err(node.error(format_args!("the format must be {FORMAT}"))),
    }
}

/// Drops a constant that only repeats `epsilon` or `mass`, so that an override changes both.
fn drop_repeated_parameters(root: &mut Node) {
    let number = |node: &Node| match node.value {
        Value::Number(number) => Some(number),
        _ => None,
    };
    let parameters = PARAMETERS.map(|name| (name, root.get(name).and_then(number)));
    if let Value::Section(top) = &mut root.value
        && let Some(constants) = top.iter_mut().find(|entry| entry.name == "constants")
        && let Value::Section(constants) = &mut constants.node.value
    {
        constants.retain(|constant| {
            let value = number(&constant.node);
            value.is_none() || !parameters.contains(&(&constant.name, value))
        });
    }
}
