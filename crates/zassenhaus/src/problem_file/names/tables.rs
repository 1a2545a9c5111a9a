//! Makes the files under `[tables]` callable.

use zassenhaus_runtime::{Scope, Table};

use crate::problem_file::data::{DataFile, Samples, SizeLimit};
use crate::problem_file::tree::keys::PARAMETERS;
use crate::problem_file::tree::{Entry, ProblemError, Value};

const MOST_TABLES: usize = 100;

enum Source<'a> {
    Built(&'a Table),
    File(DataFile<'a>),
}

pub(super) fn define(
    entries: &[Entry],
    parameters: &[&str],
    scope: &mut Scope,
) -> Result<(), ProblemError> {
    if let Some(extra) = entries.get(MOST_TABLES) {
        let message = format_args!("there are more than {MOST_TABLES} tables, the limit");
        return Err(extra.place.error(message));
    }
    // All are measured before any is parsed, so that too much is refused at once.
    let mut limit = SizeLimit::default();
    let mut files = Vec::new();
    for entry in entries {
        if PARAMETERS.contains(&&*entry.name) {
            return Err(entry.place.error(format_args!(
                "`{}` is part of the equation, not a table; set it at the top of the file",
                entry.name
            )));
        }
        files.push(match &entry.node.value {
            Value::Table(table) => Source::Built(table),
            _ => Source::File(DataFile::load(&entry.node, &mut limit)?),
        });
    }
    for (entry, source) in entries.iter().zip(files) {
        let table = match source {
            Source::Built(table) => table.clone(),
            Source::File(file) => Samples::function(&file, &entry.name)?,
        };
        let table = match parameters.contains(&&*entry.name) {
            true => table.into_parameter(),
            false => table,
        };
        (scope.define_table(&entry.name, table)).map_err(|error| entry.place.error(error))?;
    }
    Ok(())
}
