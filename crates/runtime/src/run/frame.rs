//! The state at one time, with its observables.

use num_complex::Complex64;

use crate::expr::Tape;
use crate::kernels::buffer::Buffer;
use crate::kernels::pieces::{self, PIECE, PerThread};
use crate::kernels::vector;
use crate::problem::Problem;
use crate::propagate::Propagator;
use crate::propagate::{Space, State};

/// The state at one time. Expectation values are divided by the squared norm.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    time: f64,
    state: &'a [Complex64],
    norm: f64,
    position: f64,
    momentum: f64,
    kinetic_energy: f64,
    potential_energy: f64,
    /// The root mean square of the potential.
    potential_size: f64,
}

impl<'a> Frame<'a> {
    /// The time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// One value for each grid point.
    pub fn state(&self) -> &'a [Complex64] {
        self.state
    }

    /// The L² norm, `√∫|u|² dx`.
    pub fn norm(&self) -> f64 {
        self.norm
    }

    /// The expectation of `−ε²/(2·mass) ∂² + V(x, t)`.
    pub fn energy(&self) -> f64 {
        self.kinetic_energy + self.potential_energy
    }

    /// The expectation of `x`.
    pub fn position(&self) -> f64 {
        self.position
    }

    /// The expectation of `−iε∂`.
    pub fn momentum(&self) -> f64 {
        self.momentum
    }

    /// The size of the energies that turn the phase, with no cancellation between them.
    pub(crate) fn energy_scale(&self) -> f64 {
        self.kinetic_energy + self.potential_size
    }
}

/// Takes frames from a copy of the wave, so that looking never changes a run.
pub(crate) struct Observer {
    pub(crate) wave: State,
    x: Vec<f64>,
    potential: PerThread<(Tape, Buffer<f64>)>,
    spectrum: Buffer<Complex64>,
}

impl Observer {
    pub(crate) fn new(problem: &Problem) -> Self {
        let points = problem.grid.points();
        let tape = Tape::new(&problem.potential, 0);
        Self {
            wave: State::zero(points),
            x: problem.grid.positions(),
            potential: PerThread::new(points, || (tape.clone(), Buffer::zeros(points.min(PIECE)))),
            spectrum: Buffer::zeros(points),
        }
    }

    /// The frame of `self.wave`. Its transforms are not propagation, and are not counted.
    pub(crate) fn observe(
        &mut self,
        problem: &Problem,
        propagator: &mut Propagator,
        time: f64,
    ) -> Frame<'_> {
        let ffts = propagator.ffts();
        let spectrum = if self.wave.space == Space::Momentum {
            &self.wave.values
        } else {
            propagator.settle(&mut self.wave);
            self.spectrum.copy_from_slice(&self.wave.values);
            propagator.fourier().forward(&mut self.spectrum);
            &self.spectrum
        };
        let k = propagator.fourier().wave_numbers();
        let of_piece =
            |r: std::ops::Range<usize>| vector::moments(&spectrum[r.clone()], &k[r.clone()], &k[r]);
        let [power, mean_k, mean_k_squared] = pieces::survey(k.len(), of_piece, add);
        propagator.align(&mut self.wave, Space::Position);
        propagator.fourier().set_count(ffts);

        let state = &self.wave.values;
        let of_piece = |range: std::ops::Range<usize>| {
            let (tape, potential) = &mut *self.potential.get();
            let (u, x, v) = (
                &state[range.clone()],
                &self.x[range.clone()],
                &mut potential[..range.len()],
            );
            tape.derivatives(x, time, v, range.len());
            let [squares, mean_v, mean_v_squared] = vector::moments(u, v, v);
            [squares, mean_v, mean_v_squared, vector::moments(u, x, x)[1]]
        };
        let [squares, mean_v, mean_v_squared, mean_x] = pieces::survey(state.len(), of_piece, add);
        Frame {
            time,
            state,
            norm: (squares * problem.grid.spacing()).sqrt(),
            position: mean_x / squares,
            momentum: problem.epsilon * mean_k / power,
            kinetic_energy: problem.epsilon * problem.dispersion() * mean_k_squared / power,
            potential_energy: mean_v / squares,
            potential_size: (mean_v_squared / squares).sqrt(),
        }
    }
}

fn add<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    std::array::from_fn(|j| a[j] + b[j])
}
