//! Changes a long run to a cheaper method.
//!
//! Which scheme is cheapest depends on the state, the grid and the tolerance. So now and then each
//! candidate takes the run's own state through a short window, and their errors are compared.

use std::sync::Arc;

use super::candidates::{Scales, candidates};
use super::controller::{Advance, StepController};
use super::method::Method;
use crate::cost;
use crate::problem::Analysis;
use crate::propagate::{EIGENBASIS, Overrides, Plan, Propagator, Spaces, State};
use crate::spectral::{Eigenbasis, Exact, ExactMethod};

/// A trial takes one part in this many of the advances to go, and at least two, but no more than a
/// quarter of those so far.
const TRIAL_PARTS: f64 = 50.0;
const LONGEST_TRIAL: f64 = 24.0;

/// Beyond this many points, a second scheme's working memory is not worth having.
const MOST_POINTS: usize = 1 << 20;

/// How much cheaper a rival must look, given that its cost comes from a few steps.
const MARGIN: f64 = 1.15;

/// The same for the eigenbasis, which a run never leaves.
const LEAD: f64 = 2.0;

/// It is not tried if a step would then have to span more of the drive or of the motion than this.
const MOST_RADIANS: f64 = 3.0;

/// The most that a default tolerance is loosened for the rounding of an exact method. Where a jump
/// reaches the state, the grid loses far more than that anyway.
fn loosest(analysis: &Analysis) -> f64 {
    if analysis.has_jump() { 1e-3 } else { 1e-6 }
}

/// When the last trial was held.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub(crate) advances: u64,
    /// The largest step since.
    pub(crate) step: f64,
    /// The work of the run so far.
    pub(crate) effort: f64,
    /// Whether the tolerance is the default.
    pub(crate) may_loosen: bool,
    /// Not in a run that a gradient will retrace, which knows a splitting by its scheme alone.
    pub(crate) may_diagonalise: bool,
}

impl Selection {
    /// Trials come ever more seldom, and also when the steps have shrunk.
    fn is_due(&self, advances: u64, step: f64) -> bool {
        let has_slowed = step < self.step / 3.0 && advances >= self.advances + 12;
        has_slowed || advances >= 4 * self.advances.max(2)
    }

    /// After `advance`, which began at `t`, hands the run to a cheaper method if there is one.
    pub(crate) fn review<'a>(
        &mut self,
        controller: &mut StepController<'a>,
        (analysis, scales): (&Analysis, Scales),
        method: &mut Method<'a>,
        (spaces, state): (&mut Spaces, &State),
        (t, advance): (f64, &Advance),
    ) {
        let Method::Splitting(incumbent) = method else {
            return;
        };
        if incumbent.name() == EIGENBASIS {
            return;
        }
        let (problem, advances) = (controller.problem, controller.state.advances);
        // Stops can hold the steps below the size that the tolerance would allow.
        let step = controller.state.step.min(2.0 * (advance.end - t).abs());
        // Small steps may be only for a pulse, so the pace of the whole run has a say.
        let pace = (advance.end - problem.start).abs() / advances as f64;
        let advances_left = (problem.end - advance.end).abs() / step.max(0.02 * pace);
        self.effort += advance.report.effort;
        self.step = self.step.max(controller.state.step);
        let effort_left = advance.report.effort * advances_left;
        if let Some(exact) =
            self.cheaper_exact(controller, analysis, spaces, advance.end, effort_left)
        {
            return *method = Method::Exact(exact);
        }
        if !self.is_due(advances, controller.state.step)
            || advances_left < 2.0 * TRIAL_PARTS
            || problem.length() > MOST_POINTS
        {
            return;
        }
        (self.advances, self.step) = (advances, controller.state.step);

        let eigenbasis = Eigenbasis::of(problem, analysis).filter(|_| self.may_diagonalise);
        if let Some(eigenbasis) = eigenbasis {
            let (set_up, effort) = eigenbasis.efforts();
            // An advance is three steps.
            let step = LEAD * step * 3.0 * effort / advance.report.effort;
            let follows = step * analysis.drive_frequency.max(scales.frequency) < MOST_RADIANS;
            let present = (&mut *spaces, state, advance.end);
            if follows
                && set_up < (TRIAL_PARTS * self.effort).min(0.1 * effort_left)
                && let Some(rival) = controller.in_eigenbasis(&eigenbasis, analysis, present, step)
            {
                return **incumbent = rival;
            }
        }

        let window = step
            * (advances_left / TRIAL_PARTS)
                .min(advances as f64 / 4.0)
                .min(LONGEST_TRIAL)
                .floor();
        let window = (
            advance.end,
            advance.end + window.copysign(problem.duration()),
        );
        let own = controller.trial(analysis, incumbent, (spaces, state), window, step);
        let mut to_beat = own.effort / MARGIN;
        let has_samples = incumbent.scheme.has_samples();
        let name = incumbent.scheme.stepper.name().to_owned();
        for &scheme in candidates(
            problem,
            analysis,
            scales,
            Some(controller.state.budget.tolerance),
        ) {
            let repays = TRIAL_PARTS * cost::set_up(scheme.order()) < effort_left;
            let plan = (repays && scheme.name() != name)
                .then(|| Plan::new(problem, analysis, Arc::new(scheme), &Overrides::default()));
            let Some(Ok(plan)) = plan else {
                continue;
            };
            let mut rival = Propagator::new(problem, analysis, spaces, plan);
            // One step tells its cost, and so the step at which it would be as cheap.
            let first = (window.0, window.0 + step.copysign(problem.duration()));
            let equal = step
                * controller
                    .trial(analysis, &mut rival, (spaces, state), first, step)
                    .effort
                / to_beat;
            let trial = controller.trial(analysis, &mut rival, (spaces, state), window, equal);
            // What samples miss of a drive mostly cancels later, but the error of integrals adds up.
            let even_share =
                controller.state.budget.tolerance * (window.1 - window.0) / problem.duration();
            let slack = trial.slack(match has_samples && !rival.scheme.has_samples() {
                true => own.error.min(2.0 * even_share),
                false => own.error,
            });
            if trial.effort < slack * to_beat {
                (**incumbent, to_beat, self.step) =
                    (rival, trial.effort / slack, trial.step * slack);
                controller.hand_over(self.step);
            }
        }
    }

    /// The first steps are no guide to the rest, so a costly set-up waits until the run has spent a
    /// part of it.
    fn cheaper_exact(
        &self,
        controller: &mut StepController<'_>,
        analysis: &Analysis,
        spaces: &Spaces,
        t: f64,
        effort_left: f64,
    ) -> Option<Exact> {
        let (problem, budget) = (controller.problem, &controller.state.budget);
        let energies =
            (controller.energies).filter(|_| analysis.is_static() && problem.absorber.is_none())?;
        let time_left = (problem.end - t).abs();
        let ceiling = match self.may_loosen {
            true => loosest(analysis).max(budget.tolerance),
            false => budget.tolerance,
        };
        let options = ExactMethod::ALL.into_iter().filter_map(|method| {
            let error = budget.error + method.round_off(problem, energies, time_left);
            let effort = method.effort(problem, energies, time_left)?;
            (error <= ceiling).then_some((effort, method, error))
        });
        let (effort, method, error) = options.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let is_cheaper = MARGIN * effort < effort_left && effort < TRIAL_PARTS * self.effort;
        let exact = is_cheaper.then(|| Exact::new(method, problem, spaces).ok())??;
        let budget = &mut controller.state.budget;
        if error > budget.tolerance {
            budget.tolerance = 10.0_f64.powi(-error.log10().ceil() as i32).recip();
        }
        Some(exact)
    }
}
