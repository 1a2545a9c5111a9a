//! The step loop.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::adaptive::Adaptive;
use crate::checkpoint::{Checkpoint, Identity};
use crate::error::{Error, require};
use crate::fields::Evaluator;
use crate::frame::{Camera, Frame};
use crate::health::{Health, NOTICEABLE, Strain};
use crate::landscape::Landscape;
use crate::problem::Problem;
use crate::propagator::{Care, Overrides, Propagator};
use crate::solution::Solution;
use crate::solver::{Goal, Solver};
use crate::stepper::Stepper;
use crate::warning::Warning;
use crate::wave::{Space, Wave};
use crate::{choice, diagnosis, pieces};

/// A run in progress, from [`Solver::start`] or [`Solver::resume`].
///
/// ```
/// # use zassenhaus_runtime::{Complex64, Expr, Grid, Problem, Solver};
/// # let grid = Grid::new(-10.0, 10.0, 128)?;
/// # let packet = grid.positions().iter().map(|x| Complex64::from((-x * x).exp())).collect();
/// # let problem = Problem::new(grid, |x: Expr, t: Expr| &x * &x + x * t.sin(), packet, 1.0);
/// let mut run = Solver::new(&problem).output_times([0.25, 0.5]).start()?;
/// let mut energies = Vec::new();
/// while run.advance()? {
///     while let Some(frame) = run.next_output() {
///         energies.push(frame.energy());
///     }
/// }
/// assert_eq!(energies.len(), 2);
/// let solution = run.finish()?;
/// # Ok::<(), zassenhaus_runtime::Error>(())
/// ```
pub struct Run<'a> {
    problem: &'a Problem,
    propagator: Propagator,
    control: Control,
    wave: Wave,
    clock: Clock,
    health: Health,
    camera: Camera,
    /// The output times still to come, the next one last.
    output_times: Vec<f64>,
    /// The size and care of the last step, which a step to an output time must not exceed.
    last_step: (f64, Care),
    derivatives: usize,
    kink: Option<Warning>,
    overrides: Overrides,
    fingerprint: f64,
    failure: Option<Error>,
}

enum Control {
    Fixed(u64),
    Adaptive(Box<Adaptive>),
}

/// How far a run has come.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Clock {
    pub(crate) time: f64,
    pub(crate) steps: u64,
    pub(crate) rejected: u64,
    /// The size of the next adaptive step.
    pub(crate) next_step: f64,
    /// The sum of the estimated errors.
    pub(crate) error: f64,
}

/// One advance.
pub(crate) struct Stride {
    pub(crate) end: f64,
    pub(crate) steps: u64,
    pub(crate) care: Care,
    pub(crate) strain: Strain,
}

fn fixed_care() -> Care {
    Care {
        tolerance: crate::adaptive::knob("FIXED", 1e-13),
        most_parts: 100,
    }
}

impl<'a> Run<'a> {
    pub(crate) fn new(solver: &Solver<'a>, checkpoint: Option<&Checkpoint>) -> Result<Self, Error> {
        let problem = solver.problem;
        let landscape = Landscape::of(problem);
        let stepper: Arc<dyn Stepper> =
            (solver.scheme.clone()).unwrap_or_else(|| Arc::new(choice::choose(&landscape)));
        let formulas = stepper.formulas();
        let fingerprint = crate::checkpoint::fingerprint(&formulas);
        let formulas = formulas.for_equation(problem.epsilon, problem.dispersion());
        let (order, derivatives) = (stepper.order(), formulas.highest_derivative());
        let evaluator = Evaluator::new(problem, &landscape, &formulas, solver.overrides.nodes);
        let mut propagator =
            Propagator::new(problem, stepper, &formulas, evaluator, &solver.overrides);

        let wave = Wave::new(&problem.initial);
        let mut camera = Camera::new(problem);
        camera.wave.copy_from(&wave);
        let strain = propagator.inspect(&mut camera.wave);
        let is_spread = strain.boundary.sqrt() > NOTICEABLE && strain.edge.sqrt() <= NOTICEABLE;
        let mut health = Health::new(is_spread && Landscape::is_periodic(problem));
        health.record(&strain, problem.start);

        let control = match solver.goal {
            Some(Goal::Steps(steps)) => Control::Fixed(steps),
            goal => {
                let energy = camera
                    .shoot(problem, &mut propagator, problem.start)
                    .energy_scale();
                let tolerance = tolerance(problem, goal, energy)?;
                let adaptive = Adaptive::new(
                    problem,
                    &landscape,
                    order,
                    formulas.has_samples(),
                    tolerance,
                );
                Control::Adaptive(Box::new(adaptive))
            }
        };
        let mut output_times = solver.output_times.clone();
        let direction = problem.duration().signum();
        output_times.sort_by(|a, b| (b * direction).total_cmp(&(a * direction)));
        output_times.dedup();
        let kink = landscape
            .kink
            .filter(|kink| derivatives > 0 && kink.derivative <= derivatives);

        let mut run = Self {
            problem,
            propagator,
            control,
            wave,
            clock: Clock {
                time: problem.start,
                steps: 0,
                rejected: 0,
                next_step: problem.duration().abs() / 16.0,
                error: 0.0,
            },
            health,
            camera,
            output_times,
            last_step: (problem.duration().abs(), fixed_care()),
            derivatives,
            kink: kink.map(|kink| Warning::Kink {
                cause: kink.cause,
                derivative: kink.derivative,
                needed: derivatives,
            }),
            overrides: solver.overrides.clone(),
            fingerprint,
            failure: None,
        };
        if let Some(checkpoint) = checkpoint {
            run.restore(checkpoint)?;
        }
        Ok(run)
    }

    fn restore(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        checkpoint.check(&self.identity())?;
        let ffts;
        (self.clock, self.health, ffts) = checkpoint.restore(&mut self.wave);
        self.propagator.fourier().set_count(ffts);
        let (time, direction) = (self.clock.time, self.problem.duration().signum());
        self.output_times
            .retain(|output| (output - time) * direction > 0.0);
        Ok(())
    }

    fn identity(&self) -> Identity {
        let goal = match &self.control {
            Control::Fixed(steps) => Goal::Steps(*steps),
            Control::Adaptive(adaptive) => Goal::Tolerance(adaptive.tolerance()),
        };
        Identity::new(
            self.problem,
            self.scheme(),
            self.fingerprint,
            goal,
            &self.overrides,
        )
    }

    /// Moves on by one step, or two under a tolerance. Returns false if the run was already at its end.
    ///
    /// After an error, every later call gives the same error.
    pub fn advance(&mut self) -> Result<bool, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        if self.is_finished() {
            return Ok(false);
        }
        self.failure = pieces::near_threads(self.wave.values.len(), || self.stride()).err();
        self.failure.clone().map_or(Ok(true), Err)
    }

    fn stride(&mut self) -> Result<(), Error> {
        let (problem, t) = (self.problem, self.clock.time);
        let stride = match &mut self.control {
            Control::Fixed(steps) => {
                let (h, taken, care) = (
                    problem.duration() / *steps as f64,
                    self.clock.steps + 1,
                    fixed_care(),
                );
                Stride {
                    end: if taken >= *steps {
                        problem.end
                    } else {
                        problem.start + taken as f64 * h
                    },
                    steps: 1,
                    care,
                    strain: self.propagator.step(&mut self.wave, t, h, care),
                }
            }
            Control::Adaptive(adaptive) => adaptive.advance(
                &mut self.propagator,
                &mut self.wave,
                &mut self.clock,
                problem,
            )?,
        };
        let h = stride.end - t;
        if !self.wave.is_finite() {
            let suspect_time = stride.strain.suspect_time;
            return Err(diagnosis::explain(
                problem,
                &self.wave,
                (t, h),
                suspect_time,
                self.derivatives,
            ));
        }
        self.clock.time = stride.end;
        self.clock.steps += stride.steps;
        self.last_step = (h.abs() / stride.steps as f64, stride.care);
        self.health.record(&stride.strain, stride.end);
        Ok(())
    }

    /// Whether the run has reached its end.
    pub fn is_finished(&self) -> bool {
        match self.control {
            Control::Fixed(steps) if self.problem.duration() != 0.0 => self.clock.steps >= steps,
            _ => self.clock.time == self.problem.end,
        }
    }

    /// The time that the run has reached.
    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.clock.steps
    }

    /// The name of the scheme in use.
    pub fn scheme(&self) -> &str {
        self.propagator.stepper().name()
    }

    /// The state at the time that the run has reached.
    pub fn frame(&mut self) -> Frame<'_> {
        self.frame_at(self.clock.time)
    }

    /// The state at the next output time, if the run has reached or passed it.
    ///
    /// A time within a step is reached by stepping a copy back, so ask after every advance.
    pub fn next_output(&mut self) -> Option<Frame<'_>> {
        let (now, direction) = (self.clock.time, self.problem.duration().signum());
        let time = (self.output_times).pop_if(|time| (*time - now) * direction <= 0.0)?;
        Some(self.frame_at(time))
    }

    fn frame_at(&mut self, time: f64) -> Frame<'_> {
        let (now, (longest, care)) = (self.clock.time, self.last_step);
        let (propagator, camera) = (&mut self.propagator, &mut self.camera);
        pieces::near_threads(self.wave.values.len(), || {
            camera.wave.copy_from(&self.wave);
            // A time that only rounding tells from the present needs no step.
            if (time - now).abs() > 4.0 * f64::EPSILON * now.abs().max(self.problem.start.abs()) {
                let steps = ((time - now).abs() / longest).ceil();
                let h = (time - now) / steps;
                for step in 0..steps as u64 {
                    propagator.step(&mut camera.wave, now + step as f64 * h, h, care);
                }
            }
            camera.shoot(self.problem, propagator, time)
        })
    }

    /// The reasons so far to doubt the result.
    pub fn warnings(&self) -> Vec<Warning> {
        let missed = match &self.control {
            Control::Adaptive(adaptive) if self.clock.error > 1.1 * adaptive.tolerance() => {
                Some(Warning::ToleranceMissed {
                    estimate: self.clock.error,
                    tolerance: adaptive.tolerance(),
                })
            }
            _ => None,
        };
        let health = self.health.warnings(self.problem.grid.points());
        self.kink
            .iter()
            .cloned()
            .chain(health)
            .chain(missed)
            .collect()
    }

    /// All that [`Solver::resume`] needs to go on from here. Output times up to now count as done.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint::new(
            self.identity(),
            &self.clock,
            &self.health,
            self.propagator.ffts(),
            &self.wave,
        )
    }

    /// Runs to the end.
    pub fn finish(mut self) -> Result<Solution, Error> {
        while self.advance()? {}
        self.propagator.align(&mut self.wave, Space::Position);
        let tolerance = match &self.control {
            Control::Fixed(_) => None,
            Control::Adaptive(adaptive) => Some(adaptive.tolerance()),
        };
        Ok(Solution {
            scheme: self.scheme().into(),
            steps: self.clock.steps,
            rejected_steps: self.clock.rejected,
            ffts: self.propagator.ffts(),
            tolerance,
            error_estimate: tolerance.map(|_| self.clock.error),
            warnings: self.warnings(),
            state: self.wave.values,
        })
    }
}

/// The tolerance to work to. No run can beat the rounding of the phase that the state turns through.
fn tolerance(problem: &Problem, goal: Option<Goal>, energy: f64) -> Result<f64, Error> {
    if !energy.is_finite() {
        diagnosis::check_potential(problem, problem.start, 0)?;
    }
    let phase = energy * problem.duration().abs() / problem.epsilon;
    let floor = 1e-13 + 0.5 * f64::EPSILON * phase;
    let tolerance = match goal {
        Some(Goal::Tolerance(tolerance)) => tolerance,
        _ => Solver::DEFAULT_TOLERANCE.max(10.0 * floor).min(1e-2),
    };
    let requirement =
        format!("at least {floor:.1e}, the round-off of this problem in double precision");
    require(tolerance >= floor, "the tolerance", tolerance, requirement)?;
    Ok(tolerance)
}

impl std::fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Run")
            .field("scheme", &self.scheme())
            .field("clock", &self.clock)
            .finish_non_exhaustive()
    }
}
