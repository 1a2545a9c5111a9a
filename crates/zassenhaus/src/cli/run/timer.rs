//! When to write a checkpoint.

use std::ops::Range;
use std::time::Duration;

/// When the next checkpoint is due, on the run's clock.
pub(super) struct CheckpointTimer {
    requested: Option<Duration>,
    next: Duration,
}

impl CheckpointTimer {
    const USUAL: Duration = Duration::from_secs(2);
    /// Work goes on this many times longer than a checkpoint took, so that they cost under 4%.
    const WORK_PER_SAVE: u32 = 25;

    pub(super) fn new(requested: Option<Duration>) -> Self {
        Self {
            requested,
            next: requested.unwrap_or(Self::USUAL),
        }
    }

    pub(super) fn is_due(&self, now: Duration) -> bool {
        now >= self.next
    }

    pub(super) fn saved(&mut self, during: Range<Duration>) {
        let interval = Self::USUAL.max(Self::WORK_PER_SAVE * (during.end - during.start));
        self.next = during
            .end
            .saturating_add(self.requested.unwrap_or(interval));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_checkpoints_become_rare_unless_an_interval_was_asked_for() {
        let next = |requested: Option<u64>, cost| {
            let mut timer = CheckpointTimer::new(requested.map(Duration::from_millis));
            timer.saved(Duration::ZERO..Duration::from_millis(cost));
            timer.next.as_millis()
        };
        assert_eq!(next(None, 10), 2010);
        assert_eq!(next(None, 1000), 26_000);
        assert_eq!(next(Some(500), 1000), 1500);
    }
}
