//! Changes a long run to a cheaper method.
//!
//! Which scheme is cheapest depends on the state, the grid and the tolerance. So now and then each
//! candidate takes the run's own state through a short window, and their errors are compared.

use std::sync::Arc;

use super::candidates::{Scales, candidates};
use super::controller::{Advance, StepController};
use super::gain;
use super::method::Method;
use super::pair::Pair;
use super::stops::end_of_step;
use crate::cost;
use crate::problem::Analysis;
use crate::propagate::{Overrides, Plan, Propagator, Spaces, State};
use crate::spectral::{Exact, ExactMethod};

/// A trial takes one part in this many of the advances to go, and at least two, but no more than a
/// quarter of those so far.
const TRIAL_PARTS: f64 = 50.0;
const LONGEST_TRIAL: f64 = 24.0;

/// Beyond this many points, a second scheme's working memory is not worth having.
const MOST_POINTS: usize = 1 << 20;

/// How much cheaper a rival must look, given that its cost comes from a few steps.
const MARGIN: f64 = 1.15;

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
}

/// What a scheme did in a window of time.
struct Trial {
    error: f64,
    /// The work in a unit of time.
    effort: f64,
    step: f64,
    order: f64,
}

impl Trial {
    /// By what factor its steps could grow, if it may err by `error`. Far from the trial, the order
    /// is not to be trusted.
    fn slack(&self, error: f64) -> f64 {
        let slack = (error / self.error).powf(self.order.recip());
        if slack.is_nan() { 0.0 } else { slack.min(3.0) }
    }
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
        let has_samples = incumbent.scheme.has_samples;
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
            let slack = trial.slack(match has_samples && !rival.scheme.has_samples {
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
        let bounds = controller
            .bounds
            .filter(|_| analysis.is_static() && problem.absorber.is_none())?;
        let time_left = (problem.end - t).abs();
        let error = budget.error + ExactMethod::round_off(problem, bounds, time_left);
        let ceiling = match self.may_loosen {
            true => loosest(analysis).max(budget.tolerance),
            false => budget.tolerance,
        };
        if error > ceiling {
            return None;
        }
        let efforts = ExactMethod::ALL
            .into_iter()
            .filter_map(|method| Some((method.effort(problem, bounds, time_left)?, method)));
        let (effort, method) = efforts.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let is_cheaper = MARGIN * effort < effort_left && effort < TRIAL_PARTS * self.effort;
        let exact = is_cheaper.then(|| Exact::new(method, problem, spaces).ok())??;
        let budget = &mut controller.state.budget;
        if error > budget.tolerance {
            budget.tolerance = 10.0_f64.powi(-error.log10().ceil() as i32).recip();
        }
        Some(exact)
    }
}

impl StepController<'_> {
    /// Takes a copy of `state` through a window of time, in steps of about `step`.
    fn trial(
        &mut self,
        analysis: &Analysis,
        propagator: &mut Propagator<'_>,
        (spaces, state): (&mut Spaces, &State),
        (start, end): (f64, f64),
        step: f64,
    ) -> Trial {
        self.spare.iter_mut().for_each(|copy| copy.copy_from(state));
        let (mut t, mut advances) = (start, 0.0);
        let mut trial = Trial {
            error: 0.0,
            effort: 0.0,
            step,
            order: f64::from(propagator.scheme.order),
        };
        while t != end && trial.error < self.state.budget.tolerance {
            let next = end_of_step(analysis, &propagator.scheme, (t, end), step);
            let next = if (next - start).abs() < (end - start).abs() && next != t {
                next
            } else {
                end
            };
            let inner = self
                .state
                .budget
                .inner_tolerance(self.stretch(t, next - t, trial.order));
            let [fine, coarse] = &mut self.spare;
            let mut pair = Pair {
                fine,
                coarse,
                middle: None,
                norm_squared: self.norm_squared,
            };
            let comparison =
                pair.advance(propagator, spaces, (t, next - t), inner, self.state.gain);
            let gain = self.gain(analysis, &propagator.scheme, state, &comparison, next - t);
            trial.order = gain::effective_order(propagator.scheme.order, gain);
            trial.error = (comparison.distance + comparison.round_off) / gain;
            trial.effort += comparison.report.effort;
            (t, advances) = (next, advances + 1.0);
        }
        let error = if t == end { trial.error } else { f64::INFINITY };
        Trial {
            error,
            effort: trial.effort / (t - start).abs(),
            step: (t - start).abs() / advances,
            ..trial
        }
    }
}
