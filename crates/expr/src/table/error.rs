//! Why some rows do not make a table.

/// Why some rows do not make a [`Table`](crate::Table). Rows are counted from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// The two columns differ in length.
    #[error("the table has {abscissae} abscissae but {values} values")]
    UnequalColumns {
        /// The length of the first column.
        abscissae: usize,
        /// The length of the second.
        values: usize,
    },
    /// There is nothing to interpolate between.
    #[error("a table needs at least 2 rows, but this one has {rows}")]
    TooShort {
        /// The number of rows given.
        rows: usize,
    },
    /// A row holds NaN or an infinity.
    #[error("row {row} holds a number that is not finite")]
    NotFinite {
        /// The row at fault.
        row: usize,
    },
    /// An abscissa repeats or turns back.
    #[error(
        "the abscissae must strictly increase or strictly decrease, \
         but row {row} has {abscissa} after {previous}"
    )]
    NotMonotonic {
        /// The row at fault.
        row: usize,
        /// Its abscissa.
        abscissa: f64,
        /// The abscissa of the row before.
        previous: f64,
    },
    /// The interpolant overflows.
    #[error("the values change too steeply near row {row} to be interpolated")]
    TooSteep {
        /// The row at fault.
        row: usize,
    },
}

impl TableError {
    /// The row at fault, counted from 1, if there is one.
    pub fn row(&self) -> Option<usize> {
        match *self {
            Self::UnequalColumns { .. } | Self::TooShort { .. } => None,
            Self::NotFinite { row } | Self::NotMonotonic { row, .. } | Self::TooSteep { row } => {
                Some(row)
            }
        }
    }
}

pub(super) fn check_rows(abscissae: &[f64], values: &[f64]) -> Result<(), TableError> {
    let rows = values.len();
    if abscissae.len() != rows {
        return Err(TableError::UnequalColumns {
            abscissae: abscissae.len(),
            values: rows,
        });
    }
    if rows < 2 {
        return Err(TableError::TooShort { rows });
    }
    if let Some(k) = (0..rows).find(|&k| !(abscissae[k].is_finite() && values[k].is_finite())) {
        return Err(TableError::NotFinite { row: k + 1 });
    }
    let direction = (abscissae[1] - abscissae[0]).signum();
    match (1..rows).find(|&k| (abscissae[k] - abscissae[k - 1]) * direction <= 0.0) {
        Some(k) => Err(TableError::NotMonotonic {
            row: k + 1,
            abscissa: abscissae[k],
            previous: abscissae[k - 1],
        }),
        None => Ok(()),
    }
}
