//! What to say of an absorber: that it takes what it should not, or fails to take what it should.

use super::monitor::Monitor;
use super::verdict::{VISIBLE, Verdict};
use crate::solver::warning::Warning;

/// An absorber may return this probability with only a note. The figure is mostly of slow waves, of
/// which few get back before the end.
const MUCH_RETURNED: f64 = 5e-3;

impl Monitor<'_> {
    /// `is_noted` if the note on the accuracy has already said what it returns.
    pub(super) fn judge_absorber(&self, axis: usize, is_noted: bool, verdict: &mut Verdict) {
        let ([reflected, leaked], yields) =
            (self.findings.returned[axis], self.findings.absorbed[axis]);
        let (returned, absorbed) = (reflected + leaked, yields[0] + yields[1]);
        let misplaced = (0..2).filter_map(|end| self.misplaced_absorber(axis, end));
        misplaced.for_each(|(warning, matters)| verdict.add(warning, matters));
        // A formula that absorbs from the start, and not at the boundary, is a model of decay.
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

    /// The remark on one end of an axis, if it absorbs what was never leaving, and whether that matters.
    fn misplaced_absorber(&self, axis: usize, end: usize) -> Option<(Warning, bool)> {
        let is_at_boundary =
            self.problem.has_layer() || self.problem.sides()?.is_at_boundary[axis][end];
        let (absorbed, bound) = (
            self.findings.absorbed[axis][end],
            self.findings.bound[axis][end],
        );
        let initial = self.initial_losses[axis][end].min(absorbed);
        // The energies of the waves are known only roughly, so a few bound ones prove nothing.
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
