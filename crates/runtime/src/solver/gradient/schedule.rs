//! The steps that a run took, in memory that grows only when their size changes.

use std::sync::Arc;

use crate::propagate::Accuracy;
use crate::stepper::Stepper;

/// Consecutive advances of one length and one scheme, each of two steps.
#[derive(Clone)]
pub(super) struct Stretch {
    start: f64,
    end: f64,
    advance: f64,
    count: u64,
    /// None for an exact method.
    pub(super) scheme: Option<Arc<dyn Stepper>>,
    pub(super) accuracy: Accuracy,
}

impl Stretch {
    fn time(&self, advances: u64) -> f64 {
        match advances < self.count {
            true => self.start + advances as f64 * self.advance,
            false => self.end,
        }
    }

    pub(super) fn step(&self) -> f64 {
        0.5 * self.advance.abs()
    }

    /// The start and the end of each advance, the last one first.
    pub(super) fn advances_backwards(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..self.count)
            .rev()
            .map(|n| [self.time(n), self.time(n + 1)])
    }

    /// The end of the step that starts at `t`, or that holds it.
    fn end_of_step(&self, t: f64) -> f64 {
        let steps = (2.0 * (t - self.start) / self.advance + SLIVER).floor() as u64 + 1;
        self.time(steps / 2).midpoint(self.time(steps.div_ceil(2)))
    }
}

/// A difference of less than this fraction of a step is put down to rounding.
pub(super) const SLIVER: f64 = 1e-4;

#[derive(Default)]
pub(super) struct Schedule(pub(super) Vec<Stretch>);

impl Schedule {
    /// Adds `count` equal advances from `start` to `end`.
    pub(super) fn record(
        &mut self,
        start: f64,
        end: f64,
        count: u64,
        scheme: Option<Arc<dyn Stepper>>,
        accuracy: Accuracy,
    ) {
        let name = |scheme: &Option<Arc<dyn Stepper>>| scheme.as_ref().map(Arc::as_ptr);
        match self.0.last_mut() {
            Some(last)
                if last.start + (last.count + count) as f64 * last.advance == end
                    && name(&last.scheme) == name(&scheme) =>
            {
                (last.end, last.count) = (end, last.count + count);
                last.accuracy.tolerance = last.accuracy.tolerance.min(accuracy.tolerance);
            }
            _ => self.0.push(Stretch {
                start,
                end,
                advance: (end - start) / count as f64,
                count,
                scheme,
                accuracy,
            }),
        }
    }

    /// The steps between the times `from` and `to` of a run that goes forwards in time, each as its
    /// stretch and its end.
    pub(super) fn steps(&self, from: f64, to: f64) -> impl Iterator<Item = (&Stretch, f64)> {
        let mut t = from;
        std::iter::from_fn(move || {
            let stretch = self.0.get(self.0.partition_point(|own| own.end <= t))?;
            let end = stretch.end_of_step(t);
            let is_last = to - end < SLIVER * stretch.step();
            let start = std::mem::replace(&mut t, if is_last { to } else { end });
            (start < to).then_some((stretch, t))
        })
    }
}
