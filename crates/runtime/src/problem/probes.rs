//! A few grid points that stand for the whole box.

use zassenhaus_kernels::shape::AXES;

use super::grid::Grid;

pub(crate) struct Probes([Vec<f64>; AXES]);

impl Probes {
    /// At most `count` points: evenly spread along x, and scattered along the other axes.
    pub(crate) fn new(grid: &Grid, count: usize) -> Self {
        // Multiples of these fill a square evenly (the plastic number's sequence).
        const STRIDES: [f64; 2] = [0.754_877_666, 0.569_840_291];
        let count = count.min(grid.points());
        let mut coordinates: [Vec<f64>; AXES] = Default::default();
        for (index, axis) in grid.axes().enumerate() {
            let place = |n: usize| match index {
                0 => n * (axis.points() - 1) / (count - 1),
                _ => ((n as f64 * STRIDES[index - 1]).fract() * axis.points() as f64) as usize,
            };
            coordinates[index] = (0..count).map(|n| axis.position(place(n))).collect();
        }
        Self(coordinates)
    }

    pub(crate) fn push(&mut self, point: [f64; AXES]) {
        let axes = self.0.iter_mut().zip(point);
        (axes.filter(|(axis, _)| !axis.is_empty())).for_each(|(axis, value)| axis.push(value));
    }

    pub(crate) fn len(&self) -> usize {
        self.0[0].len()
    }

    pub(crate) fn points(&self) -> [&[f64]; AXES] {
        self.0.each_ref().map(Vec::as_slice)
    }

    pub(crate) fn point(&self, index: usize) -> [f64; AXES] {
        self.points()
            .map(|axis| axis.get(index).copied().unwrap_or(0.0))
    }
}
