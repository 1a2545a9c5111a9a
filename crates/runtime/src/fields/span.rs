//! The times of one step.

use super::rule::{MANY, Rule};

/// The step, and the error that it may make in the state.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) t: f64,
    pub(crate) h: f64,
    pub(crate) tolerance: f64,
}

impl Span {
    /// The nodes of a panel, which covers these fractions of the step.
    pub(super) fn times(&self, rule: &Rule, start: f64, width: f64) -> [f64; MANY] {
        rule.nodes
            .map(|node| self.t + (start + node * width) * self.h)
    }
}

/// The time at a fraction of a step. Where the potential may jump at either end, the value that
/// counts is the one inside the step.
pub(super) fn sample_time(fraction: f64, t: f64, h: f64, may_jump: bool) -> f64 {
    let time = t + fraction * h;
    if !may_jump || !(0.0..=1.0).contains(&fraction) {
        return time;
    }
    let (early, late) = (t.min(t + h), t.max(t + h));
    let margin = (8.0 * f64::EPSILON * early.abs().max(late.abs())).min(0.5 * h.abs());
    time.max(early + margin).min(late - margin)
}
