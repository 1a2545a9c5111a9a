//! The times that a run yields, and the copy of the state that reaches them.
//!
//! A time within a step is reached forwards from the step's start, since an absorber would amplify
//! a step back.

use super::request::Request;
use crate::problem::Problem;
use crate::propagate::{Accuracy, State, Transforms};
use crate::solver::control::{Advance, Method};
use crate::solver::observe::{Frame, MotionSampler, Observer};
use crate::solver::setting::Analysis;

pub(super) struct Outputs<'a> {
    problem: &'a Problem,
    pub(super) observer: Observer<'a>,
    /// The listed times still to come, the next one last.
    listed: Vec<f64>,
    pub(super) motion: Option<MotionSampler>,
    /// A state no later than the next output, and its time.
    anchor: State,
    anchor_time: f64,
    /// The state between the two steps of the last advance, and its time if it was kept.
    middle: State,
    middle_time: Option<f64>,
    /// The length of the last advance.
    length: f64,
    /// The step and the accuracy that a step to an output must not exceed.
    step: (f64, Accuracy),
}

/// Where a run is.
pub(super) struct Present<'r> {
    pub(super) method: &'r mut Method,
    pub(super) transforms: &'r mut Transforms,
    pub(super) state: &'r State,
    pub(super) time: f64,
    pub(super) tolerance: f64,
    pub(super) analysis: &'r Analysis,
}

impl<'a> Outputs<'a> {
    pub(super) fn new(request: &Request<'a>) -> Self {
        let (problem, mut listed) = (request.problem, request.output_times.clone());
        let direction = problem.duration().signum();
        listed.sort_by(|a, b| (b * direction).total_cmp(&(a * direction)));
        listed.dedup();
        Self {
            problem,
            observer: Observer::new(problem, &request.observables),
            listed,
            motion: request
                .samples_motion
                .then(|| MotionSampler::new(problem.duration())),
            anchor: State::reserved(problem),
            anchor_time: problem.start,
            middle: State::reserved(problem),
            middle_time: None,
            length: 0.0,
            step: (problem.duration().abs(), Accuracy::for_fixed_steps(1)),
        }
    }

    /// How far `time` is past `now`, in the direction of the run.
    fn ahead(&self, time: f64, now: f64) -> f64 {
        (time - now) * self.problem.duration().signum()
    }

    pub(super) fn accuracy(&self) -> Accuracy {
        self.step.1
    }

    /// Counts the times up to `now` as done.
    pub(super) fn skip_to(&mut self, now: f64) {
        let direction = self.problem.duration().signum();
        self.listed.retain(|time| (time - now) * direction > 0.0);
    }

    /// Keeps a copy of the state if an advance of up to `reach` may pass an output, and then returns
    /// room for one from its middle. An output that is overdue keeps the copy that it has.
    pub(super) fn prepare(&mut self, state: &State, now: f64, reach: f64) -> Option<&mut State> {
        let sample = self
            .motion
            .as_ref()
            .map(|motion| motion.target(self.problem));
        let next = self.listed.last().map(|&time| self.ahead(time, now));
        let is_overdue = next.is_some_and(|ahead| ahead < 0.0);
        let is_near = next
            .into_iter()
            .chain(sample.map(|time| self.ahead(time, now)))
            .any(|ahead| ahead < reach);
        if !is_overdue {
            self.step.0 = f64::MAX;
        }
        self.middle_time = None;
        if is_overdue || !is_near {
            return None;
        }
        self.anchor.copy_from(state);
        (self.anchor_time, self.middle_time) = (now, Some(now));
        Some(&mut self.middle)
    }

    pub(super) fn record(&mut self, advance: &Advance) {
        let from = advance.start;
        self.length = (advance.end - from).abs();
        self.middle_time = (self.middle_time.filter(|_| advance.steps == 2))
            .map(|_| from + 0.5 * (advance.end - from));
        self.step = (
            self.step.0.min(self.length / advance.steps as f64),
            advance.accuracy,
        );
        self.motion
            .iter_mut()
            .for_each(|motion| motion.earn(advance.report.effort));
    }

    /// The frame at the next output time, if the run has reached it.
    pub(super) fn next(&mut self, present: Present<'_>) -> Option<Frame<'_>> {
        let Present {
            method,
            transforms,
            state,
            time: now,
            ..
        } = present;
        let listed = self
            .listed
            .last()
            .copied()
            .filter(|&time| self.ahead(time, now) <= 0.0);
        let sample = self
            .motion
            .as_ref()
            .and_then(|motion| motion.next(self.problem, now, self.length));
        // A caller who has skipped samples gets none from before the anchor.
        let sample = sample.map(|time| {
            if time != now && self.ahead(time, self.anchor_time) < 0.0 {
                self.anchor_time
            } else {
                time
            }
        });
        let time = listed
            .into_iter()
            .chain(sample)
            .min_by(|&a, &b| self.ahead(a, b).total_cmp(&0.0))?;
        let is_listed = self.listed.pop_if(|next| *next == time).is_some();

        // A time that only rounding tells from another needs no step.
        let differs = |other: f64| {
            (time - other).abs() > 4.0 * f64::EPSILON * other.abs().max(self.problem.start.abs())
        };
        let is_within_step = differs(now);
        let is_on_the_way = |&middle: &f64| {
            self.ahead(middle, self.anchor_time) > 0.0 && self.ahead(time, middle) >= 0.0
        };
        if let Some(middle) = self.middle_time.filter(is_on_the_way) {
            std::mem::swap(&mut self.anchor, &mut self.middle);
            (self.anchor_time, self.middle_time) = (middle, None);
        }
        if is_within_step && differs(self.anchor_time) {
            let (ffts, from, (longest, accuracy)) =
                (transforms.fourier.count(), self.anchor_time, self.step);
            let effort = method.carry(
                transforms,
                &mut self.anchor,
                from,
                time - from,
                longest,
                accuracy,
            );
            self.anchor_time = time;
            if let Some(motion) = self.motion.as_mut().filter(|_| !is_listed) {
                motion.spend(effort);
                transforms.fourier.set_count(ffts);
            }
        }
        self.observer.measure(
            transforms,
            if is_within_step { &self.anchor } else { state },
            time,
        );
        let frame = self.observer.frame();
        if let Some(motion) = self
            .motion
            .as_mut()
            .filter(|motion| motion.times.first() != Some(&time))
        {
            let noise = (30.0 * present.tolerance).clamp(1e-7, 1e-3);
            motion.record(
                &frame,
                self.observer.scales(),
                noise,
                self.problem,
                present.analysis,
            );
        }
        Some(frame)
    }
}
