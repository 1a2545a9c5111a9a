//! When an iteration has converged, when it is too slow, and when it has failed.

use super::operator::Failure;

/// The residual to aim for, and the largest to accept once it falls no more, over the scale.
pub(crate) const ROUND_OFF: f64 = 16.0 * f64::EPSILON;
const ACCEPTABLE: f64 = 1e-11;

/// A round of iterations gains a factor of 10 or more, unless the block cuts through a cluster.
const ROUND: usize = 20;
const MOST_ITERATIONS: usize = 50 * ROUND;

/// The history of the largest wanted residual, over its scale.
#[derive(Default)]
pub(crate) struct Progress {
    iterations: usize,
    latest: f64,
    at_last_round: Option<f64>,
    /// The residual when it last halved, and the iteration.
    halved: Option<(f64, usize)>,
}

pub(crate) enum Round {
    Running,
    /// The basis is due to be computed afresh.
    Ended,
    /// The block should also grow.
    Slow,
    Failed,
}

impl Progress {
    /// Records an iteration. The tolerance doubles with each one that fails to halve the residual,
    /// since the floor that round-off sets is known only roughly.
    pub(crate) fn tolerance(&mut self, residual: f64) -> f64 {
        self.iterations += 1;
        self.latest = residual;
        // A leap upwards is a pair that has only now been found, or wanted.
        let standing = self
            .halved
            .filter(|(best, _)| (0.5 * best..=100.0 * best).contains(&residual));
        self.halved = standing.or(Some((residual, self.iterations)));
        (ROUND_OFF * (self.idle() as f64).exp2()).min(ACCEPTABLE)
    }

    /// The iterations since the residual last halved.
    fn idle(&self) -> usize {
        self.halved.map_or(0, |(_, since)| self.iterations - since)
    }

    /// Whether pairs that have converged should stop waiting for their guard.
    pub(crate) fn has_waited(&self) -> bool {
        self.idle() > 3 * ROUND
    }

    pub(crate) fn judge_round(&mut self, can_grow: bool) -> Round {
        if !self.iterations.is_multiple_of(ROUND) {
            return Round::Running;
        }
        match self.at_last_round.replace(self.latest) {
            _ if self.iterations >= MOST_ITERATIONS => Round::Failed,
            Some(before) if self.latest > 0.1 * before && can_grow => Round::Slow,
            _ if self.idle() > 5 * ROUND => Round::Failed,
            _ => Round::Ended,
        }
    }

    pub(crate) fn failure(&self, residual: f64) -> Failure {
        Failure::Unconverged {
            residual,
            iterations: self.iterations,
        }
    }
}
