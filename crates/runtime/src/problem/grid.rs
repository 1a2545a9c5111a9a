//! The periodic grid.

use crate::report::{Error, require};

/// The points `min + j·(max − min)/points` for `j < points`, with `max` identified with `min`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    min: f64,
    max: f64,
    points: usize,
}

impl Grid {
    /// The largest number of points.
    pub const MAX_POINTS: usize = 1 << 24;

    /// A grid of any size. Sizes with only small prime factors are the fastest.
    pub fn new(min: f64, max: f64, points: usize) -> Result<Self, Error> {
        require(min.is_finite(), "the grid's min", min, "finite")?;
        let above_min = format!("finite and above min = {min}");
        require(
            max > min && (max - min).is_finite(),
            "the grid's max",
            max,
            above_min,
        )?;
        let in_range = (2..=Self::MAX_POINTS).contains(&points);
        let range = format!("from 2 to {}", Self::MAX_POINTS);
        require(in_range, "the number of grid points", points, range)?;
        let grid = Self { min, max, points };
        let far = min.abs().max(max.abs());
        let distinct = far + grid.spacing() / 2.0 > far && grid.highest_wave_number() < 1e100;
        let requirement = "large enough for double precision to tell the points apart";
        require(distinct, "the grid's spacing", grid.spacing(), requirement)?;
        Ok(grid)
    }

    /// The first point.
    pub fn min(&self) -> f64 {
        self.min
    }

    /// The end of the period, one spacing past the last point.
    pub fn max(&self) -> f64 {
        self.max
    }

    /// The number of points.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The distance between neighbouring points.
    pub fn spacing(&self) -> f64 {
        (self.max - self.min) / self.points as f64
    }

    /// The points, in increasing order.
    pub fn positions(&self) -> Vec<f64> {
        (0..self.points).map(|j| self.position(j)).collect()
    }

    pub(crate) fn position(&self, index: usize) -> f64 {
        self.min + index as f64 * (self.max - self.min) / self.points as f64
    }

    pub(crate) fn last(&self) -> f64 {
        self.position(self.points - 1)
    }

    pub(crate) fn lowest_wave_number(&self) -> f64 {
        std::f64::consts::TAU / (self.max - self.min)
    }

    pub(crate) fn highest_wave_number(&self) -> f64 {
        std::f64::consts::PI / self.spacing()
    }
}
