//! Numeric tables, as optimal-control codes, instruments and spreadsheets write them.
//!
//! The data starts at the first line that holds only numbers, and the next few lines settle the
//! separator. Lines above are titles, names and units, unless they look like a damaged row. Every
//! line below is a row, a comment or empty: nothing else is skipped.

mod cells;
mod error;
mod lines;
mod notes;
mod number;
mod preamble;
#[cfg(test)]
mod tests;

use cells::Separator;
pub(crate) use error::ColumnsError;
use lines::Line;
use number::NumberReader;

use super::excerpt;

/// The most columns that a table may have.
pub(crate) const MAX_COLUMNS: usize = 1000;

/// A table of finite numbers, with at least one row and one column.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Columns {
    /// The columns, all of one length.
    pub(crate) values: Vec<Vec<f64>>,
    /// One name for each column, if the file has a header.
    pub(crate) names: Option<Vec<String>>,
    /// The names of any further columns, which hold no numbers.
    pub(crate) notes: Vec<String>,
    /// The line of each row, counted from 1.
    pub(crate) lines: Vec<usize>,
}

/// Parses text that [`super::text::read`] has decoded.
pub(crate) fn parse(text: &str) -> Result<Columns, ColumnsError> {
    let text = number::plain_typography(text);
    let (text, notes) = notes::without_notes(&text);
    let content = lines::content(&text);
    let first = (content.clone().find(Line::is_numeric))
        .or_else(|| content.clone().find(Line::resembles_row))
        .ok_or(ColumnsError::NoData)?;
    let rows = content.skip_while(|line| line.number < first.number);
    let separator = lines::declared_separator(&text)
        .unwrap_or_else(|| Separator::detect(rows.clone().map(|line| line.text)));

    let shape = Shape::of(first, separator)?;
    let names = preamble::column_names(&text, &shape)?;
    let mut table = Columns {
        values: vec![Vec::new(); shape.filled.len()],
        names,
        notes,
        lines: Vec::new(),
    };
    let mut numbers = NumberReader::default();
    for row in rows {
        table.push(row, &shape, &mut numbers)?;
    }
    numbers.check_decimal_mark(separator)?;
    table.drop_row_labels();
    Ok(table)
}

impl Columns {
    fn push(
        &mut self,
        row: Line,
        shape: &Shape,
        numbers: &mut NumberReader,
    ) -> Result<(), ColumnsError> {
        let mut columns = self.values.iter_mut().zip(&shape.filled);
        for (position, cell) in shape.separator.filled_cells(row.text) {
            let value = numbers.read(cell, row.number)?;
            match columns.next() {
                Some((column, &expected)) if position == expected => column.push(value),
                _ => return Err(shape.mismatch(row)),
            }
        }
        if columns.next().is_some() {
            return Err(shape.mismatch(row));
        }
        self.lines.push(row.number);
        Ok(())
    }

    /// pandas and R number the rows in a first column with no name, which would pass for time.
    fn drop_row_labels(&mut self) {
        let (Some(names), [labels, _, _, ..]) = (&mut self.names, &self.values[..]) else {
            return;
        };
        if names[0].is_empty() && labels.iter().all(|label| label.fract() == 0.0) {
            names.remove(0);
            self.values.remove(0);
        }
    }
}

/// Where the first row has its values, as every other row must.
struct Shape<'a> {
    first: Line<'a>,
    separator: Separator,
    /// The positions of the cells that are not empty.
    filled: Vec<usize>,
}

impl<'a> Shape<'a> {
    fn of(first: Line<'a>, separator: Separator) -> Result<Self, ColumnsError> {
        let positions = separator
            .filled_cells(first.text)
            .map(|(position, _)| position);
        let filled: Vec<_> = positions.take(MAX_COLUMNS + 1).collect();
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
    fn mismatch(&self, row: Line) -> ColumnsError {
        for (gapped, full) in [(row, self.first), (self.first, row)] {
            let mut pairs = self
                .separator
                .cells(gapped.text)
                .zip(self.separator.cells(full.text));
            if let Some(position) =
                pairs.position(|(gap, value)| gap.is_empty() && !value.is_empty())
            {
                return ColumnsError::missing_cell(gapped, position);
            }
        }
        ColumnsError::Ragged {
            line: row.number,
            row: excerpt(row.text),
            found: self.separator.filled_cells(row.text).count(),
            first_line: self.first.number,
            expected: self.filled.len(),
        }
    }
}
