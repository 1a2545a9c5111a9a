//! The step loop.

use std::sync::Arc;

use super::checkpoint::{Checkpoint, Identity, Progress};
use super::frame::{Frame, Observer};
use super::health::{Health, NOTICEABLE};
use super::solution::Solution;
use super::solver::{Goal, Solver};
use super::{diagnosis, memory};
use crate::control::Adaptive;
use crate::control::Selection;
use crate::control::{Advance, candidates};
use crate::kernels::pieces;
use crate::problem::Analysis;
use crate::problem::Problem;
use crate::propagate::{Accuracy, Overrides, Propagator};
use crate::propagate::{Space, State};
use crate::report::Warning;
use crate::report::{Error, require};
use crate::stepper::Stepper;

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
    control: Control<'a>,
    wave: State,
    time: f64,
    steps: u64,
    health: Health,
    observer: Observer,
    /// The output times still to come, the next one last.
    output_times: Vec<f64>,
    /// The size and accuracy of the last step, which a step to an output time must not exceed.
    last_step: (f64, Accuracy),
    /// What was in doubt before the first step.
    doubts: Vec<Warning>,
    overrides: Overrides,
    failure: Option<Error>,
}

enum Control<'a> {
    Fixed(u64),
    /// There is a selection if the scheme is the solver's to choose.
    Adaptive(Box<Adaptive<'a>>, Option<Selection>),
}

impl<'a> Run<'a> {
    pub(crate) fn new(solver: &Solver<'a>, checkpoint: Option<&Checkpoint>) -> Result<Self, Error> {
        let problem = solver.problem;
        let analysis = Analysis::of(problem);
        let asked = solver
            .goal
            .map_or(Some(Solver::DEFAULT_TOLERANCE), Goal::tolerance);
        let chosen = || -> Arc<dyn Stepper> { Arc::new(candidates(problem, &analysis, asked)[0]) };
        let stepper = solver.scheme.clone().unwrap_or_else(chosen);
        memory::check(
            problem.grid.points(),
            &analysis,
            &*stepper,
            &solver.overrides.lanczos_iterations,
        )?;
        let mut propagator = Propagator::new(problem, &analysis, stepper, &solver.overrides);
        let doubts = analysis.doubts(propagator.traits().derivatives);

        let wave = State::new(&problem.initial);
        let mut observer = Observer::new(problem);
        observer.wave.copy_from(&wave);
        let report = propagator.inspect(&mut observer.wave);
        let is_spread = report.boundary.sqrt() > NOTICEABLE && report.edge.sqrt() <= NOTICEABLE;
        let mut health = Health::new(is_spread && Analysis::is_periodic(problem), asked);
        health.record(&report, problem.start);

        let control = match solver.goal {
            Some(Goal::Steps(steps)) => Control::Fixed(steps),
            goal => {
                let energy = observer
                    .observe(problem, &mut propagator, problem.start)
                    .energy_scale();
                let tolerance = tolerance(problem, goal, energy)?;
                let is_free = solver.scheme.is_none() && solver.overrides == Overrides::default();
                Control::Adaptive(
                    Box::new(Adaptive::new(
                        problem,
                        analysis,
                        tolerance,
                        propagator.stepper().order(),
                    )),
                    is_free.then(Selection::default),
                )
            }
        };
        let mut output_times = solver.output_times.clone();
        let direction = problem.duration().signum();
        output_times.sort_by(|a, b| (b * direction).total_cmp(&(a * direction)));
        output_times.dedup();

        let mut run = Self {
            problem,
            propagator,
            control,
            wave,
            time: problem.start,
            steps: 0,
            health,
            observer,
            output_times,
            last_step: (problem.duration().abs(), Accuracy::for_fixed_steps(1)),
            doubts,
            overrides: solver.overrides.clone(),
            failure: None,
        };
        if let Some(checkpoint) = checkpoint {
            run.restore(checkpoint)?;
        }
        Ok(run)
    }

    fn restore(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        checkpoint.check(&self.identity())?;
        let progress = checkpoint.restore(&mut self.wave);
        (self.time, self.steps, self.health) = (progress.time, progress.steps, progress.health);
        self.propagator.fourier().set_count(progress.ffts);
        if let (Control::Adaptive(adaptive, selection), Some(state)) =
            (&mut self.control, progress.pace)
        {
            (adaptive.state, *selection) = (state, progress.contest);
        }
        let direction = self.problem.duration().signum();
        self.output_times
            .retain(|output| (output - progress.time) * direction > 0.0);
        Ok(())
    }

    fn adaptive(&self) -> Option<&Adaptive<'a>> {
        match &self.control {
            Control::Fixed(_) => None,
            Control::Adaptive(adaptive, _) => Some(adaptive),
        }
    }

    fn identity(&self) -> Identity {
        let goal = match &self.control {
            Control::Fixed(steps) => Goal::Steps(*steps),
            Control::Adaptive(adaptive, _) => Goal::Tolerance(adaptive.tolerance),
        };
        Identity::new(
            self.problem,
            self.scheme(),
            self.propagator.traits().fingerprint,
            goal,
            &self.overrides,
        )
    }

    /// Moves on by one step, or a few under a tolerance. Returns false if the run was already at its end.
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
        let (problem, t) = (self.problem, self.time);
        let stride = match &mut self.control {
            Control::Fixed(steps) => {
                let (h, taken, accuracy) = (
                    problem.duration() / *steps as f64,
                    self.steps + 1,
                    Accuracy::for_fixed_steps(*steps),
                );
                Advance {
                    end: if taken >= *steps {
                        problem.end
                    } else {
                        problem.start + taken as f64 * h
                    },
                    steps: 1,
                    accuracy,
                    report: self.propagator.step(&mut self.wave, t, h, accuracy),
                }
            }
            Control::Adaptive(adaptive, _) => {
                adaptive.advance(&mut self.propagator, &mut self.wave, t)?
            }
        };
        let h = stride.end - t;
        if !self.wave.is_finite() {
            let suspect_time = stride.report.suspect_time;
            return Err(diagnosis::explain(
                problem,
                &self.wave,
                (t, h),
                suspect_time,
                self.propagator.traits().derivatives,
            ));
        }
        self.time = stride.end;
        self.steps += stride.steps;
        self.last_step = (h.abs() / stride.steps as f64, stride.accuracy);
        self.health.record(&stride.report, stride.end);
        if let Control::Adaptive(adaptive, Some(selection)) = &mut self.control {
            selection.hold(
                problem,
                adaptive,
                &mut self.propagator,
                &self.wave,
                (t, &stride),
            );
        }
        Ok(())
    }

    /// Whether the run has reached its end.
    pub fn is_finished(&self) -> bool {
        match self.control {
            Control::Fixed(steps) if self.problem.duration() != 0.0 => self.steps >= steps,
            _ => self.time == self.problem.end,
        }
    }

    /// The time that the run has reached.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The name of the scheme in use.
    pub fn scheme(&self) -> &str {
        self.propagator.stepper().name()
    }

    /// The state at the time that the run has reached.
    pub fn frame(&mut self) -> Frame<'_> {
        self.frame_at(self.time)
    }

    /// The state at the next output time, if the run has reached or passed it.
    ///
    /// A time within a step is reached by stepping a copy back, so ask after every advance.
    pub fn next_output(&mut self) -> Option<Frame<'_>> {
        let (now, direction) = (self.time, self.problem.duration().signum());
        let time = (self.output_times).pop_if(|time| (*time - now) * direction <= 0.0)?;
        Some(self.frame_at(time))
    }

    fn frame_at(&mut self, time: f64) -> Frame<'_> {
        let (now, (longest, accuracy)) = (self.time, self.last_step);
        let (propagator, observer) = (&mut self.propagator, &mut self.observer);
        pieces::near_threads(self.wave.values.len(), || {
            observer.wave.copy_from(&self.wave);
            // A time that only rounding tells from the present needs no step.
            if (time - now).abs() > 4.0 * f64::EPSILON * now.abs().max(self.problem.start.abs()) {
                let steps = ((time - now).abs() / longest).ceil();
                let h = (time - now) / steps;
                for step in 0..steps as u64 {
                    propagator.step(&mut observer.wave, now + step as f64 * h, h, accuracy);
                }
            }
            observer.observe(self.problem, propagator, time)
        })
    }

    /// The reasons so far to doubt the result.
    pub fn warnings(&self) -> Vec<Warning> {
        let missed = self
            .adaptive()
            .filter(|adaptive| adaptive.state.error > 1.1 * adaptive.tolerance);
        let missed = missed.map(|adaptive| Warning::ToleranceMissed {
            estimate: adaptive.state.error,
            tolerance: adaptive.tolerance,
        });
        let health = self.health.warnings(self.problem.grid.points());
        self.doubts
            .iter()
            .cloned()
            .chain(health)
            .chain(missed)
            .collect()
    }

    /// All that [`Solver::resume`] needs to go on from here. Output times up to now count as done.
    pub fn checkpoint(&self) -> Checkpoint {
        let progress = Progress {
            time: self.time,
            steps: self.steps,
            ffts: self.propagator.ffts(),
            health: self.health.clone(),
            pace: self.adaptive().map(|adaptive| adaptive.state.clone()),
            contest: match &self.control {
                Control::Fixed(_) => None,
                Control::Adaptive(_, selection) => selection.clone(),
            },
        };
        Checkpoint::new(self.identity(), progress, &self.wave)
    }

    /// Runs to the end.
    pub fn finish(mut self) -> Result<Solution, Error> {
        while self.advance()? {}
        self.propagator.align(&mut self.wave, Space::Position);
        let adaptive = self.adaptive();
        Ok(Solution {
            scheme: self.scheme().into(),
            steps: self.steps,
            rejected_steps: adaptive.map_or(0, |adaptive| adaptive.state.rejections),
            ffts: self.propagator.ffts(),
            tolerance: adaptive.map(|adaptive| adaptive.tolerance),
            error_estimate: adaptive.map(Adaptive::error_estimate),
            warnings: self.warnings(),
            state: self.wave.values.to_vec(),
        })
    }
}

/// The tolerance to work to. No run can beat the rounding of the phase that the state turns through.
fn tolerance(problem: &Problem, goal: Option<Goal>, energy: f64) -> Result<f64, Error> {
    if !energy.is_finite() {
        diagnosis::check_potential(problem, problem.start, 0)?;
    }
    let phase = energy * problem.duration().abs() / problem.epsilon;
    require(
        phase < 1e13,
        "the phase of the run, energy × time / ε,",
        phase,
        "below 1e13 for double precision to follow it",
    )?;
    let floor = 1e-13 + 0.5 * f64::EPSILON * phase;
    let tolerance = match goal {
        Some(Goal::Tolerance(tolerance)) => tolerance,
        _ => Solver::DEFAULT_TOLERANCE.max(10.0 * floor).min(1e-2),
    };
    // The margin keeps the rounded figure above the floor.
    let requirement = format!(
        "at least {:.1e}, the round-off of this problem in double precision",
        1.06 * floor
    );
    require(tolerance >= floor, "the tolerance", tolerance, requirement)?;
    Ok(tolerance)
}

impl std::fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Run")
            .field("scheme", &self.scheme())
            .field("time", &self.time)
            .finish_non_exhaustive()
    }
}
