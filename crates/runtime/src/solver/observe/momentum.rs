//! The distribution of momentum.

use num_complex::Complex64;

use crate::problem::Problem;
use crate::report::Error;

impl Problem {
    /// The momenta `εk` that an axis of the grid holds, rising. There are none for an absent axis.
    pub fn momenta(&self, axis: usize) -> Vec<f64> {
        let Some(line) = self.grid.axes().nth(axis) else {
            return Vec::new();
        };
        let (points, unit) = (line.points(), self.epsilon * line.lowest_wave_number());
        (0..points)
            .map(|index| (index as f64 - (points / 2) as f64) * unit)
            .collect()
    }

    /// The probability in a unit of momentum, in the shape of `state`, at the [`momenta`](Self::momenta).
    pub fn momentum_density(&self, state: &[Complex64]) -> Result<Vec<f64>, Error> {
        self.check_state("the length of the state", state.len())?;
        let (mut fourier, mut spectrum, shape) =
            (self.grid.fourier(), state.to_vec(), self.grid.layout());
        fourier.forward(&mut spectrum);
        let cell: f64 = self
            .grid
            .axes()
            .map(|axis| self.epsilon * axis.lowest_wave_number())
            .product();
        let scale = self.grid.cell_volume() * fourier.normalisation() / cell;
        let mut density = vec![0.0; state.len()];
        for (value, usual) in spectrum.iter().zip(fourier.usual_order(self.levels())) {
            let axes = shape.lengths().iter().zip(shape.indices(usual));
            let place = axes.fold(usual / shape.points(), |place, (n, index)| {
                place * n + (index + n / 2) % n
            });
            density[place] = scale * value.norm_sqr();
        }
        Ok(density)
    }
}
