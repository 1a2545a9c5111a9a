//! Takes the steps of a run under a tolerance.

use super::budget::{ErrorBudget, Stretch, first_step, is_worth_changing};
use super::candidates::Scales;
use super::gain::{self, Conditions, Drive};
use super::method::Method;
use super::pair::{Comparison, Pair};
use super::round_off::TimeRounding;
use super::sampling::SamplingRule;
use super::stops::{end_of_step, toward};
use crate::kernels::pieces;
use crate::problem::{Analysis, PotentialClass, Problem};
use crate::propagate::{Accuracy, Propagator, SchemeInfo, Spaces, State};
use crate::report::{Error, StepReport};
use crate::spectral::{Energies, Exact};

/// A run that would need more steps than this is hopeless.
const MOST_STEPS: f64 = 1e13;
const MOST_REJECTIONS: usize = 200;

/// A step backwards through an absorber can overflow, which a smaller step cures. After this many
/// tries, the cause is looked for in the potential.
const MOST_OVERFLOWS: usize = 4;

/// The most that a step grows just after a larger one has failed.
const AFTER_REJECTION: f64 = 1.1;

/// Steps aim at this part of the longest that resolves what the scheme samples.
const SAMPLING_SAFETY: f64 = 0.85;

/// A higher gain is believed once so many advances in a row have allowed it.
const PROBATION: u64 = 3;

/// What the controller has learned, and a checkpoint keeps.
#[derive(Clone, Debug)]
pub(crate) struct ControlState {
    pub(crate) budget: ErrorBudget,
    /// The size of the next pair of half steps.
    pub(crate) step: f64,
    /// The part of the error that the coarse solution does not show.
    pub(crate) unseen: f64,
    /// The rest is its distance over this, or zero before the first advance.
    pub(crate) gain: f64,
    /// The advances in a row that have allowed a higher gain.
    pub(crate) probation: u64,
    pub(crate) advances: u64,
    pub(crate) rejections: u64,
}

pub(crate) struct StepController<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) state: ControlState,
    pub(crate) coarse: State,
    /// The two solutions before the step that is being tried.
    pub(super) spare: [State; 2],
    pub(super) norm_squared: f64,
    /// If the potential is rough or static.
    pub(super) energies: Option<Energies>,
    /// Of the state's own motion.
    frequency: f64,
    rounding: TimeRounding,
    sampling: SamplingRule<'a>,
}

/// One move of a run.
pub(crate) struct Advance {
    pub(crate) end: f64,
    pub(crate) steps: u64,
    pub(crate) accuracy: Accuracy,
    pub(crate) report: StepReport,
}

/// Whether steps of this size would never end, or would hardly change the time.
fn is_hopeless(step: f64, t: f64, duration: f64) -> bool {
    step < duration.abs() / MOST_STEPS || t + 0.1 * step == t
}

/// Whether steps that only round-off excuses have added up to an error that no one could use.
fn is_nonsense(error: f64, tolerance: f64) -> bool {
    error > (10.0 * tolerance).max(1e-3)
}

impl<'a> StepController<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        (analysis, scales): (&Analysis, Scales),
        tolerance: f64,
        order: u32,
    ) -> Self {
        let needs_energies =
            analysis.is_static() || analysis.kink.is_some() || analysis.absorber_kink.is_some();
        Self {
            problem,
            state: ControlState {
                budget: ErrorBudget::new(tolerance, 0.0),
                step: first_step(problem.duration().abs(), tolerance, order),
                unseen: 0.0,
                gain: 0.0,
                probation: 0,
                advances: 0,
                rejections: 0,
            },
            coarse: State::initial(problem),
            spare: [(); 2].map(|()| State::reserved(problem)),
            norm_squared: pieces::norm_squared(&problem.initial),
            energies: needs_energies.then(|| Energies::at_start(problem)),
            frequency: scales.radians(problem) / problem.duration().abs(),
            rounding: TimeRounding::new(problem),
            sampling: SamplingRule::new(problem, analysis),
        }
    }

    /// Moves `fine` on from time `t`. It is not finite afterwards if the potential is not. An
    /// advance of two steps leaves the state between them in `middle`.
    pub(crate) fn advance(
        &mut self,
        analysis: &Analysis,
        method: &mut Method<'_>,
        spaces: &mut Spaces,
        (fine, middle): (&mut State, Option<&mut State>),
        t: f64,
    ) -> Result<Advance, Error> {
        self.state.advances += 1;
        match method {
            Method::Splitting(propagator) => {
                self.split(analysis, propagator, spaces, (fine, middle), t)
            }
            Method::Exact(exact) => Ok(self.flow(exact, spaces, fine, t)),
        }
    }

    fn flow(
        &mut self,
        exact: &mut Exact,
        spaces: &mut Spaces,
        state: &mut State,
        t: f64,
    ) -> Advance {
        self.state.step = exact.longest_step;
        let end = toward(t, self.problem.end, exact.longest_step);
        let effort = exact.step(spaces, state, end - t);
        let round_off = self.energies.map(|energies| {
            exact
                .method
                .round_off(self.problem, energies, (end - t).abs())
        });
        self.state.budget.error += round_off.unwrap_or(0.0);
        let report = StepReport {
            effort,
            ..spaces.inspect(state, &mut self.spare[0])
        };
        Advance {
            end,
            steps: 1,
            accuracy: Accuracy::for_fixed_steps(1),
            report,
        }
    }

    fn split(
        &mut self,
        analysis: &Analysis,
        propagator: &mut Propagator<'_>,
        spaces: &mut Spaces,
        (fine, mut middle): (&mut State, Option<&mut State>),
        t: f64,
    ) -> Result<Advance, Error> {
        for rejections in 0..MOST_REJECTIONS {
            let Some((end, carrier_ratio)) = self.next_end(analysis, &propagator.scheme, t) else {
                break;
            };
            let h = end - t;
            self.spare[0].copy_from(fine);
            self.spare[1].copy_from(&self.coarse);
            let mut stretch = self.stretch(t, h, f64::from(propagator.scheme.order));
            let inner = self.state.budget.inner_tolerance(stretch);
            let mut pair = Pair {
                fine,
                coarse: &mut self.coarse,
                middle: middle.as_deref_mut(),
                norm_squared: self.norm_squared,
            };
            let comparison = pair.advance(propagator, spaces, (t, h), inner, self.state.gain);
            let Comparison {
                distance,
                report,
                accuracy,
                ..
            } = comparison;
            let advance = Advance {
                end,
                steps: 2,
                accuracy,
                report,
            };
            let may_overflow = self.problem.absorber.is_some() && rejections < MOST_OVERFLOWS;
            if !distance.is_finite() && !may_overflow && !fine.is_finite() {
                return Ok(advance);
            }

            let gain = self.gain(analysis, &propagator.scheme, fine, &comparison, h);
            stretch.order = gain::effective_order(propagator.scheme.order, gain);
            let error = self.error(distance, gain);
            stretch.round_off = (comparison.round_off + self.rounding.within(t, h)) / gain;
            let budget = &mut self.state.budget;
            let squares = budget.tolerance.powi(2) * self.norm_squared;
            let gap_ratio = match distance.is_finite() {
                true => (self.sampling).gap_ratio(&propagator.scheme, spaces, fine, t, h, squares),
                false => 0.0,
            };
            let resolving_step = SAMPLING_SAFETY * h.abs() / gap_ratio.max(carrier_ratio);
            if gap_ratio > 1.0 || !budget.allows(error, stretch) {
                // A step that is blind to a gap says nothing of the error.
                self.state.step = match gap_ratio > 1.0 {
                    true => resolving_step.max(0.1 * h.abs()),
                    false => budget.retry(error, stretch),
                };
                self.state.rejections += 1;
                std::mem::swap(fine, &mut self.spare[0]);
                std::mem::swap(&mut self.coarse, &mut self.spare[1]);
                continue;
            }
            self.accept(error, stretch, rejections > 0, resolving_step);
            self.state.budget.omitted += report.omitted + comparison.round_off;
            self.follow_gain(fine, distance, gain);
            if is_nonsense(error, self.state.budget.tolerance) {
                break;
            }
            return Ok(advance);
        }
        Err(Error::StepCollapsed {
            t,
            step: self.state.step,
        })
    }

    /// The end of the next step from `t`, shortened until it resolves the carriers, and its length over
    /// the longest that would. There is none if the step has collapsed.
    fn next_end(&mut self, analysis: &Analysis, scheme: &SchemeInfo, t: f64) -> Option<(f64, f64)> {
        while !is_hopeless(self.state.step, t, self.problem.duration()) {
            let end = end_of_step(analysis, scheme, (t, self.problem.end), self.state.step);
            let tolerance = self.state.budget.tolerance;
            let ratio = self.sampling.carrier_ratio(scheme, t, end - t, tolerance);
            if ratio <= 1.0 {
                return Some((end, ratio));
            }
            self.state.step = SAMPLING_SAFETY * (end - t).abs() / ratio;
        }
        None
    }

    pub(super) fn stretch(&self, t: f64, h: f64, order: f64) -> Stretch {
        Stretch {
            length: h.abs(),
            time_left: (self.problem.end - t).abs(),
            duration: self.problem.duration().abs(),
            order,
            round_off: 0.0,
        }
    }

    /// The gain to assume for a step of size `h` that left `state` and this comparison.
    pub(super) fn gain(
        &self,
        analysis: &Analysis,
        scheme: &SchemeInfo,
        state: &State,
        comparison: &Comparison,
        h: f64,
    ) -> f64 {
        let (tolerance, report) = (self.state.budget.tolerance, &comparison.report);
        let matters = |share: f64| gain::matters(share, tolerance);
        let is_absorbing = matters(state.total_absorbed() / self.norm_squared);
        let kinks = analysis
            .kink
            .iter()
            .chain(analysis.absorber_kink.iter().filter(|_| is_absorbing));
        let turns = |Energies { low, high, .. }| {
            (high - low) * h.abs() / self.problem.epsilon / std::f64::consts::TAU
        };
        let follows_every_wave =
            self.energies.is_some_and(|energies| turns(energies) < 0.5) && scheme.derivatives == 0;
        let mut boundaries = report.boundary.iter().zip(analysis.is_periodic);
        let in_widths = |quiver: f64| (2.0 * self.frequency * quiver / self.problem.epsilon).sqrt();
        let mut conditions = Conditions {
            whereabouts: comparison.whereabouts,
            sampling: 0.5 * h.abs() / scheme.potential_stages.max(1) as f64,
            drive: report.is_fast.then(|| Drive {
                quiver: report.quiver.map(in_widths),
                motion: 0.5 * h.abs() * self.frequency,
                nesting: scheme.nesting,
            }),
            kink: kinks.map(|kink| kink.derivative).min(),
            feels_limits: report.edge.into_iter().any(matters)
                || boundaries.any(|(&share, is_periodic)| !is_periodic && matters(share)),
        };
        let mut order = scheme.order;
        if follows_every_wave && (conditions.kink.is_some() || conditions.feels_limits) {
            // On such a grid, T and V are matrices that obey no rule of commutators.
            order = (scheme.stepper.order_for(PotentialClass::Matrix)).unwrap_or(order.min(2));
            (conditions.kink, conditions.feels_limits) = (None, false);
        }
        gain::assumed(order, tolerance, conditions)
    }

    /// The error after a step. A lower gain than before applies to what that step changed.
    fn error(&self, distance: f64, gain: f64) -> f64 {
        let ControlState {
            unseen,
            gain: old,
            ref budget,
            ..
        } = self.state;
        if gain >= old && old > 0.0 {
            unseen + distance / old
        } else {
            budget.error + (distance - old * (budget.error - unseen)).abs() / gain
        }
    }

    fn accept(&mut self, error: f64, stretch: Stretch, was_rejected: bool, longest: f64) {
        let change = self.state.budget.record(error, stretch);
        let step = stretch.length
            * if was_rejected {
                change.min(AFTER_REJECTION)
            } else {
                change
            };
        let step = step.min(longest);
        // A step that a stop cut short says nothing against the size that was wanted.
        // Nor does a sliver between two stops, whose error is all rounding.
        let part = stretch.length / self.state.step;
        let was_cut = part < 0.5 && change >= 1.0 || part < 1e-3;
        if !(was_cut && step < self.state.step) && is_worth_changing(step / self.state.step) {
            self.state.step = step;
        }
    }

    /// The equation is linear, so the coarse solution can be moved to show the same error at a new gain.
    fn follow_gain(&mut self, fine: &State, distance: f64, gain: f64) {
        let state = &mut self.state;
        state.probation = if gain > state.gain {
            state.probation + 1
        } else {
            0
        };
        if gain < state.gain || state.probation >= PROBATION || state.gain == 0.0 {
            if distance > 0.0 {
                self.coarse
                    .scale_difference(fine, (state.budget.error - state.unseen) * gain / distance);
            }
            (state.gain, state.probation) = (gain, 0);
        }
    }

    /// Goes on with another scheme, of which only a step size is known.
    pub(super) fn hand_over(&mut self, step: f64) {
        self.state.budget.restart();
        (self.state.budget.local, self.state.step) = (0.0, step);
    }
}
