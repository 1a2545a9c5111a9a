//! A run forwards, the sweep backwards, and their result.

use zassenhaus_expr::TimeMarks;
use zassenhaus_kernels::pieces;

use super::correlation::Correlator;
use super::flow::Flow;
use super::integrals::Integrals;
use super::objective::Objective;
use super::replay::Replay;
use super::schedule::Schedule;
use super::sweep::{PanelControl, Sweep};
use super::terms::{Profile, Terms};
use super::{initial, parameters};
use crate::problem::Problem;
use crate::propagate::{Space, State};
use crate::report::{Error, require_memory};
use crate::solver::run::{FinishedRun, Run, Solution, Solver};

/// The part of the work that the run forwards usually takes.
const FORWARD_SHARE: f64 = 1.0 / 3.0;

/// The memory that the sweep needs beyond the run's, in bytes for each value of the state. It
/// leaves out the states that `Replay` keeps.
const SWEEP_BYTES: usize = 200;

/// An objective, and its derivatives by some parameters.
#[derive(Clone, Debug)]
pub struct Gradient {
    value: f64,
    derivatives: Vec<(String, Vec<f64>)>,
    solution: Solution,
}

impl Gradient {
    /// The objective.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The derivative by a constant, or those by each value of a table, if they were asked for.
    pub fn by(&self, name: &str) -> Option<&[f64]> {
        let own = self.derivatives.iter().find(|own| own.0 == name)?;
        Some(&own.1)
    }

    /// The run forwards. Its FFTs count the pass backwards too.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }
}

impl Solver<'_> {
    /// The `objective`, and its derivatives by the parameters with these `names`: constants from
    /// [`Expr::parameter`](crate::Expr::parameter), and tables from
    /// [`Table::into_parameter`](crate::Table::into_parameter). It takes about three runs.
    ///
    /// ```
    /// use zassenhaus_runtime::{Expr, Grid, Objective, Problem, Solver};
    ///
    /// // A constant force moves an oscillator's mean by force·(1 − cos t).
    /// let force = Expr::parameter("force", 0.3);
    /// let well = |x: Expr, _t: Expr| x.powi(2) / 2.0 - &force * x;
    /// let ground = (-Expr::x().powi(2) / 2.0).exp() / std::f64::consts::PI.powf(0.25);
    /// let problem = Problem::new(Grid::new(-10.0, 10.0, 96)?, well, Vec::new(), 2.0)
    ///     .with_mass(1.0)
    ///     .with_initial_formulas(vec![ground])?;
    ///
    /// let mean = Solver::new(&problem).gradient(Objective::expectation(Expr::x()), &["force"])?;
    /// assert!((mean.by("force").unwrap()[0] - (1.0 - 2.0_f64.cos())).abs() < 1e-7);
    /// # Ok::<(), zassenhaus_runtime::Error>(())
    /// ```
    pub fn gradient(&self, objective: Objective<'_>, names: &[&str]) -> Result<Gradient, Error> {
        self.gradient_with(objective, names, |_| true)
    }

    /// As [`gradient`](Self::gradient), and tells `goes_on` after each step which part of the work
    /// is done. If that returns false, the work ends with [`Error::Interrupted`].
    pub fn gradient_with(
        &self,
        objective: Objective<'_>,
        names: &[&str],
        mut goes_on: impl FnMut(f64) -> bool,
    ) -> Result<Gradient, Error> {
        let given = self.problem();
        let problem = &given.without_parameters();
        let mut run = self.start_on(problem)?;
        objective.check(problem)?;
        let (readings, sums) = parameters::find(given, names)?;
        let Terms { terms, profiles } = Terms::of(given, &readings);
        let bytes = SWEEP_BYTES * problem.length() + 8 * profiles.len() * problem.grid.points();
        require_memory(bytes)?;

        let forwards = &mut |done| goes_on(FORWARD_SHARE * done);
        let (schedule, mut replay) = record(&mut run, problem, forwards)?;
        let FinishedRun {
            mut solution,
            state,
            analysis,
            transforms,
            method,
        } = run.into_finished();
        solution.state = state.values.to_vec();
        let (value, final_costate) = objective.at(problem, &solution.state)?;
        let mut costate = State::reserved(problem);
        pieces::copy(costate.values.claim(problem.length()), &final_costate);
        drop(final_costate);
        replay.end_with(state);

        let tolerance = solution.tolerance;
        let flow = Flow::new(problem, analysis, method);
        let mut sweep = Sweep {
            problem,
            correlator: Correlator::new(problem, &flow.analysis, &transforms.fourier, &profiles),
            integrals: Integrals::new(problem, &terms, sums, tolerance.unwrap_or(1e-10)),
            control: PanelControl::new(tolerance, stops(problem, &profiles), profiles.len()),
            adjoint: flow.adjoint(),
            flow,
            transforms,
            schedule: &schedule,
            replay,
            costate,
            spare: State::reserved(problem),
        };
        sweep.run(&mut |done| goes_on(FORWARD_SHARE + (1.0 - FORWARD_SHARE) * done))?;

        let (transforms, costate) = (&mut sweep.transforms, &mut sweep.costate);
        transforms.align(costate, Space::Position);
        initial::add_formulas(given, &readings, &costate.values, &mut sweep.integrals.sums)?;
        if problem.eigenstate.is_some() {
            initial::add_eigenstate(
                problem,
                &profiles,
                &mut sweep.correlator,
                transforms,
                costate,
                &mut sweep.integrals,
            )?;
        }
        solution.ffts = sweep.transforms.fourier.count();

        let finish = |(name, sum): (&&str, parameters::Sum)| match sum.finish() {
            values if values.iter().all(|v| v.is_finite()) => Ok((name.to_string(), values)),
            _ => Err(parameters::refusal(
                name,
                "the derivative of the potential by it is not finite",
            )),
        };
        let derivatives = names.iter().zip(sweep.integrals.sums).map(finish);
        Ok(Gradient {
            value,
            derivatives: derivatives.collect::<Result<_, _>>()?,
            solution,
        })
    }
}

/// Takes the run to its end, and records its steps and the states that the way back will need.
fn record<'a>(
    run: &mut Run<'_>,
    problem: &'a Problem,
    goes_on: &mut dyn FnMut(f64) -> bool,
) -> Result<(Schedule, Replay<'a>), Error> {
    let (mut schedule, mut replay) = (Schedule::default(), Replay::new(problem));
    while !run.is_finished() {
        let (from, scheme) = (run.time(), run.stepper());
        replay.watch(from, run.state());
        run.advance()?;
        if run.tolerance().is_some() {
            schedule.record(from, run.time(), 1, scheme, run.accuracy());
        } else if run.is_finished() {
            let pairs = run.steps().div_ceil(2);
            schedule.record(problem.start, problem.end, pairs, scheme, run.accuracy());
        }
        if !goes_on((run.time() - problem.start) / problem.duration()) {
            return Err(Error::Interrupted);
        }
    }
    Ok((schedule, replay))
}

/// The times at which a profile jumps or has a pulse. The run stopped only at those of the
/// potential, which need not be the same.
fn stops(problem: &Problem, profiles: &[Profile]) -> Vec<f64> {
    TimeMarks::of(profiles.iter().map(|own| &own.expr), &problem.region()).all()
}
