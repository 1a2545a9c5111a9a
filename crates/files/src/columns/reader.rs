//! Reads cells, and checks that a whole table agrees on its decimal mark.

use num_complex::Complex64;
use zassenhaus_diagnostics::quotable;

use super::cells::Separator;
use super::complex;
use super::error::ColumnsError;
use super::number::{is_grouped, parse};

/// Reads the cells of one table, and gathers the evidence for its decimal mark.
#[derive(Default)]
pub(super) struct NumberReader {
    point: Option<MarkUse>,
    comma: Option<MarkUse>,
}

/// The first use of a mark, and whether any use shows that it does not separate thousands.
struct MarkUse {
    line: usize,
    value: String,
    surely_decimal: bool,
}

impl NumberReader {
    pub(super) fn read(&mut self, cell: &str, line: usize) -> Result<Complex64, ColumnsError> {
        let real = parse(cell).map(|(value, mark)| (Complex64::from(value), mark));
        let number =
            real.or_else(|| complex::parse(cell).map(|[re, im]| (Complex64::new(re, im), None)));
        let (value, mark) = number.ok_or_else(|| ColumnsError::NotANumber {
            line,
            value: quotable(cell),
        })?;
        if !value.is_finite() {
            return Err(ColumnsError::NotFinite {
                line,
                value: quotable(cell),
            });
        }
        if let Some(mark) = mark {
            let uses = if mark == '.' {
                &mut self.point
            } else {
                &mut self.comma
            };
            let uses = uses.get_or_insert_with(|| MarkUse {
                line,
                value: quotable(cell),
                surely_decimal: false,
            });
            uses.surely_decimal = uses.surely_decimal || !is_grouped(cell, mark);
        }
        Ok(value)
    }

    /// Refuses a table whose marks, all read as decimal, might mean something else.
    pub(super) fn check_decimal_mark(self, separator: Separator) -> Result<(), ColumnsError> {
        let (uses, mark) = match (self.point, self.comma) {
            (Some(point), Some(comma)) => {
                return Err(ColumnsError::MixedMarks {
                    comma_line: comma.line,
                    comma_value: comma.value,
                    point_line: point.line,
                    point_value: point.value,
                });
            }
            (None, Some(comma)) => (comma, ','),
            // Semicolons come from the countries that write a thousand as 1.000.
            (Some(point), None) if separator == Separator::Semicolon => (point, '.'),
            _ => return Ok(()),
        };
        if uses.surely_decimal {
            return Ok(());
        }
        Err(ColumnsError::AmbiguousMark {
            line: uses.line,
            value: uses.value,
            mark,
        })
    }
}
