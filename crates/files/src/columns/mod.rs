//! Numeric tables, as optimal-control codes, instruments and spreadsheets write them.
//!
//! The data starts at the first line that holds only numbers, and the next few lines settle the
//! separator. Lines above are titles, names and units, unless they look like a damaged row. Every
//! line below is a row, a comment or empty: nothing else is skipped. A cell without a finite number
//! spoils its own column only.

mod cells;
mod complex;
mod error;
mod lines;
mod notes;
mod number;
mod preamble;
mod reader;
mod shape;
#[cfg(test)]
mod tests;

use num_complex::Complex64;

use cells::Separator;
use error::ColumnsError;
use lines::Line;
use reader::NumberReader;
use shape::Shape;

/// A table with at least one row and one column.
#[derive(Debug, Clone, PartialEq)]
pub struct Columns {
    columns: Vec<Column>,
    /// One name for each column, if the file has a header.
    pub names: Option<Vec<String>>,
    /// The names of any further columns, which hold no numbers.
    pub notes: Vec<String>,
    /// The line of each row, counted from 1.
    pub lines: Vec<usize>,
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Column {
    values: Vec<Complex64>,
    /// The first cell that holds no finite number, with its line.
    damage: Option<(usize, ColumnsError)>,
}

/// Parses text that [`super::text::read`] has decoded.
pub fn parse(text: &str) -> Result<Columns, ColumnsError> {
    let text = number::plain_typography(text);
    let text = complex::closed_up(&text);
    let (text, notes) = notes::without_notes(&text);
    let content = lines::content(&text);
    let first = (content.clone().find(Line::is_numeric))
        .or_else(|| content.clone().find(Line::resembles_row))
        .ok_or(ColumnsError::NoData)?;
    let is_above = |line: &Line| line.number < first.number;
    let above = content.clone().take_while(is_above).last();
    let rows = content.skip_while(is_above);

    let split_at = |separator| {
        let shape = Shape::of(first, rows.clone(), above, separator)?;
        let mut table = Columns {
            columns: vec![Column::default(); shape.filled.len()],
            names: preamble::column_names(&text, &shape)?,
            notes: notes.clone(),
            lines: Vec::new(),
        };
        let mut numbers = NumberReader::default();
        (rows.clone()).try_for_each(|row| table.push(row, &shape, &mut numbers))?;
        numbers.check_decimal_mark(separator)?;
        table.drop_row_labels();
        Ok(table)
    };
    let separator = lines::declared_separator(&text)
        .unwrap_or_else(|| Separator::detect(rows.clone().map(|line| line.text)));
    split_at(separator).or_else(|error| {
        // Runs of blanks cannot show an empty cell, as single tabs do.
        let tabs = |row: Line| row.text.matches('\t').count();
        let is_tabbed = tabs(first) > 0 && rows.clone().all(|row| tabs(row) == tabs(first));
        match separator {
            Separator::Blanks if is_tabbed => split_at(Separator::Tab).or(Err(error)),
            _ => Err(error),
        }
    })
}

impl Columns {
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// The columns with these indices, if each of their cells holds a finite number.
    pub fn values(
        &self,
        indices: impl Iterator<Item = usize> + Clone,
    ) -> Result<Vec<&[Complex64]>, ColumnsError> {
        let chosen = indices.map(|index| &self.columns[index]);
        let damage = chosen.clone().filter_map(|column| column.damage.as_ref());
        match damage.min_by_key(|(line, _)| line) {
            Some((_, error)) => Err(error.clone()),
            None => Ok(chosen.map(|column| &column.values[..]).collect()),
        }
    }

    fn push(
        &mut self,
        row: Line,
        shape: &Shape,
        numbers: &mut NumberReader,
    ) -> Result<(), ColumnsError> {
        let mut columns = self.columns.iter_mut().zip(&shape.filled).peekable();
        for (position, cell) in shape.separator.cells(row.text).enumerate() {
            match columns.next_if(|(_, expected)| **expected == position) {
                Some((column, _)) if cell.is_empty() => {
                    column.push(row, Err(ColumnsError::missing_cell(row, position)));
                }
                Some((column, _)) => column.push(row, numbers.read(cell, row.number)),
                None if cell.is_empty() => {}
                None => return numbers.read(cell, row.number).and(Err(shape.mismatch(row))),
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
        let (Some(names), [labels, _, _, ..]) = (&mut self.names, &self.columns[..]) else {
            return;
        };
        if names[0].is_empty() && labels.values.iter().all(|label| label.re.fract() == 0.0) {
            names.remove(0);
            self.columns.remove(0);
        }
    }
}

impl Column {
    fn push(&mut self, row: Line, cell: Result<Complex64, ColumnsError>) {
        self.values.push(cell.unwrap_or_else(|error| {
            self.damage.get_or_insert((row.number, error));
            f64::NAN.into()
        }));
    }
}
