//! The choices of a run.

use std::fmt;
use std::sync::Arc;

use super::checkpoint::Checkpoint;
use super::driver::Run;
use super::solution::Solution;
use crate::problem::Problem;
use crate::propagate::Overrides;
use crate::report::{Error, require};
use crate::stepper::Stepper;

const MOST_STEPS: u64 = 1_000_000_000_000;
const MOST_NODES: usize = 128;
const MOST_ITERATIONS: usize = 256;

/// Solves a [`Problem`]. Whatever is not set, the solver chooses.
#[derive(Clone)]
#[must_use]
pub struct Solver<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) scheme: Option<Arc<dyn Stepper>>,
    pub(crate) goal: Option<Goal>,
    pub(crate) overrides: Overrides,
    pub(crate) output_times: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Goal {
    Steps(u64),
    Tolerance(f64),
}

impl Goal {
    pub(crate) fn tolerance(self) -> Option<f64> {
        match self {
            Self::Steps(_) => None,
            Self::Tolerance(tolerance) => Some(tolerance),
        }
    }
}

impl<'a> Solver<'a> {
    /// The tolerance when neither steps nor a tolerance are set, unless round-off needs a larger one.
    pub const DEFAULT_TOLERANCE: f64 = 1e-8;

    /// A solver that chooses its scheme, and its steps for the default tolerance.
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            scheme: None,
            goal: None,
            overrides: Overrides::default(),
            output_times: Vec::new(),
        }
    }

    /// Sets the scheme, such as one of [`schemes`](crate::schemes).
    pub fn scheme(mut self, scheme: impl Stepper + 'static) -> Self {
        self.scheme = Some(Arc::new(scheme));
        self
    }

    /// Takes this many equal steps, in place of any tolerance.
    pub fn steps(mut self, steps: u64) -> Self {
        self.goal = Some(Goal::Steps(steps));
        self
    }

    /// Chooses steps so that time stepping leaves an L² error of at most `tolerance` in the final
    /// state, relative to the initial norm. This replaces any number of steps.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.goal = Some(Goal::Tolerance(tolerance));
        self
    }

    /// Samples the potential at this many Gauss–Legendre nodes in each step, as the paper does,
    /// rather than resolving its integrals. Classical schemes have their own times, and ignore this.
    pub fn nodes(mut self, nodes: usize) -> Self {
        self.overrides.nodes = Some(nodes);
        self
    }

    /// Fixes the Lanczos iterations of each exponent, from the outside in. The last count also
    /// serves for any further exponents, so one count fixes them all.
    pub fn lanczos_iterations(mut self, iterations: impl IntoIterator<Item = usize>) -> Self {
        self.overrides.lanczos_iterations = iterations.into_iter().collect();
        self
    }

    /// Sets the times that [`Run::next_output`] yields, in any order. They never change the steps.
    pub fn output_times(mut self, times: impl IntoIterator<Item = f64>) -> Self {
        self.output_times = times.into_iter().collect();
        self
    }

    /// Runs to the end.
    pub fn run(&self) -> Result<Solution, Error> {
        self.start()?.finish()
    }

    /// Sets up a run that the caller advances, to watch it or to save checkpoints.
    pub fn start(&self) -> Result<Run<'a>, Error> {
        self.check()?;
        Run::new(self, None)
    }

    /// Sets up a run that goes on from `checkpoint`, and ends in the state that an unbroken run
    /// would. The problem, and any choice that is set, must be the checkpoint's.
    pub fn resume(&self, checkpoint: &Checkpoint) -> Result<Run<'a>, Error> {
        let solver = checkpoint.complete(self)?;
        solver.check()?;
        Run::new(&solver, Some(checkpoint))
    }

    fn check(&self) -> Result<(), Error> {
        let problem = self.problem;
        problem.check()?;
        match self.goal {
            Some(Goal::Steps(steps)) => {
                let holds = (1..=MOST_STEPS).contains(&steps);
                require(holds, "the number of steps", steps, "from 1 to 1e12")?;
                let (h, far) = (
                    problem.duration().abs() / steps as f64,
                    problem.start.abs().max(problem.end.abs()),
                );
                let requirement =
                    format!("large enough to change the time {far:e} in double precision");
                require(
                    problem.duration() == 0.0 || far + 0.25 * h > far,
                    "the step",
                    h,
                    requirement,
                )?;
            }
            Some(Goal::Tolerance(tolerance)) => {
                let holds = tolerance > 0.0 && tolerance < 1.0;
                require(holds, "the tolerance", tolerance, "between 0 and 1")?;
            }
            None => {}
        }
        if let Some(scheme) = self
            .scheme
            .as_ref()
            .filter(|_| !matches!(self.goal, Some(Goal::Steps(_))))
        {
            let order = scheme.order();
            require(
                order > 0,
                "the order of the scheme",
                order,
                "at least 1 to meet a tolerance",
            )?;
        }
        if let Some(nodes) = self.overrides.nodes {
            let holds = (1..=MOST_NODES).contains(&nodes);
            require(
                holds,
                "the number of nodes",
                nodes,
                format!("from 1 to {MOST_NODES}"),
            )?;
        }
        for &count in &self.overrides.lanczos_iterations {
            let (holds, range) = (
                (1..=MOST_ITERATIONS).contains(&count),
                format!("from 1 to {MOST_ITERATIONS}"),
            );
            require(holds, "the number of Lanczos iterations", count, range)?;
        }
        let span = problem.start.min(problem.end)..=problem.start.max(problem.end);
        if let Some(time) = self.output_times.iter().find(|time| !span.contains(time)) {
            let within = format!(
                "between the start, {}, and the end, {}",
                problem.start, problem.end
            );
            require(false, "an output time", time, within)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("problem", self.problem)
            .field("scheme", &self.scheme.as_ref().map(|scheme| scheme.name()))
            .field("goal", &self.goal)
            .finish_non_exhaustive()
    }
}
