//! The two ways to move a state on.

use crate::propagate::{Accuracy, Propagator, SchemeInfo, Spaces, State};
use crate::spectral::Exact;

pub(crate) enum Method<'a> {
    Splitting(Box<Propagator<'a>>),
    Exact(Exact),
}

impl Method<'_> {
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Splitting(propagator) => propagator.name(),
            Self::Exact(exact) => exact.method.name(),
        }
    }

    pub(crate) fn scheme(&self) -> Option<&SchemeInfo> {
        match self {
            Self::Splitting(propagator) => Some(&propagator.scheme),
            Self::Exact(_) => None,
        }
    }

    /// Takes `state` from `t` to `t + h` in equal steps of at most `longest`, which nothing watches
    /// and none can reject. Returns the work.
    pub(crate) fn carry(
        &mut self,
        spaces: &mut Spaces,
        state: &mut State,
        (t, h): (f64, f64),
        longest: f64,
        accuracy: Accuracy,
    ) -> f64 {
        let accuracy = Accuracy {
            reads_limits: false,
            most_parts: 100,
            ..accuracy
        };
        let steps = |longest: f64| (h.abs() / longest).ceil().max(1.0);
        match self {
            Self::Splitting(propagator) => {
                propagator
                    .steps(spaces, state, (t, h), steps(longest) as u64, accuracy)
                    .effort
            }
            Self::Exact(exact) => {
                let steps = steps(1.001 * exact.longest_step);
                (0..steps as u64)
                    .map(|_| exact.step(spaces, state, h / steps))
                    .sum()
            }
        }
    }
}
