//! One state's pass forwards, and its costate's pass back.

use num_complex::Complex64;
use zassenhaus_expr::TimeMarks;

use super::correlation::Correlator;
use super::flow::Flow;
use super::initial;
use super::integrals::Integrals;
use super::parameters::{Reading, Sum};
use super::replay::Replay;
use super::schedule::Schedule;
use super::sweep::{PanelControl, Sweep};
use super::terms::{Profile, Terms};
use crate::problem::Problem;
use crate::propagate::{Space, State};
use crate::report::Error;
use crate::solver::run::{FinishedRun, Run, Solution};

/// A step with flows spans many turns of a correlation. So even with fixed steps the panels must be
/// chosen, and they are held to this.
const TOLERANCE_WITH_FLOWS: f64 = 1e-7;

/// What the derivatives are by, and their sums so far.
pub(super) struct Derivatives<'r> {
    pub(super) readings: &'r [Reading],
    pub(super) terms: &'r Terms<'r>,
    pub(super) sums: Vec<Sum>,
}

/// A run that has ended, with what it takes to retrace it.
pub(super) struct ForwardPass<'a> {
    problem: &'a Problem,
    run: FinishedRun,
    schedule: Schedule,
    replay: Replay<'a>,
}

impl<'a> ForwardPass<'a> {
    pub(super) fn take(
        mut run: Run<'_>,
        problem: &'a Problem,
        goes_on: &mut dyn FnMut(f64) -> bool,
    ) -> Result<Self, Error> {
        let (schedule, replay) = record(&mut run, problem, goes_on)?;
        Ok(Self {
            problem,
            run: run.into_finished(),
            schedule,
            replay,
        })
    }

    /// The final state.
    pub(super) fn state(&self) -> &[Complex64] {
        &self.run.state.values
    }

    /// Takes the `final_costate` back to the start, and adds to the `derivatives` on the way. `given` is the
    /// problem with its parameters.
    pub(super) fn retrace(
        self,
        given: &Problem,
        final_costate: &[Complex64],
        derivatives: &mut Derivatives<'_>,
        goes_on: &mut dyn FnMut(f64) -> bool,
    ) -> Result<Solution, Error> {
        let Self {
            problem,
            run,
            schedule,
            mut replay,
        } = self;
        let FinishedRun {
            mut solution,
            state,
            analysis,
            transforms,
            method,
        } = run;
        let Terms { terms, profiles } = derivatives.terms;
        solution.state = state.values.to_vec();
        replay.end_with(state);
        let mut costate = State::reserved(problem);
        costate.load(final_costate);

        let (tolerance, sums) = (solution.tolerance, std::mem::take(&mut derivatives.sums));
        let has_flows = method.scheme().is_some_and(|scheme| scheme.has_flows);
        let of_panels = tolerance.or(has_flows.then_some(TOLERANCE_WITH_FLOWS));
        let flow = Flow::new(problem, analysis, method);
        let mut sweep = Sweep {
            problem,
            correlator: Correlator::new(problem, &flow.analysis, &transforms.fourier, profiles),
            integrals: Integrals::new(problem, terms, sums, tolerance.unwrap_or(1e-10)),
            control: PanelControl::new(of_panels, stops(problem, profiles), profiles.len()),
            adjoint: flow.adjoint(),
            flow,
            transforms,
            schedule: &schedule,
            replay,
            costate,
            spare: State::reserved(problem),
        };
        sweep.run(goes_on)?;

        let (transforms, costate) = (&mut sweep.transforms, &mut sweep.costate);
        transforms.align(costate, Space::Position);
        initial::add_formulas(
            given,
            derivatives.readings,
            &costate.values,
            &mut sweep.integrals.sums,
        )?;
        if problem.eigenstate.is_some() {
            initial::add_eigenstate(
                problem,
                profiles,
                &mut sweep.correlator,
                transforms,
                costate,
                &mut sweep.integrals,
            )?;
        }
        solution.ffts = sweep.transforms.fourier.count();
        derivatives.sums = sweep.integrals.sums;
        Ok(solution)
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
