//! Quantities to follow through a run.

use std::sync::Arc;

use num_complex::Complex64;
use zassenhaus_expr::Expr;
use zassenhaus_kernels::pieces;

use crate::problem::Problem;
use crate::report::{Error, require};
use crate::solver::setting::Regridding;

/// A real number that each [`Frame`](crate::Frame) gives.
///
/// Each is divided by the squared norm of the initial state, so what an absorber has taken counts
/// as gone.
#[derive(Clone, Debug)]
pub struct Observable(pub(super) Kind);

#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// With the one level that counts, unless all do.
    Expectation(Expr, Option<usize>),
    /// The state to project on, and its number if it is an eigenstate.
    Population(Arc<[Complex64]>, Option<usize>),
    /// The real part, or else the imaginary.
    Autocorrelation {
        is_real: bool,
    },
    Acceleration(usize),
    Level(usize),
    AdiabaticLevel(usize),
}

impl Observable {
    /// `∫ f·|u|²`, for a real function of position and time.
    pub fn expectation(f: Expr) -> Self {
        Self(Kind::Expectation(f, None))
    }

    /// The same integral over one level alone, counted from 0. Divide it by that [`level`](Self::level)'s
    /// population for the mean of `f` there.
    pub fn expectation_on_level(f: Expr, level: usize) -> Self {
        Self(Kind::Expectation(f, Some(level)))
    }

    /// `|⟨φ|u⟩|²`, where `φ` is this state with its norm set to 1.
    pub fn population(state: Vec<Complex64>) -> Self {
        Self(Kind::Population(state.into(), None))
    }

    pub(crate) fn of_eigenstate(state: &[Complex64], n: usize) -> Self {
        Self(Kind::Population(state.into(), Some(n)))
    }

    /// The eigenstate whose population this is.
    pub(crate) fn eigenstate(&self) -> Option<usize> {
        match self.0 {
            Kind::Population(_, n) => n,
            _ => None,
        }
    }

    /// The same quantity for `problem` on another grid.
    pub(crate) fn regridded(&self, problem: &Problem, regridding: &Regridding) -> Self {
        match &self.0 {
            Kind::Expectation(f, level) => {
                Self(Kind::Expectation(regridding.function(problem, f), *level))
            }
            Kind::Population(state, _) => Self::population(regridding.state(state)),
            _ => self.clone(),
        }
    }

    /// The real and the imaginary part of `⟨u(start)|u⟩`.
    pub fn autocorrelation() -> [Self; 2] {
        [true, false].map(|is_real| Self(Kind::Autocorrelation { is_real }))
    }

    /// The dipole acceleration `−⟨∂V⟩/mass` along an axis, counted from 0.
    pub fn acceleration(axis: usize) -> Self {
        Self(Kind::Acceleration(axis))
    }

    /// The probability on a level, counted from 0: its diabatic population.
    pub fn level(level: usize) -> Self {
        Self(Kind::Level(level))
    }

    /// The probability in an eigenvector of the potential's matrix, counted from the lowest at each point.
    pub fn adiabatic_level(level: usize) -> Self {
        Self(Kind::AdiabaticLevel(level))
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<(), Error> {
        let below = |name, index: usize, count: usize| {
            require(index < count, name, index, format!("below {count}"))
        };
        match &self.0 {
            Kind::Expectation(f, level) => {
                below(
                    "the level of an observable",
                    level.unwrap_or(0),
                    problem.levels(),
                )?;
                require(
                    !f.is_complex(),
                    "an observable",
                    format_args!("complex"),
                    "real",
                )?;
                problem.check_function("an axis of an observable", f)
            }
            Kind::Population(state, _) => {
                problem.check_state("the length of a state to project on", state.len())?;
                let norm = pieces::norm_squared(state).sqrt();
                require(
                    norm.is_normal(),
                    "the norm of a state to project on",
                    norm,
                    "finite and positive",
                )
            }
            Kind::Autocorrelation { .. } => Ok(()),
            Kind::Acceleration(axis) => below(
                "the axis of an acceleration",
                *axis,
                problem.grid.dimensions(),
            ),
            Kind::Level(level) | Kind::AdiabaticLevel(level) => {
                below("the level of a population", *level, problem.levels())
            }
        }
    }
}
