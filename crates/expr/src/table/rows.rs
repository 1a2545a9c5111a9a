//! Functions of one variable given by their samples.

use std::fmt;
use std::sync::Arc;

use zassenhaus_kernels::fingerprint::fingerprint;

use super::error::{TableError, check_rows};
use super::spline::{self, Cubic};

/// How a [`Table`] fills the gaps between its rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// The not-a-knot cubic spline, which reproduces any cubic exactly.
    #[default]
    Cubic,
    /// Straight lines.
    Linear,
    /// Each value holds from its own abscissa up to, but not including, the next larger one.
    Constant,
}

/// What a [`Table`] gives beyond its first and last rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outside {
    /// Nothing: a problem that reads the table there is refused.
    #[default]
    Error,
    /// Zero.
    Zero,
}

/// A sampled function, such as a measured pulse or a potential curve. Clones share their data.
///
/// ```
/// # use zassenhaus_expr::{Interpolation, Outside, Scope, Table};
///
/// let ramp = Table::new(vec![0.0, 2.0], vec![0.0, 1.0], Interpolation::Linear, Outside::Zero)?;
/// let mut scope = Scope::new();
/// scope.define_table("ramp", ramp)?;
/// assert_eq!(scope.parse("ramp(0.5) + ramp(3)")?.value()?, 0.25);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Table {
    /// Increasing.
    knots: Arc<[f64]>,
    /// One for each knot, in powers of the distance from it. The last serves its knot alone.
    pieces: Arc<[Cubic]>,
    interpolation: Interpolation,
    outside: Outside,
    /// Whether the rows were given with falling abscissae.
    reversed: bool,
    is_parameter: bool,
    /// The least and greatest value of each derivative.
    extremes: [(f64, f64); 4],
    fingerprint: u64,
}

impl Table {
    /// Interpolates `values` at `abscissae`, which may be unevenly spaced.
    ///
    /// # Errors
    ///
    /// There must be two rows or more, all finite, with abscissae that strictly increase or
    /// strictly decrease.
    pub fn new(
        mut abscissae: Vec<f64>,
        mut values: Vec<f64>,
        interpolation: Interpolation,
        outside: Outside,
    ) -> Result<Self, TableError> {
        check_rows(&abscissae, &values)?;
        let rows = values.len();
        let reversed = abscissae[0] > abscissae[1];
        if reversed {
            abscissae.reverse();
            values.reverse();
        }

        let pieces = match interpolation {
            Interpolation::Cubic => spline::not_a_knot(&abscissae, &values),
            Interpolation::Linear => spline::linear(&abscissae, &values),
            Interpolation::Constant => spline::constant(&values),
        };
        if let Some(k) = pieces.iter().position(|piece| !piece.is_finite()) {
            let row = if reversed { rows - k } else { k + 1 };
            return Err(TableError::TooSteep { row });
        }

        let settings = [interpolation as u64, outside as u64];
        let numbers = abscissae.iter().chain(&values).map(|v| v.to_bits());
        let mut table = Self {
            fingerprint: fingerprint(settings.into_iter().chain(numbers)),
            knots: abscissae.into(),
            pieces: pieces.into(),
            interpolation,
            outside,
            reversed,
            is_parameter: false,
            extremes: [(0.0, 0.0); 4],
        };
        let (first, last) = table.domain();
        table.extremes = std::array::from_fn(|order| table.scan(order, first, last));
        Ok(table)
    }

    /// Marks the table as one to differentiate by. A call with a constant argument, such as
    /// `field(0)`, then stays in the formula instead of becoming a number.
    #[must_use]
    pub fn into_parameter(self) -> Self {
        let is_parameter = true;
        Self {
            is_parameter,
            ..self
        }
    }

    /// The abscissae, in the order in which they were given.
    pub fn abscissae(&self) -> Vec<f64> {
        self.in_given_order(self.knots.iter().copied())
    }

    /// The values, in the order in which they were given.
    pub fn values(&self) -> Vec<f64> {
        self.in_given_order(self.pieces.iter().map(Cubic::start))
    }

    /// How the gaps between the rows are filled.
    pub fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    /// What the table gives beyond its first and last rows.
    pub fn outside(&self) -> Outside {
        self.outside
    }

    pub(super) fn in_given_order(&self, rising: impl DoubleEndedIterator<Item = f64>) -> Vec<f64> {
        match self.reversed {
            true => rising.rev().collect(),
            false => rising.collect(),
        }
    }

    pub(crate) fn is_parameter(&self) -> bool {
        self.is_parameter
    }

    pub(super) fn pieces(&self) -> &[Cubic] {
        &self.pieces
    }

    pub(crate) fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub(crate) fn domain(&self) -> (f64, f64) {
        (self.knots[0], self.knots[self.knots.len() - 1])
    }

    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The degree of the pieces, which is also the derivative that jumps between them.
    pub(crate) fn degree(&self) -> usize {
        match self.interpolation {
            Interpolation::Cubic => 3,
            Interpolation::Linear => 1,
            Interpolation::Constant => 0,
        }
    }

    /// Whether `at` is in the domain, give or take the round-off of computing an end point.
    pub(crate) fn covers(&self, at: f64) -> bool {
        let (first, last) = self.domain();
        let slack = 8.0 * f64::EPSILON * first.abs().max(last.abs());
        first - slack <= at && at <= last + slack
    }

    /// The derivative of this `order`, or NaN where the table has no value.
    ///
    /// `cursor` remembers the last piece, so that sorted queries need no search.
    pub(crate) fn derivative(&self, order: usize, at: f64, cursor: &mut usize) -> f64 {
        if !self.covers(at) {
            let is_zero = self.outside == Outside::Zero && !at.is_nan();
            return if is_zero { 0.0 } else { f64::NAN };
        }
        let distance = self.seek(at, cursor);
        self.pieces[*cursor].derivative(order, distance)
    }

    /// Moves the cursor to the piece that holds `at`, and returns the distance from its knot.
    #[inline]
    pub(super) fn seek(&self, at: f64, cursor: &mut usize) -> f64 {
        let (first, last) = self.domain();
        let at = at.clamp(first, last);
        let holds =
            |k: usize| matches!(self.knots.get(k..k + 2), Some(&[a, b]) if a <= at && at < b);
        if !holds(*cursor) {
            *cursor = if holds(*cursor + 1) {
                *cursor + 1
            } else {
                self.piece_at(at)
            };
        }
        at - self.knots[*cursor]
    }

    /// Bounds on the derivative of this `order` over `[from, to]`, in constant time.
    pub(crate) fn bounds(&self, order: usize, from: f64, to: f64) -> (f64, f64) {
        const LONGEST_SCAN: usize = 32;
        let (first, last) = self.domain();
        let zero_outside = self.outside == Outside::Zero && (from < first || to > last);
        if zero_outside && (to < first || from > last) {
            return (0.0, 0.0);
        }
        let (from, to) = (from.clamp(first, last), to.clamp(first, last));
        let (low, high) = if self.piece_at(to) > self.piece_at(from) + LONGEST_SCAN {
            self.extremes[order]
        } else {
            self.scan(order, from, to)
        };
        if zero_outside {
            (low.min(0.0), high.max(0.0))
        } else {
            (low, high)
        }
    }

    fn piece_at(&self, at: f64) -> usize {
        self.knots
            .partition_point(|&knot| knot <= at)
            .saturating_sub(1)
    }

    fn scan(&self, order: usize, from: f64, to: f64) -> (f64, f64) {
        (self.piece_at(from)..=self.piece_at(to))
            .map(|k| {
                let knot = self.knots[k];
                let end = self.knots.get(k + 1).map_or(to, |next| next.min(to));
                self.pieces[k].bounds(order, from.max(knot) - knot, end - knot)
            })
            .fold((f64::INFINITY, f64::NEG_INFINITY), |a, b| {
                (a.0.min(b.0), a.1.max(b.1))
            })
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("rows", &self.knots.len())
            .field("domain", &self.domain())
            .field("interpolation", &self.interpolation)
            .field("outside", &self.outside)
            .finish()
    }
}
