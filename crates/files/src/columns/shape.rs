//! Where the rows of a table have their values.

use zassenhaus_diagnostics::quotable;

use super::cells::Separator;
use super::error::{ColumnsError, MAX_COLUMNS};
use super::lines::Line;

pub(super) struct Shape<'a> {
    pub(super) first: Line<'a>,
    pub(super) separator: Separator,
    /// The positions of the cells that make columns. Others are empty throughout.
    pub(super) filled: Vec<usize>,
}

impl<'a> Shape<'a> {
    /// An empty cell of the first row is part of a column if another row fills it, or if the line
    /// `above` has more names than that row has values, and one of them for this cell.
    pub(super) fn of(
        first: Line<'a>,
        rows: impl Iterator<Item = Line<'a>>,
        above: Option<Line<'a>>,
        separator: Separator,
    ) -> Result<Self, ColumnsError> {
        let positions = |line: Line<'a>| separator.filled_cells(line.text).map(|cell| cell.0);
        let mut filled: Vec<_> = positions(first).take(MAX_COLUMNS + 1).collect();
        let cells = separator.cells(first.text).count();
        if filled.len() < cells && cells <= MAX_COLUMNS {
            let header = above.filter(|&line| positions(line).count() > filled.len());
            let mut is_filled = vec![false; cells];
            for position in rows
                .chain(header)
                .flat_map(positions)
                .filter(|&at| at < cells)
            {
                is_filled[position] = true;
            }
            filled = (0..cells).filter(|&at| is_filled[at]).collect();
        }
        match filled.len() {
            0 => Err(ColumnsError::NoData),
            1..=MAX_COLUMNS => Ok(Self {
                first,
                separator,
                filled,
            }),
            _ => Err(ColumnsError::TooWide { line: first.number }),
        }
    }

    /// Explains how `row` differs from the first row. Either may be the one at fault.
    pub(super) fn mismatch(&self, row: Line) -> ColumnsError {
        ColumnsError::Ragged {
            line: row.number,
            row: quotable(row.text),
            found: self.separator.filled_cells(row.text).count(),
            first_line: self.first.number,
            expected: self.filled.len(),
        }
    }
}
