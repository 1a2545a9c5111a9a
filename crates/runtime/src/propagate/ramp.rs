//! The linear part of the potential stages that have not been applied yet.

use num_complex::Complex64;
use zassenhaus_kernels::shape::Shape;
use zassenhaus_kernels::{axial, pieces, vector};

use crate::fields::Ramp;
use crate::problem::Grid;

pub(super) struct PendingRamp {
    sum: Ramp,
    shape: Shape,
    positions: Vec<Vec<f64>>,
    /// Along one axis after another.
    angles: Vec<f64>,
    phases: Vec<Complex64>,
}

impl PendingRamp {
    pub(super) fn new(grid: &Grid) -> Self {
        // On a line, fields have no ramps.
        let axes = grid.axes().filter(|_| grid.dimensions() > 1);
        let positions: Vec<_> = axes.map(|axis| axis.positions()).collect();
        let length = positions.iter().map(Vec::len).sum();
        Self {
            sum: Ramp::default(),
            shape: grid.layout(),
            positions,
            angles: vec![0.0; length],
            phases: vec![Complex64::ZERO; length],
        }
    }

    pub(super) fn add(&mut self, ramp: Ramp) {
        self.sum = pieces::add(self.sum, ramp);
    }

    pub(super) fn is_zero(&self) -> bool {
        self.sum == Ramp::default()
    }

    /// Its angles along each axis, unless it is zero, which it then is.
    pub(super) fn take(&mut self) -> Option<(Shape, &[f64])> {
        if self.is_zero() {
            return None;
        }
        let [offset, slopes @ ..] = std::mem::take(&mut self.sum);
        let lines = self.positions.iter().zip(slopes).zip([offset, 0.0, 0.0]);
        let angles =
            lines.flat_map(|((x, slope), offset)| x.iter().map(move |x| offset + slope * x));
        (self.angles.iter_mut().zip(angles)).for_each(|(place, angle)| *place = angle);
        Some((self.shape, &self.angles))
    }

    /// Applies it to a state of one level, in one pass with some phase `factors`.
    pub(super) fn apply_with(&mut self, values: &mut [Complex64], factors: &[Complex64]) {
        if self.take().is_some() {
            vector::fill_phases(&mut self.phases, &self.angles);
            axial::multiply(values, self.shape, &self.phases, 1.0, Some(factors));
        } else {
            pieces::each(values, |r, u| vector::multiply(u, &factors[r], 1.0.into()));
        }
    }
}
