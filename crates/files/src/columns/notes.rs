//! Columns of remarks to the right of the numbers, as people add in a spreadsheet.

use std::borrow::Cow;

use super::cells::Separator;
use super::error::MAX_COLUMNS;
use super::lines::{self, Line};
use super::number::resembles_number;

/// Cuts off the last columns if the header names them and no row has anything like a number there.
/// Returns the rest, and the names of those columns.
pub(super) fn without_notes(text: &str) -> (Cow<'_, str>, Vec<String>) {
    let Some((header, separator, width)) = find_notes(text) else {
        return (text.into(), Vec::new());
    };
    let mut kept = String::with_capacity(text.len());
    for (line, number) in text.lines().zip(1..) {
        kept += if number < header.number {
            line
        } else {
            separator.first_cells(line, width)
        };
        kept.push('\n');
    }
    let names = separator.cells(header.text).skip(width).take(MAX_COLUMNS);
    (kept.into(), names.map(Into::into).collect())
}

/// The header, its separator, and the number of cells in front of the notes.
fn find_notes(text: &str) -> Option<(Line<'_>, Separator, usize)> {
    let content = lines::content(text);
    let header = content
        .clone()
        .take_while(|line| !line.starts_with_number())
        .last()?;
    let rows = content.skip_while(|line| line.number <= header.number);
    let first = rows.clone().next()?;
    // Blanks cannot tell a note from a unit or a damaged number, so they are not tried.
    let separator = [Separator::Tab, Separator::Semicolon, Separator::Comma]
        .into_iter()
        .find(|separator| {
            [header, first]
                .iter()
                .all(|line| separator.filled_cells(line.text).count() > 1)
        })?;
    let (last_name, _) = separator.filled_cells(header.text).last()?;
    let mut width = 0;
    for row in rows {
        let numbers = separator
            .filled_cells(row.text)
            .filter(|(_, cell)| resembles_number(cell));
        // A row with no number must be reported, not cut away.
        width = width.max(numbers.last()?.0 + 1);
        if width > last_name {
            return None;
        }
    }
    (separator
        .filled_cells(separator.first_cells(first.text, width))
        .count()
        > 1)
    .then_some((header, separator, width))
}
