//! The state at one time, with its observables.

use num_complex::Complex64;

/// The state at one time. Its energy, position and momentum are divided by its own squared norm.
#[derive(Clone, Copy, Debug)]
pub struct Frame<'a> {
    pub(super) time: f64,
    pub(super) state: &'a [Complex64],
    pub(super) norm: f64,
    pub(super) energy: f64,
    pub(super) positions: &'a [f64],
    pub(super) momenta: &'a [f64],
    pub(super) absorbed: &'a [[f64; 2]],
    pub(super) observables: &'a [f64],
}

impl<'a> Frame<'a> {
    /// The time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// One value for each grid point, on each level.
    pub fn state(&self) -> &'a [Complex64] {
        self.state
    }

    /// The L² norm, `√∫|u|² dx`.
    pub fn norm(&self) -> f64 {
        self.norm
    }

    /// The expectation of `−ε²/(2·mass) Δ + V(x, t)`.
    pub fn energy(&self) -> f64 {
        self.energy
    }

    /// The expectation of `x`.
    pub fn position(&self) -> f64 {
        self.positions[0]
    }

    /// The expectation of `−iε∂ₓ`.
    pub fn momentum(&self) -> f64 {
        self.momenta[0]
    }

    /// The expectation of the position along each axis.
    pub fn positions(&self) -> &'a [f64] {
        self.positions
    }

    /// The expectation of the momentum along each axis.
    pub fn momenta(&self) -> &'a [f64] {
        self.momenta
    }

    /// The probability absorbed so far at the low and the high end of each axis, or nothing if there
    /// is no absorber.
    pub fn absorbed(&self) -> &'a [[f64; 2]] {
        self.absorbed
    }

    /// The values of the [observables](crate::Solver::observe), in their order.
    pub fn observables(&self) -> &'a [f64] {
        self.observables
    }
}
