//! The warnings and notes on an absorber. All the thresholds are probabilities.
//!
//! | Finding | A warning above | A note above |
//! | --- | --- | --- |
//! | Reflected or leaked | 5e-3, or a tenth of what was absorbed | 1e-6 |
//! | Passed one end, and counted at the other | 1e-3 | 1e-6, if 1% of that end's yield |
//! | Absorbed, though it was not leaving | 1e-3 | 1e-6 |
//!
//! Nothing below 1e-6 is reported. A formula that absorbs where the state starts is taken for a
//! model of decay, and what it returns is not judged.

use super::monitor::Monitor;
use super::verdict::{VISIBLE, Verdict};
use crate::solver::warning::Warning;

/// The returned probability that earns a warning. It is high because the estimate is mostly of slow
/// waves, of which few get back before the end.
const MUCH_RETURNED: f64 = 5e-3;

impl Monitor<'_> {
    /// Adds the remarks on the absorber of one axis. `is_noted` tells that the note on the run's
    /// accuracy already says what it returns.
    pub(super) fn judge_absorber(&self, axis: usize, is_noted: bool, verdict: &mut Verdict) {
        let ([reflected, leaked], yields) =
            (self.findings.returned[axis], self.findings.absorbed[axis]);
        let (returned, absorbed) = (reflected + leaked, yields[0] + yields[1]);
        let misplaced = (0..2).filter_map(|end| self.misplaced_absorber(axis, end));
        misplaced.for_each(|(warning, matters)| verdict.add(warning, matters));
        // If the initial rate explains a tenth of what a formula absorbed, it is a model of decay.
        let decay: f64 = self.initial_losses.as_flattened().iter().sum();
        if self.has_misplaced_absorber(axis) || decay > 0.1 * absorbed && !self.problem.has_layer()
        {
            return;
        }
        let matters = returned > MUCH_RETURNED || returned > 0.1 * absorbed;
        if returned > VISIBLE * VISIBLE && (matters || !is_noted) {
            let warning = Warning::AbsorberReturns {
                reflected,
                leaked,
                axis,
            };
            verdict.add(warning, matters);
        }
        let [low, high] = self.findings.crossed[axis];
        let (crossed, spoils_a_yield) = (
            low + high,
            low > 0.01 * yields[1] || high > 0.01 * yields[0],
        );
        // A warning that is mostly of leaks already covers what crosses.
        let is_told = matters && leaked > reflected;
        if crossed > VISIBLE * VISIBLE && (spoils_a_yield || crossed > VISIBLE) && !is_told {
            verdict.add(Warning::YieldsMixed { crossed, axis }, crossed > VISIBLE);
        }
    }

    pub(super) fn has_misplaced_absorber(&self, axis: usize) -> bool {
        (0..2).any(|end| {
            self.misplaced_absorber(axis, end)
                .is_some_and(|(_, matters)| matters)
        })
    }

    /// The remark on one end of an axis, if it absorbs what was never leaving: the initial state,
    /// or waves that the potential binds. With it comes whether it is a warning rather than a note.
    fn misplaced_absorber(&self, axis: usize, end: usize) -> Option<(Warning, bool)> {
        let is_at_boundary =
            self.problem.has_layer() || self.problem.sides()?.is_at_boundary[axis][end];
        let (absorbed, bound) = (
            self.findings.absorbed[axis][end],
            self.findings.bound[axis][end],
        );
        let initial = self.initial_losses[axis][end].min(absorbed);
        // The waves' energies are known only roughly, so a small bound share proves nothing.
        let is_mostly_bound = bound > 0.5 * absorbed;
        let covers_initial_state = !is_mostly_bound || initial > 0.1 * absorbed;
        let probability = if is_mostly_bound { absorbed } else { initial };
        let warning = Warning::AbsorberMisplaced {
            probability,
            axis,
            is_high_end: end == 1,
            covers_initial_state,
        };
        (is_at_boundary && probability > VISIBLE * VISIBLE)
            .then_some((warning, probability > VISIBLE))
    }
}
