//! A file of samples that the problem names, with its options.

use std::fmt::Display;
use std::path::PathBuf;

use zassenhaus_runtime::{Interpolation, Outside, Table, TableError};

use super::column_choice::{self, Purpose};
use super::error::ProblemError;
use super::keys::DATA_FILE;
use super::node::{Node, Value};
use crate::files::columns::{self, Columns};
use crate::files::text::{self, Text};

/// How much text the tables of one problem may hold together.
pub(super) struct Allowance {
    bytes: usize,
    lines: usize,
}

impl Allowance {
    pub(super) const FULL: Self = Self {
        bytes: 128 << 20,
        lines: 4_000_000,
    };
}

pub(super) struct DataFile<'a> {
    pub(super) path: PathBuf,
    name: &'a Node,
    interpolation: Interpolation,
    outside: Outside,
    columns: Option<&'a Node>,
}

impl<'a> DataFile<'a> {
    /// Reads a file name, or `{ file = …, … }`.
    pub(super) fn new(node: &'a Node) -> Result<Self, ProblemError> {
        let name = match node.value {
            Value::Section(_) => {
                (node.with_keys(DATA_FILE)?).require("file", "file = \"a.csv\"")?
            }
            _ => node,
        };
        let interpolation = node.get("interpolation").map(|word| {
            word.choice(&[
                ("cubic", Interpolation::Cubic),
                ("linear", Interpolation::Linear),
                ("constant", Interpolation::Constant),
            ])
        });
        let outside = (node.get("outside"))
            .map(|word| word.choice(&[("error", Outside::Error), ("zero", Outside::Zero)]));
        Ok(Self {
            path: name.place.resolve(name.text("a file name in quotes")?),
            name,
            interpolation: interpolation.transpose()?.unwrap_or_default(),
            outside: outside.transpose()?.unwrap_or_default(),
            columns: node.get("columns"),
        })
    }

    /// Blames the content of the file, and points at its name.
    pub(super) fn error(&self, message: impl Display) -> ProblemError {
        (self.name).error(format_args!("{}: {message}", self.path.display()))
    }

    pub(super) fn text(&self, left: &mut Allowance) -> Result<Text, ProblemError> {
        let Allowance { bytes, lines } = Allowance::FULL;
        let text = text::read(&self.path, bytes as u64).map_err(|error| self.name.error(error))?;
        let excess = || {
            self.error(format_args!(
                "tables are limited to {} MiB and {lines} lines in all",
                bytes >> 20
            ))
        };
        let lines = text.content.bytes().filter(|&byte| byte == b'\n').count();
        left.bytes = (left.bytes.checked_sub(text.content.len())).ok_or_else(excess)?;
        left.lines = left.lines.checked_sub(lines).ok_or_else(excess)?;
        Ok(text)
    }

    /// The columns that `purpose` needs, in its order: two, or for a complex state three.
    pub(super) fn samples(&self, text: &Text, purpose: Purpose) -> Result<Columns, ProblemError> {
        let pick = || {
            let all = columns::parse(&text.content).map_err(|error| self.error(error))?;
            let Some(choice) = self.columns else {
                column_choice::check_layout(&all, purpose)
                    .map_err(|message| self.error(message))?;
                return Ok(all);
            };
            let chosen = column_choice::chosen(choice, &all, purpose)?.into_iter();
            Ok(Columns {
                values: chosen.map(|index| all.values[index].clone()).collect(),
                names: None,
                ..all
            })
        };
        pick().map_err(|error: ProblemError| error.with_note(text.encoding_note()))
    }

    /// The interpolant of one column of `samples` against the first.
    pub(super) fn table(&self, samples: &Columns, column: usize) -> Result<Table, ProblemError> {
        let [abscissae, values] = [0, column].map(|index| samples.values[index].clone());
        let line = |row: usize| samples.lines[row - 1];
        Table::new(abscissae, values, self.interpolation, self.outside).map_err(|error| {
            match (&error, error.row()) {
                (
                    &TableError::NotMonotonic {
                        row,
                        abscissa,
                        previous,
                    },
                    _,
                ) => {
                    let cure = if abscissa == previous {
                        "give each once, with enough digits; for jumps, use interpolation = \"constant\""
                    } else {
                        "sort the rows, or choose other columns with `columns`"
                    };
                    self.error(format_args!(
                        "line {}: the abscissa {abscissa:?} follows {previous:?} on line {}; {cure}",
                        line(row),
                        line(row - 1),
                    ))
                }
                (_, Some(row)) => self.error(format_args!("line {}: {error}", line(row))),
                (_, None) => self.error(error),
            }
        })
    }
}
