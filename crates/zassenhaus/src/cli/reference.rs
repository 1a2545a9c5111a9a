//! A solution to measure errors against, on which two different schemes agree.

use std::{fmt, iter, mem};

use zassenhaus_runtime::schemes::{self, Strang};
use zassenhaus_runtime::stepper::Stepper;
use zassenhaus_runtime::{Complex64, Error, Problem, Solution, Solver, Warning};

pub(crate) struct Reference {
    solution: Solution,
    check: Solution,
    tolerance: f64,
}

impl Reference {
    /// Solves `problem` twice to `tolerance`, or as near to it as round-off allows.
    pub(crate) fn new(problem: &Problem, tolerance: f64) -> Result<Self, Error> {
        let tolerance = above_round_off(problem, tolerance);
        let solver = Solver::new(problem).tolerance(tolerance);
        let check = solver.run()?;
        let solution = solver.scheme(partner_of(check.scheme(), problem)).run()?;
        Ok(Self {
            solution,
            check,
            tolerance,
        })
    }

    pub(crate) fn state(&self) -> &[Complex64] {
        self.solution.state()
    }

    /// The relative L² error that the reference may have.
    ///
    /// Two runs can agree more closely than either is right, so it is never below their tolerance.
    pub(crate) fn accuracy(&self) -> f64 {
        self.disagreement().max(self.tolerance)
    }

    /// The steps that the solver took with a scheme of its own choice.
    pub(crate) fn steps(&self) -> u64 {
        self.check.steps()
    }

    /// The FFTs of the dearer run.
    pub(crate) fn ffts(&self) -> u64 {
        self.solution.ffts().max(self.check.ffts())
    }

    /// The first warning of each kind from the two runs.
    pub(crate) fn warnings(&self) -> Vec<&Warning> {
        let mut kinds = Vec::new();
        let is_new = |warning: &&Warning| {
            let kind = mem::discriminant(*warning);
            let is_new = !kinds.contains(&kind);
            kinds.push(kind);
            is_new
        };
        let all = self.solution.warnings().iter().chain(self.check.warnings());
        all.filter(is_new).collect()
    }

    fn disagreement(&self) -> f64 {
        self.check.distance_from(self.state())
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "accurate to {:.1e}: {} and {} differ by {:.1e} at a tolerance of {:.1e}",
            self.accuracy(),
            self.solution.scheme(),
            self.check.scheme(),
            self.disagreement(),
            self.tolerance
        )
    }
}

/// The solver picks a classical scheme where derivatives of V are missing or dear. The partner is
/// of the same kind, and of the highest order that can solve the problem.
fn partner_of(chosen: &str, problem: &Problem) -> &'static dyn Stepper {
    let names: &[&str] = match chosen {
        _ if problem.levels() > 1 => &["s10", "s6"],
        _ if chosen.starts_with("gauss") || chosen.starts_with("lobatto") => {
            &["lobatto8", "gauss8", "lobatto6", "a19"]
        }
        _ => &["a19", "srkn11b"],
    };
    let others = names.iter().filter(|&&name| name != chosen);
    let can_start = |scheme: &&'static dyn Stepper| {
        Solver::new(problem)
            .scheme(*scheme)
            .steps(1)
            .start()
            .is_ok()
    };
    (others
        .filter_map(|name| schemes::named(name))
        .find(can_start))
    .unwrap_or(&Strang)
}

/// The first tolerance from `wanted` up that the solver accepts with some room to spare.
fn above_round_off(problem: &Problem, wanted: f64) -> f64 {
    let is_accepted = |tolerance: &f64| {
        let solver = Solver::new(problem).tolerance(tolerance / 3.0);
        solver.start().is_ok()
    };
    // If none is, the fault lies elsewhere, and the run will name it.
    iter::successors(Some(wanted), |tolerance| Some(tolerance * 10f64.sqrt()))
        .take_while(|tolerance| *tolerance < 1e-2)
        .find(is_accepted)
        .unwrap_or(wanted)
}
