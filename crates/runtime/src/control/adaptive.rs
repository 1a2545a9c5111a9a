//! Chooses steps for a tolerance, by comparing one step with two of half the size.
//!
//! Every step is unitary, so the final error is at most the sum of the errors of the steps. Each
//! step may spend the share of what is left of the tolerance that it takes of the time that is left.

use serde::{Deserialize, Serialize};

use super::jitter::Jitter;
use crate::problem::Analysis;
use crate::problem::Problem;
use crate::propagate::State;
use crate::propagate::{Accuracy, Propagator};
use crate::report::Error;
use crate::report::StepReport;

/// Two half steps of order `p` beat a whole one by `2^p − 1` only in the limit of small steps.
/// This much of that is assumed, and never more than the cap.
const TRUST: f64 = 0.7;
const MOST_GAIN: f64 = 32.0;

/// The part of its share that a step aims for.
const AIM: f64 = 0.6;

/// Rather than be taken again, a step may spend this many shares, or this part of what is left.
const OVERDRAFT: (f64, f64) = (4.0, 0.3);

/// The gain to assume where the state feels the limits of the grid, which break the commutator rules.
const GAIN_AT_THE_LIMITS: f64 = 8.0;

/// The part of a step's share that goes to each of Lanczos, the quadrature and neglected terms.
const INNER: f64 = 0.08;

/// How often the gain is measured, in advances, where the order is in doubt.
const AUDIT_EVERY: u64 = 8;

/// A run that would need more steps than this is hopeless.
const MOST_STEPS: f64 = 1e13;
const MOST_REJECTIONS: usize = 200;

/// What the control has learned, and a checkpoint keeps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ControlState {
    /// The size of the next pair of half steps.
    pub(crate) step: f64,
    /// The sum of the estimated errors.
    pub(crate) error: f64,
    pub(crate) advances: u64,
    pub(crate) rejections: u64,
    /// By how much two half steps were last seen to beat a whole one, and at which advance.
    gain: f64,
    audited_at: u64,
}

impl ControlState {
    fn new(problem: &Problem, tolerance: f64, order: u32) -> Self {
        Self {
            step: problem.duration().abs() * tolerance.powf(1.0 / f64::from(order.max(4))) / 1.2,
            error: 0.0,
            advances: 0,
            rejections: 0,
            gain: MOST_GAIN,
            audited_at: 0,
        }
    }

    /// Goes on with another scheme, of which only a step size is known.
    pub(crate) fn hand_over(&mut self, step: f64) {
        (self.step, self.gain) = (step, MOST_GAIN);
    }
}

pub(crate) struct Adaptive<'a> {
    problem: &'a Problem,
    pub(crate) analysis: Analysis,
    pub(crate) tolerance: f64,
    pub(crate) state: ControlState,
    jitter: Jitter,
    /// Whether the potential joins up across the boundary, which the state then does not feel.
    is_periodic: bool,
    coarse: State,
    fine: State,
}

/// One advance.
pub(crate) struct Advance {
    pub(crate) end: f64,
    pub(crate) steps: u64,
    pub(crate) accuracy: Accuracy,
    pub(crate) report: StepReport,
}

/// One comparison of a whole step with its halves.
pub(crate) struct Trial {
    /// Their difference, relative to the norm, and how much of it round-off could explain.
    difference: f64,
    round_off: f64,
    /// The estimated error of the halves, and the error allowed.
    error: f64,
    allowed: f64,
    /// The factor by which the step should change.
    pub(crate) change: f64,
    accuracy: Accuracy,
    pub(crate) report: StepReport,
}

impl<'a> Adaptive<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        analysis: Analysis,
        tolerance: f64,
        order: u32,
    ) -> Self {
        Self {
            problem,
            tolerance,
            state: ControlState::new(problem, tolerance, order),
            jitter: Jitter::new(problem),
            is_periodic: Analysis::is_periodic(problem),
            analysis,
            coarse: State::zero(problem.grid.points()),
            fine: State::zero(problem.grid.points()),
        }
    }

    /// Comparing steps does not show what Lanczos and the quadrature were allowed to leave out.
    pub(crate) fn error_estimate(&self) -> f64 {
        self.state.error.max(2.0 * INNER * self.tolerance)
    }

    /// Takes two half steps from time `t` that meet their share of the tolerance, or are not finite.
    pub(crate) fn advance(
        &mut self,
        propagator: &mut Propagator,
        wave: &mut State,
        t: f64,
    ) -> Result<Advance, Error> {
        for rejections in 0..MOST_REJECTIONS {
            let end = self.end_of_step(propagator, t, self.state.step);
            let h = end - t;
            if h == 0.0 {
                break;
            }
            let mut trial = self.compare(propagator, wave, t, h, self.state.gain);
            if trial.error > trial.allowed {
                self.state.rejections += 1;
                self.state.step = h.abs() * trial.change.clamp(0.1, 0.9);
                let is_hopeless = self.state.step < self.problem.duration().abs() / MOST_STEPS;
                if is_hopeless || t + 0.1 * self.state.step == t {
                    break;
                }
                continue;
            }

            // A kink, or a state that feels the grid's limits, can cost a scheme its order.
            let is_in_doubt = self.analysis.kink.is_some() || self.feels_limits(&trial.report);
            self.state.advances += 1;
            let mut steps = 2;
            if (is_in_doubt || self.state.gain < MOST_GAIN)
                && self.state.advances >= self.state.audited_at + AUDIT_EVERY
                && trial.difference > trial.round_off
            {
                self.audit(propagator, wave, t, h, &mut trial);
                steps = 4;
            }
            std::mem::swap(wave, &mut self.fine);

            let grown = h.abs()
                * trial
                    .change
                    .clamp(0.2, if rejections > 0 { 1.1 } else { 2.5 });
            // A step that a stop cut short says nothing against the size that was wanted.
            let was_cut = h.abs() < 0.5 * self.state.step && trial.change >= 1.0;
            self.state.step = if was_cut {
                self.state.step.max(grown)
            } else {
                grown
            };
            self.state.error += trial.error;
            if self.state.error > (10.0 * self.tolerance).max(1e-3) {
                // Steps that only round-off excuses have added up to nonsense.
                break;
            }
            let Trial {
                accuracy, report, ..
            } = trial;
            return Ok(Advance {
                end,
                steps,
                accuracy,
                report,
            });
        }
        Err(Error::StepCollapsed {
            t,
            step: self.state.step,
        })
    }

    /// Divides the way to the next stop evenly, into steps of at most `wanted`.
    ///
    /// Samples see nothing of a pulse or a jump that falls between them, so they stop at every mark.
    /// Integrals see it all, and stop only at lone jumps, across which a step would lose its order.
    pub(crate) fn end_of_step(&self, propagator: &Propagator, t: f64, wanted: f64) -> f64 {
        let (stops, most_stops) = if propagator.traits().has_samples {
            (&self.analysis.marks[..], usize::MAX)
        } else {
            (&self.analysis.breaks[..], 2)
        };
        let (next, beyond) = if self.problem.end > t {
            let ahead = &stops[stops.partition_point(|&stop| stop <= t)..];
            (ahead.first(), ahead.get(most_stops))
        } else {
            let ahead = &stops[..stops.partition_point(|&stop| stop < t)];
            (ahead.last(), ahead.iter().rev().nth(most_stops))
        };
        let is_crowded = beyond.is_some_and(|stop| (stop - t).abs() < wanted);
        let target = next
            .filter(|_| !is_crowded)
            .copied()
            .unwrap_or(self.problem.end);
        let steps = ((target - t).abs() / wanted).ceil();
        if steps <= 1.0 {
            target
        } else {
            t + (target - t) / steps
        }
    }

    /// Whether the edge of the spectrum, or a boundary where the potential jumps, holds enough of
    /// the state to matter. What is there converges slowly, but can do no more harm than its size.
    fn feels_limits(&self, report: &StepReport) -> bool {
        let boundary = if self.is_periodic {
            0.0
        } else {
            report.boundary
        };
        report.edge.max(boundary).sqrt() > (0.15 * self.tolerance).max(1e-12)
    }

    /// A comparison for a scheme whose gain has not been measured.
    pub(crate) fn try_out(
        &mut self,
        propagator: &mut Propagator,
        wave: &State,
        t: f64,
        h: f64,
    ) -> Trial {
        self.compare(propagator, wave, t, h, MOST_GAIN)
    }

    /// Leaves the result of the half steps in `self.fine`.
    fn compare(
        &mut self,
        propagator: &mut Propagator,
        wave: &State,
        t: f64,
        h: f64,
        seen_gain: f64,
    ) -> Trial {
        let time_left = (self.problem.end - t).abs();
        let reserve = 0.1 * self.tolerance / self.problem.duration().abs();
        let share = h.abs() * reserve.max((self.tolerance - self.state.error) / time_left);
        let (mut gain, order) = gain_and_order(propagator, seen_gain);
        // The looser the tolerance, the further the steps are from the limit: 8 at 1e-3, 32 at 1e-5.
        gain = gain.min(self.tolerance.powf(-0.3));
        let accuracy = Accuracy {
            tolerance: (INNER * share).max(1e-16),
            leeway: 0.0,
            most_parts: 1,
        };
        // An error in the whole step only blurs the estimate, which is then divided by the gain.
        let rough = Accuracy {
            tolerance: accuracy.tolerance * gain.min(8.0),
            ..accuracy
        };

        let (ffts, fixes_depth) = (propagator.ffts(), propagator.traits().fixes_depth);
        let whole = in_steps(propagator, &mut self.coarse, wave, (t, h), 1, rough);
        let is_too_large = |report: &StepReport| report.lanczos > 0.0 && !fixes_depth;
        if whole.is_fast {
            // What a fast potential adds on average is missed alike by a step and by its halves.
            gain = gain.min(order.max(1.0) - 0.5);
        }
        let (mut report, mut difference) = (whole, f64::INFINITY);
        if !is_too_large(&whole) {
            report = in_steps(propagator, &mut self.fine, wave, (t, h), 2, accuracy);
            report.effort += whole.effort;
            let measured = self.difference(propagator);
            // NaN from the halves is passed on, to be explained. From the whole step it is not.
            if !is_too_large(&report) && (measured.is_finite() || !self.fine.is_finite()) {
                difference = measured;
            }
        }

        let round_off =
            f64::EPSILON * (16 + propagator.ffts() - ffts) as f64 + self.jitter.within(t, h);
        if self.feels_limits(&report) && propagator.traits().derivatives > 0 {
            gain = gain.min(GAIN_AT_THE_LIMITS);
        }
        let (error, aim) = (difference / gain, AIM * share.max(round_off / gain));
        let overdraft =
            (OVERDRAFT.0 * share).min(OVERDRAFT.1 * (self.tolerance - self.state.error));
        let allowed = overdraft.max(aim / AIM);
        let mut change = (aim / error).powf(order.recip());
        if difference <= round_off {
            // Smaller steps would only add more round-off.
            change = change.max(1.05);
        }
        Trial {
            difference,
            round_off,
            error,
            allowed,
            change,
            accuracy,
            report,
        }
    }

    /// Measures the gain with four quarter steps, whose result replaces that of the halves.
    fn audit(
        &mut self,
        propagator: &mut Propagator,
        wave: &State,
        t: f64,
        h: f64,
        trial: &mut Trial,
    ) {
        std::mem::swap(&mut self.coarse, &mut self.fine);
        let effort = trial.report.effort;
        trial.report = in_steps(propagator, &mut self.fine, wave, (t, h), 4, trial.accuracy);
        trial.report.effort = effort;
        let difference = (self.difference(propagator) - 2.0 * trial.round_off).max(0.0);

        // At order 2, the lowest that a symmetric scheme can fall to, the halves err by 4/3 of that.
        let assumed = gain_and_order(propagator, self.state.gain).0;
        // Once the order is lost the ratio is erratic, so trust comes back slowly.
        let seen = (0.75 * trial.difference / difference)
            .min(1.5 * assumed)
            .max(1.0);
        let (nominal, _) = gain_and_order(propagator, MOST_GAIN);
        self.state.gain = if seen < 0.7 * nominal {
            (0.8 * seen).max(1.0)
        } else {
            MOST_GAIN
        };
        self.state.audited_at = self.state.advances;

        let (gain, order) = gain_and_order(propagator, self.state.gain);
        trial.change *= (gain / assumed).min(1.0).powf(order.recip());
        trial.error = difference / gain;
    }

    /// The relative distance between `self.coarse` and `self.fine`.
    fn difference(&mut self, propagator: &mut Propagator) -> f64 {
        propagator.settle(&mut self.fine);
        propagator.align(&mut self.coarse, self.fine.space);
        (self.fine.distance_squared(&self.coarse) / self.fine.norm_squared()).sqrt()
    }
}

/// The gain to assume, and the order at which the error follows the step.
fn gain_and_order(propagator: &Propagator, seen_gain: f64) -> (f64, f64) {
    let order = f64::from(propagator.stepper().order().max(1));
    if seen_gain < MOST_GAIN {
        (seen_gain, order.min((seen_gain + 1.0).log2().max(2.0)))
    } else {
        (MOST_GAIN.min(TRUST * (order.exp2() - 1.0)), order)
    }
}

/// Takes a copy of `wave` from `t` to `t + h`.
fn in_steps(
    propagator: &mut Propagator,
    copy: &mut State,
    wave: &State,
    (t, h): (f64, f64),
    steps: u32,
    accuracy: Accuracy,
) -> StepReport {
    copy.copy_from(wave);
    let h = h / f64::from(steps);
    let reports =
        (0..steps).map(|step| propagator.step(copy, t + f64::from(step) * h, h, accuracy));
    reports.fold(StepReport::default(), StepReport::worst)
}
