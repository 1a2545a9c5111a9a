//! The times of one step.

use super::rule::{MOST_NODES, Rule};

/// A step from `t` to `t + h`, and the error that computing its fields may cause in the state.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) t: f64,
    pub(crate) h: f64,
    pub(crate) tolerance: f64,
}

impl Span {
    /// The times of the nodes of a panel, whose `start` and `width` are fractions of the step.
    pub(super) fn times(&self, rule: &Rule, start: f64, width: f64) -> [f64; MOST_NODES] {
        rule.nodes
            .map(|node| self.t + (start + node * width) * self.h)
    }
}

/// The time at a fraction of a step. If the potential `may_jump`, a time at either end is moved
/// just inside, so that a jump there is sampled on this step's side.
pub(super) fn sample_time(fraction: f64, t: f64, h: f64, may_jump: bool) -> f64 {
    let time = t + fraction * h;
    if !may_jump || !(0.0..=1.0).contains(&fraction) {
        return time;
    }
    let (early, late) = (t.min(t + h), t.max(t + h));
    let margin = (8.0 * f64::EPSILON * early.abs().max(late.abs())).min(0.5 * h.abs());
    time.max(early + margin).min(late - margin)
}
