//! Measures runs of one problem against its reference.

use std::sync::Arc;
use std::time::Instant;

use zassenhaus_runtime::stepper::Stepper;
use zassenhaus_runtime::{Error, Problem, Solver, Warning};

use crate::cli::activity::Activity;
use crate::cli::reference::Reference;

/// The reference is tightened through these, for as long as it stays affordable.
const TOLERANCES: [f64; 3] = [1e-6, 1e-9, 1e-12];

/// FFTs times grid points: about a second of work.
const AFFORDABLE_WORK: u64 = 100_000_000;

/// A run that is shorter than this many seconds is timed as the best of [`TIMINGS`].
const SHORT: f64 = 0.1;
const TIMINGS: usize = 3;

pub(super) struct Benchmark<'a> {
    problem: &'a Problem,
    nodes: Option<usize>,
    reference: Reference,
    bounds: Bounds,
}

/// The range of runs that is worth measuring.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    /// Where to begin. Far too few steps can cost more than enough, in Lanczos products.
    pub(super) first_steps: u64,
    pub(super) least_error: f64,
    /// No run is begun that is expected to take more.
    pub(super) most_ffts: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Measurement {
    pub(super) steps: u64,
    /// The relative L² distance from the reference.
    pub(super) error: f64,
    pub(super) ffts: u64,
    pub(super) seconds: f64,
    /// Other warnings only repeat what the error shows, but this one says that more steps won't help.
    pub(super) kink: Option<Warning>,
}

/// One scheme's runs, by increasing steps.
pub(super) struct Curve {
    pub(super) name: String,
    pub(super) measurements: Vec<Measurement>,
    /// Why a run is missing.
    pub(super) failure: Option<Error>,
}

/// Refuses bad settings at once, rather than after the reference.
pub(super) fn check(
    problem: &Problem,
    stepper: &Arc<dyn Stepper>,
    nodes: Option<usize>,
    steps: &[u64],
) -> Result<(), Error> {
    let solver = solver(problem, nodes).scheme(Arc::clone(stepper));
    let mut extremes = [steps.first(), steps.last()]
        .map(|steps| steps.copied().unwrap_or(1))
        .to_vec();
    extremes.dedup();
    (extremes.into_iter()).try_for_each(|steps| solver.clone().steps(steps).start().map(drop))
}

fn solver(problem: &Problem, nodes: Option<usize>) -> Solver<'_> {
    nodes.into_iter().fold(Solver::new(problem), Solver::nodes)
}

impl<'a> Benchmark<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        nodes: Option<usize>,
        activity: &Activity,
    ) -> Result<Self, Error> {
        let affordable = (AFFORDABLE_WORK / problem.initial().len() as u64).clamp(5_000, 200_000);
        let reference_at = |tolerance: f64| {
            activity.report(format!("tolerance {tolerance:e}"));
            Reference::new(problem, tolerance)
        };
        let [loosest, tighter @ ..] = TOLERANCES;
        let mut reference = reference_at(loosest)?;
        let first_steps = reference.steps();
        for tolerance in tighter {
            if reference.ffts() > 2 * affordable {
                break;
            }
            match reference_at(tolerance) {
                Ok(better) if better.accuracy() < reference.accuracy() => reference = better,
                Ok(_) | Err(Error::StepCollapsed { .. }) => break,
                Err(error) => return Err(error),
            }
        }
        let bounds = Bounds {
            first_steps,
            least_error: reference.accuracy(),
            most_ffts: affordable.max(reference.ffts()),
        };
        Ok(Self {
            problem,
            nodes,
            reference,
            bounds,
        })
    }

    pub(super) fn reference(&self) -> &Reference {
        &self.reference
    }

    pub(super) fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub(super) fn measure(
        &self,
        stepper: &Arc<dyn Stepper>,
        steps: u64,
    ) -> Result<Measurement, Error> {
        let solver = solver(self.problem, self.nodes);
        let solver = solver.scheme(Arc::clone(stepper)).steps(steps);
        let timed = || {
            let start = Instant::now();
            (solver.run()).map(|solution| (solution, start.elapsed().as_secs_f64()))
        };
        let (solution, mut seconds) = timed()?;
        if seconds < SHORT {
            for _ in 1..TIMINGS {
                seconds = seconds.min(timed()?.1);
            }
        }
        let is_kink = |warning: &&Warning| matches!(warning, Warning::Kink { .. });
        Ok(Measurement {
            steps,
            error: solution.distance_from(self.reference.state()),
            ffts: solution.ffts(),
            seconds,
            kink: solution.warnings().iter().find(is_kink).cloned(),
        })
    }
}

impl Curve {
    pub(super) fn new(name: &str, runs: Vec<Result<Measurement, Error>>) -> Self {
        Self {
            name: name.into(),
            failure: runs.iter().find_map(|run| run.clone().err()),
            measurements: runs.into_iter().flatten().collect(),
        }
    }
}
