//! Chooses times at which straight lines between the observables follow their motion.
//!
//! The interval starts small and changes gradually with the curvature, so it cannot lock onto a
//! period and show an oscillation as a slow curve.

use super::frame::Frame;
use crate::problem::Problem;
use crate::solver::setting::Analysis;

/// A line between two samples may stray by this part of a column's range: 13 samples in a period.
const STRAYING: f64 = 0.015;

/// The longest interval is one part in this many of the run, and the first is one in that many.
const FEWEST_SAMPLES: f64 = 100.0;
const FIRST_PARTS: f64 = 20_000.0;

/// Rows that no one would read.
const MOST_SAMPLES: f64 = 500_000.0;

const GROWTH: f64 = 1.3;

/// Samples between the ends of steps may take a tenth of the run's work. Cheap ones may take this
/// much more, or a few seconds' worth if that would follow the motion to the end.
const ALLOWANCE: f64 = 4e8;
const TO_THE_END: f64 = 4e9;
const CHEAP: f64 = 3e6;

/// The fewest samples between two of the times that mark a pulse.
const PER_PULSE: f64 = 24.0;

/// The most samples that must be affordable before one is taken.
const FEW_STEPS: f64 = 8.0;

#[derive(Clone, Debug)]
pub(crate) struct MotionSampler {
    /// The times of the last two samples, the later first.
    pub(crate) times: Vec<f64>,
    /// For each column: its values at those times, its least and its greatest.
    pub(crate) columns: Vec<[f64; 4]>,
    /// The interval that the curvature allows, and that which the last sample alone allowed.
    pub(crate) interval: f64,
    pub(crate) allowed: f64,
    /// The work of the run, of its last advance, and of the samples.
    pub(crate) effort: [f64; 3],
    /// When the samples first fell behind the motion, and the least interval that it has needed.
    pub(crate) unresolved: Option<[f64; 2]>,
}

impl MotionSampler {
    pub(crate) fn new(duration: f64) -> Self {
        Self {
            times: Vec::with_capacity(3),
            columns: Vec::new(),
            interval: duration.abs() / FIRST_PARTS,
            allowed: duration.abs(),
            effort: [0.0; 3],
            unresolved: None,
        }
    }

    pub(crate) fn earn(&mut self, effort: f64) {
        (self.effort[0], self.effort[1]) = (self.effort[0] + effort, effort);
    }

    pub(crate) fn spend(&mut self, effort: f64) {
        self.effort[2] += effort;
    }

    /// Whether samples can go on across a `gap`. A lone one within it would resolve nothing.
    fn can_afford(&self, gap: f64, time_left: f64) -> bool {
        let [run, advance, samples] = self.effort;
        let steps = (gap / self.interval - 1.0).clamp(1.0, FEW_STEPS);
        // A sample takes at least one of the three steps of an advance.
        let reaches_end = samples + time_left / self.interval * advance / 3.0 < TO_THE_END;
        let allowance = match (advance < CHEAP, reaches_end) {
            (false, _) => 0.0,
            (true, false) => ALLOWANCE,
            (true, true) => TO_THE_END,
        };
        samples + steps * advance <= 0.1 * run + allowance
    }

    /// When the next sample is wanted.
    pub(crate) fn target(&self, problem: &Problem) -> f64 {
        let (start, end) = (problem.start, problem.end);
        self.times
            .first()
            .map_or(start, |last| last + self.interval.copysign(end - start))
    }

    /// The time of the next sample, if the run has reached it with an advance of this `length`.
    /// The end of an advance costs nothing, so it is taken where it will do.
    pub(crate) fn next(&self, problem: &Problem, now: f64, length: f64) -> Option<f64> {
        let (start, end) = (problem.start, problem.end);
        let Some(&last) = self.times.first() else {
            return Some(start);
        };
        let gone = (now - last).abs();
        if gone > 1.2 * self.interval && self.can_afford(gone, (end - last).abs()) {
            return Some(self.target(problem));
        }
        let is_due =
            now == end || gone >= 0.5 * self.interval && gone + length > 1.2 * self.interval;
        (gone > 0.0 && is_due).then_some(now)
    }

    /// Takes in a sample. Changes below `noise`, relative to a column's scale, are not motion.
    /// `scales` are those of the positions, the momenta and the energy.
    pub(crate) fn record(
        &mut self,
        frame: &Frame<'_>,
        scales: impl Iterator<Item = f64>,
        noise: f64,
        problem: &Problem,
        analysis: &Analysis,
    ) {
        let (start, end) = (problem.start, problem.end);
        let duration = (end - start).abs();
        let own = frame
            .positions()
            .iter()
            .chain(frame.momenta())
            .copied()
            .chain([frame.energy()]);
        let values = own
            .chain(frame.observables().iter().copied())
            .zip(scales.chain(std::iter::repeat(0.0)));
        let (t, mut allowed) = (frame.time(), duration);
        for (index, (value, scale)) in values.enumerate() {
            let value = if value.is_finite() { value } else { 0.0 };
            if index == self.columns.len() {
                self.columns.push([value; 4]);
            }
            let [last, before, least, greatest] = self.columns[index];
            let (least, greatest) = (least.min(value), greatest.max(value));
            self.columns[index] = [value, last, least, greatest];
            if let [t1, t0] = self.times[..] {
                let curvature =
                    2.0 * ((value - last) / (t - t1) - (last - before) / (t1 - t0)) / (t - t0);
                let floor = noise
                    * if scale > 0.0 {
                        scale
                    } else {
                        least.abs().max(greatest.abs()).max(1.0)
                    };
                allowed = allowed
                    .min((8.0 * (STRAYING * (greatest - least) + floor) / curvature.abs()).sqrt());
            }
        }

        let gap = self.times.first().map_or(0.0, |last| (t - last).abs());
        let is_skipping = gap > 2.0 * self.interval;
        let period = std::f64::consts::TAU / analysis.drive_frequency;
        // At the start, any curve bends sharply beside the little that it has moved.
        let has_lost_track =
            gap > 4.0 * self.allowed && (t - start).abs() - gap > 20.0 * self.allowed;
        if is_skipping && gap > 0.5 * period
            || has_lost_track
            || gap > 4.0 * allowed && allowed < duration / MOST_SAMPLES
        {
            let [since, needed] = self
                .unresolved
                .unwrap_or([t - gap.copysign(t - self.times[0]), f64::MAX]);
            self.unresolved = Some([
                since,
                needed.min(0.08 * period).min(allowed).min(self.allowed),
            ]);
        }
        // One sample may lie on a point of inflection, so the one before has a say too.
        let wanted = allowed.min(std::mem::replace(&mut self.allowed, allowed));
        self.interval = wanted
            .min(GROWTH * self.interval.max(gap))
            .min(among_pulses(&analysis.features, t, end > start))
            .clamp(duration / MOST_SAMPLES, duration / FEWEST_SAMPLES);
        self.times.insert(0, t);
        self.times.truncate(2);
    }
}

/// The longest interval from `t` that steps over none of the pulses that these times mark.
fn among_pulses(features: &[f64], t: f64, is_forwards: bool) -> f64 {
    let next = features.partition_point(|&time| time <= t);
    let near = features[next.saturating_sub(2)..features.len().min(next + 2)].windows(2);
    let limits = near.filter_map(|pair| {
        let (before, beyond) = match is_forwards {
            true => (pair[0] - t, t - pair[1]),
            false => (t - pair[1], pair[0] - t),
        };
        (beyond < 0.0).then(|| before.max((pair[1] - pair[0]) / PER_PULSE))
    });
    limits.fold(f64::INFINITY, f64::min)
}
