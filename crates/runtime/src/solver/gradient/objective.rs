//! What a gradient is taken of.

use std::fmt;

use num_complex::Complex64;
use zassenhaus_expr::Expr;
use zassenhaus_kernels::pieces;

use crate::problem::{Problem, values_on};
use crate::report::{Error, require};
use crate::solver::observe::Observable;

type Function<'a> = Box<dyn FnOnce(&[Complex64]) -> Option<(f64, Vec<Complex64>)> + 'a>;

/// A real function `J` of the final state `u`, with `⟨a|b⟩ = Σ conj(a)·b·dx`. Nothing is normalised.
pub struct Objective<'a>(Kind<'a>);

enum Kind<'a> {
    Overlap(Vec<Complex64>),
    Expectation(Expr),
    Given(Function<'a>),
}

impl<'a> Objective<'a> {
    /// `|⟨target|u⟩|²`.
    pub fn overlap(target: Vec<Complex64>) -> Self {
        Self(Kind::Overlap(target))
    }

    /// `⟨u|f|u⟩`, for a real function of position. It counts as given, whatever parameters it has.
    pub fn expectation(f: Expr) -> Self {
        Self(Kind::Expectation(f))
    }

    /// From the final state, `function` gives `J` and the `λ` for which `dJ = 2 Re⟨λ|du⟩`.
    /// If it gives nothing, the work ends with [`Error::Interrupted`].
    pub fn new(function: impl FnOnce(&[Complex64]) -> Option<(f64, Vec<Complex64>)> + 'a) -> Self {
        Self(Kind::Given(Box::new(function)))
    }

    /// Refuses what can be refused before the run.
    pub(super) fn check(&self, problem: &Problem) -> Result<(), Error> {
        match &self.0 {
            Kind::Overlap(target) => check_state(problem, TARGET, target),
            Kind::Expectation(f) => Observable::expectation(f.clone()).check(problem),
            Kind::Given(_) => Ok(()),
        }
    }

    /// `J` and the costate at the end.
    pub(super) fn at(
        self,
        problem: &Problem,
        state: &[Complex64],
    ) -> Result<(f64, Vec<Complex64>), Error> {
        let inner = |a: &[Complex64]| pieces::inner(a, state) * problem.grid.cell_volume();
        let (value, costate) = match self.0 {
            Kind::Overlap(mut target) => {
                let overlap = inner(&target);
                target.iter_mut().for_each(|value| *value *= overlap);
                (overlap.norm_sqr(), target)
            }
            Kind::Expectation(f) => {
                let f = values_on(&problem.grid, &problem.discretised(&f), problem.end);
                let products = state.iter().zip(f.iter().cycle());
                let costate: Vec<_> = products.map(|(u, f)| u * f).collect();
                (inner(&costate).re, costate)
            }
            Kind::Given(function) => function(state).ok_or(Error::Interrupted)?,
        };
        require(value.is_finite(), "the objective", value, "finite")?;
        check_state(problem, COSTATE, &costate)?;
        Ok((value, costate))
    }
}

const TARGET: [&str; 2] = ["the length of the target", "the norm of the target"];
const COSTATE: [&str; 2] = [
    "the length of the objective's derivative",
    "the norm of the objective's derivative",
];

fn check_state(
    problem: &Problem,
    [length, norm]: [&'static str; 2],
    state: &[Complex64],
) -> Result<(), Error> {
    problem.check_state(length, state.len())?;
    let size = pieces::norm_squared(state).sqrt();
    require(size.is_finite(), norm, size, "finite")
}

impl fmt::Debug for Objective<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Objective").finish_non_exhaustive()
    }
}
