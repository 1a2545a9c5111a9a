//! The state at one time, with its observables.

use num_complex::Complex64;

use crate::problem::Problem;
use crate::propagate::State;

/// The state at one time. Its energy, position and momentum are divided by its own squared norm.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    pub(crate) state: &'a [Complex64],
    pub(crate) measured: &'a Measurements,
}

/// All of a frame but its state. The lists have an entry for each axis or each observable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measurements {
    pub(super) time: f64,
    pub(super) norm: f64,
    pub(super) energy: f64,
    pub(super) positions: Vec<f64>,
    pub(super) momenta: Vec<f64>,
    pub(super) yields: Yields,
    pub(super) observables: Vec<f64>,
}

/// The probability absorbed at each end of each axis. The lists are empty if there is no absorber.
#[derive(Clone, Debug, Default)]
pub(crate) struct Yields {
    pub(crate) together: Vec<[f64; 2]>,
    pub(crate) by_level: Vec<Vec<[f64; 2]>>,
}

impl Yields {
    pub(crate) fn zero(problem: &Problem) -> Self {
        let together = vec![[0.0; 2]; problem.grid.dimensions()];
        let by_level = vec![together.clone(); problem.levels()];
        (problem.absorber.as_ref()).map_or_else(Self::default, |_| Self { together, by_level })
    }

    /// Takes those of `state`, out of an `initial` `Σ |u|²`.
    pub(crate) fn read(&mut self, state: &State, initial: f64) {
        (state.absorbed).write_yields(initial, &mut self.together, &mut self.by_level);
    }
}

impl<'a> Frame<'a> {
    /// The time.
    pub fn time(&self) -> f64 {
        self.measured.time
    }

    /// One value for each grid point, on each level.
    pub fn state(&self) -> &'a [Complex64] {
        self.state
    }

    /// The L² norm, `√∫|u|² dx`.
    pub fn norm(&self) -> f64 {
        self.measured.norm
    }

    /// The expectation of `−ε²/(2·mass) Δ + V(x, t)`.
    pub fn energy(&self) -> f64 {
        self.measured.energy
    }

    /// The expectation of `x`.
    pub fn position(&self) -> f64 {
        self.measured.positions[0]
    }

    /// The expectation of `−iε∂ₓ`.
    pub fn momentum(&self) -> f64 {
        self.measured.momenta[0]
    }

    /// The expectation of the position along each axis.
    pub fn positions(&self) -> &'a [f64] {
        &self.measured.positions
    }

    /// The expectation of the momentum along each axis.
    pub fn momenta(&self) -> &'a [f64] {
        &self.measured.momenta
    }

    /// The probability absorbed so far at the low and the high end of each axis, or nothing if there
    /// is no absorber.
    pub fn absorbed(&self) -> &'a [[f64; 2]] {
        &self.measured.yields.together
    }

    /// The same for each level. It is NaN if only their sum is known: after a checkpoint that kept no
    /// more, and under a scheme such as `cf6-5opt`, whose exponentials mix the kinetic and the potential energy.
    pub fn absorbed_by_level(&self) -> &'a [Vec<[f64; 2]>] {
        &self.measured.yields.by_level
    }

    /// The values of the [observables](crate::Solver::observe), in their order.
    pub fn observables(&self) -> &'a [f64] {
        &self.measured.observables
    }
}
