//! Makes the files under `[tables]` callable.

use zassenhaus_runtime::Scope;

use super::column_choice::Purpose;
use super::data_file::{Allowance, DataFile};
use super::error::ProblemError;
use super::keys::PARAMETERS;
use super::node::Node;

const MOST_TABLES: usize = 100;

pub(super) fn define(tables: &Node, scope: &mut Scope) -> Result<(), ProblemError> {
    let entries = tables.entries()?;
    if let Some(extra) = entries.get(MOST_TABLES) {
        let message = format_args!("there are more than {MOST_TABLES} tables, the limit");
        return Err(extra.place.error(message));
    }
    // All are measured before any is parsed, so that too much is refused at once.
    let mut allowance = Allowance::FULL;
    let mut files = Vec::new();
    for entry in entries {
        if PARAMETERS.contains(&&*entry.name) {
            return Err(entry.place.error(format_args!(
                "`{}` is part of the equation, not a table; set it at the top of the file",
                entry.name
            )));
        }
        let file = DataFile::new(&entry.node)?;
        files.push((entry, file.text(&mut allowance)?, file));
    }
    for (entry, text, file) in files {
        let samples = file.samples(&text, Purpose::Function(&entry.name))?;
        let table = file.table(&samples, 1)?;
        (scope.define_table(&entry.name, table)).map_err(|error| entry.place.error(error))?;
    }
    Ok(())
}
