//! Columns of text for a terminal.

use std::fmt;

use super::console;

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Right,
}

pub(crate) struct Table<const N: usize> {
    alignments: [Align; N],
    /// The headings first.
    rows: Vec<[String; N]>,
}

impl<const N: usize> Table<N> {
    pub(crate) fn new(columns: [(&str, Align); N]) -> Self {
        Self {
            alignments: columns.map(|(_, align)| align),
            rows: vec![columns.map(|(heading, _)| heading.into())],
        }
    }

    pub(crate) fn push(&mut self, cells: [&dyn fmt::Display; N]) {
        let cells = cells.map(|cell| console::visible(&cell.to_string()));
        self.rows.push(cells);
    }
}

impl<const N: usize> fmt::Display for Table<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths: [usize; N] = std::array::from_fn(|column| {
            let lengths = self.rows.iter().map(|row| row[column].chars().count());
            lengths.max().unwrap_or(0)
        });
        for row in &self.rows {
            let padded: [String; N] = std::array::from_fn(|column| {
                let (cell, width) = (&row[column], widths[column]);
                let padding = " ".repeat(width - cell.chars().count());
                match self.alignments[column] {
                    Align::Left => format!("{cell}{padding}"),
                    Align::Right => format!("{padding}{cell}"),
                }
            });
            writeln!(f, "{}", padded.join("  ").trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_and_a_cell_stays_on_its_line() {
        let mut table = Table::new([("name", Align::Left), ("n", Align::Right)]);
        table.push([&"ε\nx y", &100]);
        assert_eq!(table.to_string(), "name      n\nε\\nx y  100\n");
    }
}
