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
///
/// For [several states](crate::Solver::joint_gradient), `u` is all of them, one after another.
pub struct Objective<'a>(Kind<'a>);

enum Kind<'a> {
    Overlap(Vec<Complex64>),
    /// With the one level that counts, unless all do.
    Expectation(Expr, Option<usize>),
    Given(Function<'a>),
}

impl<'a> Objective<'a> {
    /// `|⟨target|u⟩|²`.
    pub fn overlap(target: Vec<Complex64>) -> Self {
        Self(Kind::Overlap(target))
    }

    /// `⟨u|f|u⟩`, for a real function of position. It counts as given, whatever parameters it has.
    pub fn expectation(f: Expr) -> Self {
        Self(Kind::Expectation(f, None))
    }

    /// The same on one level alone, counted from 0.
    pub fn expectation_on_level(f: Expr, level: usize) -> Self {
        Self(Kind::Expectation(f, Some(level)))
    }

    /// The fidelity of a gate, `|Σ ⟨targetₖ|uₖ⟩|² / n²`, with a target for each of `n` states. It is 1
    /// only if they all arrive with the same phase.
    pub fn gate(targets: Vec<Vec<Complex64>>) -> Self {
        let count = targets.len() as f64;
        Self::overlap(
            targets
                .into_iter()
                .flatten()
                .map(|value| value / count)
                .collect(),
        )
    }

    /// From the final state, `function` gives `J` and the `λ` for which `dJ = 2 Re⟨λ|du⟩`.
    /// If it gives nothing, the work ends with [`Error::Interrupted`].
    pub fn new(function: impl FnOnce(&[Complex64]) -> Option<(f64, Vec<Complex64>)> + 'a) -> Self {
        Self(Kind::Given(Box::new(function)))
    }

    /// Refuses what can be refused before the runs of so many `states`.
    pub(super) fn check(&self, problem: &Problem, states: usize) -> Result<(), Error> {
        match &self.0 {
            Kind::Overlap(target) => check_states(problem, states, TARGET, target),
            Kind::Expectation(f, level) => {
                Observable::expectation_on_level(f.clone(), level.unwrap_or(0)).check(problem)
            }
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
            Kind::Expectation(f, only) => {
                let f = values_on(&problem.grid, &problem.discretised(&f), problem.end);
                let products = state.iter().zip(f.iter().cycle());
                let mut costate: Vec<_> = products.map(|(u, f)| u * f).collect();
                for (level, values) in (0..problem.levels())
                    .cycle()
                    .zip(costate.chunks_mut(f.len()))
                {
                    if only.is_some_and(|only| only != level) {
                        values.fill(Complex64::ZERO);
                    }
                }
                (inner(&costate).re, costate)
            }
            Kind::Given(function) => function(state).ok_or(Error::Interrupted)?,
        };
        require(value.is_finite(), "the objective", value, "finite")?;
        check_states(problem, state.len() / problem.length(), COSTATE, &costate)?;
        Ok((value, costate))
    }
}

const TARGET: [&str; 2] = ["the length of the target", "the norm of the target"];
const COSTATE: [&str; 2] = [
    "the length of the objective's derivative",
    "the norm of the objective's derivative",
];

fn check_states(
    problem: &Problem,
    count: usize,
    [length, norm]: [&'static str; 2],
    state: &[Complex64],
) -> Result<(), Error> {
    let wanted = count * problem.length();
    match count {
        1 => problem.check_state(length, state.len())?,
        _ => require(
            state.len() == wanted,
            length,
            state.len(),
            format!("{wanted}, that of {count} states"),
        )?,
    }
    let size = pieces::norm_squared(state).sqrt();
    require(size.is_finite(), norm, size, "finite")
}

impl fmt::Debug for Objective<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Objective").finish_non_exhaustive()
    }
}
