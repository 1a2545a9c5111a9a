//! The lines above the data: titles, instrument settings, column names and units.

use zassenhaus_diagnostics::quotable;

use super::cells::Separator;
use super::error::ColumnsError;
use super::lines::{self, Line};
use super::number::resembles_number;
use super::shape::Shape;

/// Finds the names of the columns, and makes sure that no line above the data is a damaged row.
pub(super) fn column_names(text: &str, shape: &Shape) -> Result<Option<Vec<String>>, ColumnsError> {
    let is_above = |line: &Line| line.number < shape.first.number;
    let damaged = |line: Line| ColumnsError::DamagedRow {
        line: line.number,
        row: quotable(line.text),
    };
    // A setting such as `Points,1000` differs from a damaged row only in that a header follows it.
    let mut suspect = None;
    let mut header = None;
    let mut last_text = None;
    for line in lines::content(text).take_while(is_above) {
        let cells = shape.separator.filled_cells(line.text);
        let numeric = cells
            .clone()
            .filter(|(_, cell)| resembles_number(cell))
            .count();
        let fits = cells.count() == shape.filled.len();
        if fits && numeric == shape.filled.len() {
            return Err(damaged(line));
        }
        if (fits && numeric > 0) || line.resembles_row() {
            suspect = suspect.or(Some(line));
            header = None;
            continue;
        }
        match names(line.text, shape) {
            Some(names) => {
                suspect = None;
                if header.is_none() || !are_units(&names) {
                    header = Some(names);
                }
            }
            None => last_text = Some(line),
        }
    }
    if let Some(line) = suspect {
        return Err(damaged(line));
    }
    if header.is_some() {
        return Ok(header);
    }
    if let Some(line) = last_text {
        check_not_short(line, shape)?;
        check_no_empty_column(line, shape)?;
    }
    // NumPy's `savetxt` writes the header as a comment.
    let comment = lines::non_empty(text)
        .take_while(is_above)
        .last()
        .and_then(|line| line.comment());
    Ok(comment
        .and_then(|comment| names(comment, shape))
        .filter(|names| !names.iter().any(|name| resembles_number(name))))
}

/// The line's names, if it has one for each column. That of a column of row labels is empty.
fn names(line: &str, shape: &Shape) -> Option<Vec<String>> {
    let width = shape.filled.len();
    let fitting = |cells: &mut dyn Iterator<Item = &str>| {
        let mut names: Vec<_> = cells
            .take(width + 1)
            .map(|cell| cell.trim().replace("\"\"", "\""))
            .collect();
        if names.len() > width && names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        (names.len() == width && names.iter().skip(1).all(|name| !name.is_empty())).then_some(names)
    };
    let split_at = |separator: Separator| {
        fitting(&mut separator.filled_cells(line).map(|(_, cell)| cell))
            .or_else(|| fitting(&mut separator.cells(line).skip(shape.filled[0])))
    };
    match shape.separator {
        // Names may hold spaces, so the widest gaps are tried first.
        Separator::Blanks => split_at(Separator::Tab)
            .or_else(|| {
                fitting(
                    &mut line
                        .split("  ")
                        .filter(|name| !name.trim().is_empty() && !name.contains('"')),
                )
            })
            .or_else(|| split_at(Separator::Blanks)),
        separator => split_at(separator),
    }
}

/// Whether the second of two headers gives units for the first, and is not the names under a title.
fn are_units(cells: &[String]) -> bool {
    const UNITS: [&str; 14] = [
        "s", "ms", "ns", "ps", "fs", "as", "au", "a.u.", "eV", "nm", "bohr", "hartree", "Volt", "-",
    ];
    cells.iter().any(|cell| {
        cell.starts_with(['(', '[', 'µ', 'μ'])
            || UNITS.iter().any(|unit| unit.eq_ignore_ascii_case(cell))
    })
}

/// Under the header `t,re,im`, the row `0,,1` must not pass its last column off as the second.
fn check_no_empty_column(header: Line, shape: &Shape) -> Result<(), ColumnsError> {
    let separator = if shape.separator == Separator::Blanks {
        Separator::Tab
    } else {
        shape.separator
    };
    if separator.filled_cells(header.text).count() <= shape.filled.len() {
        return Ok(());
    }
    let mut pairs = separator
        .cells(header.text)
        .zip(separator.cells(shape.first.text));
    match pairs.position(|(name, cell)| !name.is_empty() && cell.is_empty()) {
        Some(position) => Err(ColumnsError::missing_cell(shape.first, position)),
        None => Ok(()),
    }
}

/// Under the header `t,field`, the row `0,5,1,5` is two numbers with decimal commas, not four.
fn check_not_short(header: Line, shape: &Shape) -> Result<(), ColumnsError> {
    let names = shape.separator.filled_cells(header.text).count();
    let columns = shape.filled.len();
    if shape.separator == Separator::Comma && (2..columns).contains(&names) {
        return Err(ColumnsError::ShortHeader {
            line: header.number,
            header: quotable(header.text),
            names,
            columns,
        });
    }
    Ok(())
}
