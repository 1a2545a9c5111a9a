//! What is to be solved.

use std::fmt;

use num_complex::Complex64;

use super::grid::Grid;
use crate::expr::{Expr, Potential};
use crate::report::{Error, require};

/// The equation `iε ∂ₜu = −ε²/(2·mass) ∂ₓ²u + V(x,t) u` on a periodic grid, with its initial state
/// and its span of time.
///
/// The numbers are checked when a [`Solver`](crate::Solver) starts.
#[derive(Clone)]
#[must_use]
pub struct Problem {
    pub(crate) grid: Grid,
    pub(crate) potential: Expr,
    pub(crate) initial: Vec<Complex64>,
    pub(crate) epsilon: f64,
    pub(crate) mass: f64,
    pub(crate) start: f64,
    pub(crate) end: f64,
}

impl Problem {
    /// A problem from time 0 to `end`, with `ε = 1` and the paper's `mass = 1/2`.
    ///
    /// `initial` has one value for each grid point, and is used as given, not normalised.
    pub fn new(grid: Grid, potential: impl Potential, initial: Vec<Complex64>, end: f64) -> Self {
        Self {
            grid,
            potential: potential.at(Expr::x(), Expr::t()),
            initial,
            epsilon: 1.0,
            mass: 0.5,
            start: 0.0,
            end,
        }
    }

    /// Sets the semiclassical parameter ε.
    pub fn with_epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Sets the mass. With `ε = 1`, a mass of 1 gives atomic units.
    pub fn with_mass(self, mass: f64) -> Self {
        Self { mass, ..self }
    }

    /// Sets the time of the initial state. If it is after the end, the run goes backwards.
    pub fn with_start(self, start: f64) -> Self {
        Self { start, ..self }
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The initial state.
    pub fn initial(&self) -> &[Complex64] {
        &self.initial
    }

    /// The semiclassical parameter.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The mass.
    pub fn mass(&self) -> f64 {
        self.mass
    }

    /// The time of the initial state.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The time of the final state.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The potential at each grid point at time `t`.
    pub fn potential_at(&self, t: f64) -> Vec<f64> {
        let x = self.grid.positions();
        let mut values = vec![0.0; x.len()];
        crate::expr::Tape::new(&self.potential, 0).derivatives(&x, t, &mut values, x.len());
        values
    }

    pub(crate) fn duration(&self) -> f64 {
        self.end - self.start
    }

    /// The `c` in the kinetic flow `u' = i c ∂²u`, which is ε in the paper's equation.
    pub(crate) fn dispersion(&self) -> f64 {
        self.epsilon / (2.0 * self.mass)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, value) in [("epsilon", self.epsilon), ("the mass", self.mass)] {
            let sane = (1e-100..=1e100).contains(&value);
            require(sane, name, value, "positive, from 1e-100 to 1e100")?;
        }
        require(
            self.start.is_finite(),
            "the start time",
            self.start,
            "finite",
        )?;
        require(
            self.duration().is_finite(),
            "the end time",
            self.end,
            "finite",
        )?;

        let (length, points) = (self.initial.len(), self.grid.points());
        let one_each = format!("{points}, one value for each grid point");
        require(
            length == points,
            "the length of the initial state",
            length,
            one_each,
        )?;
        if let Some(index) = self.initial.iter().position(|value| !value.is_finite()) {
            let x = self.grid.position(index);
            return Err(Error::NonFiniteInitial { x });
        }
        let norm =
            (crate::kernels::vector::norm_squared(&self.initial) * self.grid.spacing()).sqrt();
        let sane = (1e-100..=1e100).contains(&norm);
        require(
            sane,
            "the norm of the initial state",
            norm,
            "from 1e-100 to 1e100",
        )?;

        if self.potential.is_complex() {
            return Err(Error::ComplexPotential);
        }
        let (early, late) = (self.start.min(self.end), self.start.max(self.end));
        Ok((self.potential).check_tables(self.grid.min(), self.grid.last(), early, late)?)
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("grid", &self.grid)
            .field("epsilon", &self.epsilon)
            .field("mass", &self.mass)
            .field("time", &(self.start..self.end))
            .finish_non_exhaustive()
    }
}
