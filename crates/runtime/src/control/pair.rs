//! A fine and a coarse solution side by side, whose distance measures the error of the whole run.
//!
//! Errors of single steps largely cancel, so their sum would overstate it ten to a hundred times.

use super::round_off;
use crate::propagate::{Accuracy, Propagator, Space, Spaces, State};
use crate::report::StepReport;

/// The coarse solution's inner errors only blur a distance that is then divided by the gain.
const MOST_COARSENING: f64 = 8.0;

/// The state is thin where it has less than this part of its greatest amplitude.
const THIN: f64 = 0.01;

/// The difference is scattered if this share of its square lies where the state is thin.
const SCATTERED: f64 = 0.9;

/// Where the difference of the two solutions lies.
#[derive(Clone, Copy)]
pub(super) enum Whereabouts {
    AmongOwnWaves,
    /// At the state's positions, where scattered waves could be too.
    Unclear,
    /// With the rate at which its waves turn against the state's, if the state is among wave numbers.
    Scattered(Option<f64>),
}

pub(super) struct Comparison {
    /// Relative to the initial norm. It is infinite if the step was too large to compute.
    pub(super) distance: f64,
    pub(super) whereabouts: Whereabouts,
    /// How much of its change rounding could explain.
    pub(super) round_off: f64,
    pub(super) report: StepReport,
    pub(super) accuracy: Accuracy,
}

pub(super) struct Pair<'a> {
    pub(super) fine: &'a mut State,
    pub(super) coarse: &'a mut State,
    /// Takes a copy of the fine one between its two steps.
    pub(super) middle: Option<&'a mut State>,
    /// `Σ |u|²` at the start of the run.
    pub(super) norm_squared: f64,
}

impl Pair<'_> {
    /// Takes the coarse solution one step from `t` to `t + h`, and the fine one two.
    pub(super) fn advance(
        &mut self,
        propagator: &mut Propagator<'_>,
        spaces: &mut Spaces,
        span: (f64, f64),
        tolerance: f64,
        gain: f64,
    ) -> Comparison {
        let accuracy = Accuracy {
            tolerance,
            leeway: 0.0,
            most_parts: 1,
            reads_limits: true,
        };
        let rough = Accuracy {
            tolerance: tolerance * gain.clamp(1.0, MOST_COARSENING),
            reads_limits: false,
            ..accuracy
        };
        let (ffts, fixes_depth) = (
            spaces.fourier.count(),
            !propagator.scheme.overrides.lanczos_iterations.is_empty(),
        );
        let is_too_large = |report: &StepReport| report.lanczos > 0.0 && !fixes_depth;

        let whole = propagator.step(spaces, self.coarse, span, rough);
        let (mut report, mut distance, mut whereabouts) =
            (whole, f64::INFINITY, Whereabouts::Unclear);
        if !is_too_large(&whole) {
            let (t, half) = (span.0, 0.5 * span.1);
            report = propagator.step(spaces, self.fine, (t, half), accuracy);
            if let Some(middle) = &mut self.middle {
                middle.copy_from(self.fine);
            }
            report = report.worst(propagator.step(spaces, self.fine, (t + half, half), accuracy));
            report.effort += whole.effort;
            (report.is_fast, report.quiver) = (whole.is_fast, whole.quiver);
            report.suspect_time = report.suspect_time.or(whole.suspect_time);
            if !is_too_large(&report) {
                (distance, whereabouts) = self.distance(spaces);
            }
        }
        let round_off = round_off::of_transforms(spaces.fourier.count() - ffts);
        Comparison {
            distance,
            whereabouts,
            round_off,
            report,
            accuracy,
        }
    }

    /// What has been absorbed is a result too, so it counts beside the state.
    fn distance(&mut self, spaces: &mut Spaces) -> (f64, Whereabouts) {
        spaces.settle(self.fine);
        spaces.align(self.coarse, self.fine.space);
        let sides = self
            .fine
            .absorbed
            .as_flattened()
            .iter()
            .zip(self.coarse.absorbed.as_flattened());
        let absorbed: f64 = sides
            .map(|(a, b)| ((a - b) / self.norm_squared).powi(2))
            .sum();
        let squares = self.fine.distance_squared(self.coarse);
        let stray = self.fine.distance_squared_where_thin(self.coarse, THIN);
        let whereabouts = match self.fine.space {
            space if stray > SCATTERED * squares => Whereabouts::Scattered(
                (space == Space::Momentum).then(|| spaces.detuning(self.fine, self.coarse)),
            ),
            Space::Momentum => Whereabouts::AmongOwnWaves,
            Space::Position => Whereabouts::Unclear,
        };
        ((squares / self.norm_squared + absorbed).sqrt(), whereabouts)
    }
}
