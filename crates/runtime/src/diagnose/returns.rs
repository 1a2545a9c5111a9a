//! What to say of the waves that an absorber fails to take.

use super::monitor::Monitor;
use super::verdict::{VISIBLE, Verdict};
use crate::report::Warning;

/// An absorber may return this probability with only a note. The figure is mostly of slow waves, of
/// which few get back before the end.
const MUCH_RETURNED: f64 = 5e-3;

impl Monitor<'_> {
    /// `is_noted` if the note on the accuracy has already said what it returns.
    pub(super) fn judge_absorber(&self, axis: usize, is_noted: bool, verdict: &mut Verdict) {
        let ([reflected, leaked], yields) =
            (self.findings.returned[axis], self.findings.absorbed[axis]);
        let (returned, absorbed) = (reflected + leaked, yields[0] + yields[1]);
        if self.decay > 0.1 * absorbed && !self.problem.has_layer() {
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
}
