//! Seeded random problems that cross the solver's features, each judged by an integrator that
//! shares no code with it. Both solve the same equation on the same grid, so what is judged is the
//! error of time stepping alone, and no warning or note about the grid excuses a miss.

mod cache;
mod choices;
mod closed_form;
mod draft;
mod equation;
mod formula;
mod hamiltonian;
mod held_out;
mod integrator;
mod interpolant;
mod statement;
mod tuning;
mod units;

use std::fmt;
use std::path::Path;
use std::time::Instant;

use zassenhaus_runtime::{Error, Solution, Solver, schemes};

pub use closed_form::error_on_rabis_problem;
pub use statement::Statement;

use crate::random::Random;
use draft::{Draft, Forms};
use equation::Equation;
use integrator::{norm, separation};

/// The error that the reference may have, as a part of the tolerance.
const REFERENCE_SHARE: f64 = 0.02;

/// Two sets of families, with different functional forms.
#[derive(Clone, Copy, Debug)]
pub enum Set {
    /// The families to study while changing the solver.
    Tuning,
    /// The families to run only afterwards, to learn whether the change holds in general.
    HeldOut,
}

impl Set {
    fn forms(self) -> &'static Forms {
        match self {
            Self::Tuning => &tuning::FORMS,
            Self::HeldOut => &held_out::FORMS,
        }
    }

    /// The names of the families, which the seeds go through in turn.
    pub fn families(self) -> impl Iterator<Item = &'static str> {
        self.forms().families.iter().map(|family| family.name)
    }

    /// The problem with this seed.
    pub fn draw(self, seed: u64) -> Case {
        let (forms, mut random) = (self.forms(), Random(2 * seed + self as u64));
        let family = &forms.families[seed as usize % forms.families.len()];
        let mut draft = Draft::draw(forms, family, &mut random.split());
        let scheme = choices::scheme(&draft, &mut random);
        let tolerance = choices::tolerance(scheme, &mut random);
        draft.features.extend(scheme.map(|_| "named scheme"));
        draft.features.push(match tolerance {
            None => "tolerance by default",
            Some(1e-4..) => "tolerance of 1e-2 to 1e-4",
            Some(1e-7..) => "tolerance of 1e-4 to 1e-7",
            Some(_) => "tolerance of 1e-7 to 1e-9",
        });
        Case {
            seed,
            family: family.name,
            statement: Statement::new(&draft, tolerance, scheme),
            features: draft.features,
            equation: draft.equation,
        }
    }
}

/// A problem, both as the solver is told it and as the integrator is.
pub struct Case {
    /// What the solver is told.
    pub statement: Statement,
    seed: u64,
    family: &'static str,
    features: Vec<&'static str>,
    equation: Equation,
}

impl Case {
    /// Solves the problem both ways. `cache` is a directory in which to keep the reference.
    pub fn judge(self, cache: Option<&Path>) -> Outcome {
        let Statement {
            tolerance, scheme, ..
        } = self.statement;
        let accuracy = REFERENCE_SHARE * tolerance.unwrap_or(Solver::DEFAULT_TOLERANCE);
        let (solve, begun) = (
            || integrator::solve(&self.equation, accuracy),
            Instant::now(),
        );
        let reference = match cache {
            Some(directory) => cache::stored_or(directory, &self.statement, accuracy, solve),
            None => solve(),
        };
        let reference_seconds = begun.elapsed().as_secs_f64();

        let problem = self.statement.problem();
        let mut solver = Solver::new(&problem);
        if let Some(tolerance) = tolerance {
            solver = solver.tolerance(tolerance);
        }
        if let Some(name) = scheme {
            solver = solver.scheme(schemes::named(name).unwrap());
        }
        let run = solver.run();
        let error = run.as_ref().map_or(f64::INFINITY, |solution| {
            separation(solution.state(), &reference) / norm(&self.equation.initial_state())
        });
        Outcome {
            seed: self.seed,
            family: self.family,
            features: self.features,
            statement: self.statement,
            run,
            error: if error.is_nan() { f64::INFINITY } else { error },
            reference_seconds,
            solver_seconds: begun.elapsed().as_secs_f64() - reference_seconds,
        }
    }
}

/// A run and how far off it was. It displays with all that is needed to repeat the run.
pub struct Outcome {
    /// The seed within its set.
    pub seed: u64,
    /// One of [`Set::families`].
    pub family: &'static str,
    /// What was drawn beside the family, such as `backwards` or `table in t`.
    pub features: Vec<&'static str>,
    /// What the solver was told.
    pub statement: Statement,
    /// What it answered.
    pub run: Result<Solution, Error>,
    /// The distance from the reference, relative to the initial norm. It is infinite if the run
    /// failed, since every problem here is valid.
    pub error: f64,
    /// The time that the reference took.
    pub reference_seconds: f64,
    /// The time that the solver took.
    pub solver_seconds: f64,
}

impl Outcome {
    /// The error over the tolerance: the one that was asked for, or else the default as the run
    /// reports it. Above 1, the run missed.
    pub fn excess(&self) -> f64 {
        let reported = self.run.as_ref().ok().and_then(Solution::tolerance);
        self.error / (self.statement.tolerance.or(reported)).unwrap_or(Solver::DEFAULT_TOLERANCE)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "seed {}, {}: ", self.seed, self.family)?;
        match &self.run {
            Ok(solution) => {
                writeln!(
                    f,
                    "{:.2} times the tolerance; error {:.1e}, estimate {:.1e}, {} steps of {}",
                    self.excess(),
                    self.error,
                    solution.error_estimate().unwrap_or(f64::NAN),
                    solution.steps(),
                    solution.scheme()
                )?;
                (solution.warnings().iter()).try_for_each(|text| writeln!(f, "warning: {text}"))?;
                (solution.notes().iter()).try_for_each(|text| writeln!(f, "note: {text}"))?;
            }
            Err(error) => writeln!(f, "failed: {error}")?,
        }
        write!(f, "{}", self.statement)
    }
}
