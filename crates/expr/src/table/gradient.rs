//! The transpose of a table's interpolation, for derivatives by its values.

use super::rows::{Interpolation, Outside, Table};
use super::spline;

impl Table {
    /// The number of the row that an argument falls in, counted from 1.
    pub(crate) fn row_numbers(&self) -> Table {
        let numbers = (1..=self.knots().len()).map(|row| row as f64).collect();
        Table::new(
            self.knots().to_vec(),
            numbers,
            Interpolation::Constant,
            Outside::Zero,
        )
        .expect("these knots have made a table before")
    }
}

/// Gathers `Σ weight · table(argument)`, and differentiates that sum by each of the table's values.
pub struct TableGradient {
    table: Table,
    /// The derivative of the sum by each coefficient of each piece.
    pieces: Vec<[f64; 4]>,
    cursor: usize,
}

impl TableGradient {
    pub fn new(table: &Table) -> Self {
        Self {
            table: table.clone(),
            pieces: vec![[0.0; 4]; table.knots().len()],
            cursor: 0,
        }
    }

    /// Adds `weight` times the value at `argument`. Sorted arguments need no search.
    pub fn add(&mut self, argument: f64, weight: f64) {
        if self.table.covers(argument) {
            let d = self.table.seek(argument, &mut self.cursor);
            for (sum, power) in
                (self.pieces[self.cursor].iter_mut()).zip([1.0, d, d * d, d * d * d])
            {
                *sum += weight * power;
            }
        }
    }

    /// The derivatives, in the order in which the rows were given.
    pub fn finish(self) -> Vec<f64> {
        let knots = self.table.knots();
        let rising = match self.table.interpolation() {
            Interpolation::Cubic => spline::not_a_knot_transposed(knots, &self.pieces),
            Interpolation::Linear => spline::linear_transposed(knots, &self.pieces),
            Interpolation::Constant => self.pieces.iter().map(|piece| piece[0]).collect(),
        };
        self.table.in_given_order(rising.into_iter())
    }
}
