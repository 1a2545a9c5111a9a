//! What can be wrong with a table. Each message gives the line, the value and the fix.

use zassenhaus_diagnostics::quotable;

use super::lines::Line;

pub(super) const MAX_COLUMNS: usize = 1000;

/// A table that is damaged or ambiguous. The caller adds the name of the file.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ColumnsError {
    #[error(
        "there are no rows of numbers; write one sample on each line, with commas, semicolons, tabs or spaces between the values"
    )]
    NoData,
    #[error(
        "line {line}: `{value}` is not a number; correct it, or start the line with # if it is not data"
    )]
    NotANumber { line: usize, value: String },
    #[error("line {line}: `{value}` is not a finite number; give a value or remove the row")]
    NotFinite { line: usize, value: String },
    #[error(
        "line {line}: `{row}` is neither a header nor a row of numbers; correct it, or start the line with # if it is not data"
    )]
    DamagedRow { line: usize, row: String },
    #[error("line {line}: column {column} of `{row}` is empty; give a value or remove the row")]
    MissingCell {
        line: usize,
        column: usize,
        row: String,
    },
    #[error("line {line}: `{row}` has {found} value{}, but line {first_line} has {expected}; give every row the same columns, and start a line with # if it is not data", if *found == 1 { "" } else { "s" })]
    Ragged {
        line: usize,
        row: String,
        found: usize,
        first_line: usize,
        expected: usize,
    },
    #[error(
        "line {line}: `{header}` names {names} columns, but commas split the rows into {columns}; if the numbers have decimal commas, put semicolons between them, and if this line is a title, start it with #"
    )]
    ShortHeader {
        line: usize,
        header: String,
        names: usize,
        columns: usize,
    },
    #[error("line {line}: the `{mark}` in `{value}` may mark decimals or thousands; write `{value}0` for decimals, or `{}` for thousands", value.replace(*mark, ""))]
    AmbiguousMark {
        line: usize,
        value: String,
        mark: char,
    },
    #[error(
        "line {comma_line}: `{comma_value}` has a decimal comma, but `{point_value}` on line {point_line} has a decimal point; use one decimal mark throughout, and no thousands separators"
    )]
    MixedMarks {
        comma_line: usize,
        comma_value: String,
        point_line: usize,
        point_value: String,
    },
    #[error("line {line} has more than {MAX_COLUMNS} values; write one sample on each line")]
    TooWide { line: usize },
}

impl ColumnsError {
    pub(super) fn missing_cell(row: Line, position: usize) -> Self {
        Self::MissingCell {
            line: row.number,
            column: position + 1,
            row: quotable(row.text),
        }
    }
}
