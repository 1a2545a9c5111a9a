//! Tries a method on a copy of the state, for a short window of time.

use super::controller::StepController;
use super::gain;
use super::pair::Pair;
use super::stops::end_of_step;
use crate::problem::Analysis;
use crate::propagate::{Propagator, Spaces, State};
use crate::spectral::Eigenbasis;

/// What a scheme did in a window of time.
pub(super) struct Trial {
    pub(super) error: f64,
    /// The work in a unit of time.
    pub(super) effort: f64,
    pub(super) step: f64,
    order: f64,
}

impl Trial {
    /// By what factor its steps could grow, if it may err by `error`. Far from the trial, the order
    /// is not to be trusted.
    pub(super) fn slack(&self, error: f64) -> f64 {
        let slack = (error / self.error).powf(self.order.recip());
        if slack.is_nan() { 0.0 } else { slack.min(3.0) }
    }
}

impl<'a> StepController<'a> {
    /// Hands over to the eigenbasis at time `t`, if steps of this size are accurate enough there.
    pub(super) fn in_eigenbasis(
        &mut self,
        eigenbasis: &Eigenbasis<'_, 'a>,
        analysis: &Analysis,
        (spaces, state, t): (&mut Spaces, &State, f64),
        step: f64,
    ) -> Option<Propagator<'a>> {
        let (mut rival, rounding) = eigenbasis.propagator(spaces).ok()?;
        let (time_left, tolerance) = (self.problem.end - t, self.state.budget.tolerance);
        let part = (2.0 * step / time_left.abs()).min(1.0);
        let trial = self.trial(
            analysis,
            &mut rival,
            (spaces, state),
            (t, t + part * time_left),
            step,
        );
        // The errors of steps that do not follow the fastest waves add up like a random walk.
        let round_off = rounding * time_left.abs();
        (trial.error < 0.3 * tolerance * part.sqrt() && round_off < 0.1 * tolerance).then(|| {
            self.state.budget.omitted += round_off;
            self.hand_over(step);
            rival
        })
    }

    /// Takes a copy of `state` through a window of time, in steps of about `step`.
    pub(super) fn trial(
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
