//! Chooses steps for a tolerance, by comparing one step with two of half the size.
//!
//! Every step is unitary, so the final error is at most the sum of the errors of the steps. Each
//! step may spend the share of what is left of the tolerance that it takes of the time that is left.

use std::sync::Arc;

use crate::error::Error;
use crate::health::Strain;
use crate::landscape::Landscape;
use crate::problem::Problem;
use crate::propagator::{Care, Propagator};
use crate::run::{Clock, Stride};
use crate::wave::Wave;

/// The difference between two correct results that round-off alone makes.
const ROUND_OFF: f64 = 4e-15;

/// A run that would need more steps than this is hopeless.
const MOST_STEPS: f64 = 1e13;
const MOST_REJECTIONS: usize = 200;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name)
        .ok()
        .and_then(|v| v.parse().ok())
        .unwrap_or(default)
}

pub(crate) struct Adaptive {
    tolerance: f64,
    order: f64,
    /// By how much two half steps are trusted to beat a whole one.
    gain: f64,
    /// The times at which a step should end, in increasing order.
    stops: Arc<[f64]>,
    /// A step that would pass more stops than this passes them all.
    most_stops: usize,
    coarse: Wave,
    fine: Wave,
    inner: f64,
    safety: f64,
}

/// One comparison.
pub(crate) struct Trial {
    /// The estimated error of the two half steps, relative to the norm.
    pub(crate) error: f64,
    pub(crate) strain: Strain,
}

impl Adaptive {
    pub(crate) fn new(
        problem: &Problem,
        landscape: &Landscape,
        order: u32,
        has_samples: bool,
        tolerance: f64,
    ) -> Self {
        let order = f64::from(order.max(1));
        // Samples see nothing of a pulse or a jump that falls between them. Integrals see it all,
        // and stop only at lone jumps, across which a step would lose its order.
        let (stops, most_stops) = if has_samples {
            (landscape.marks.clone(), usize::MAX)
        } else {
            (landscape.breaks.as_slice().into(), 2)
        };
        Self {
            tolerance,
            order,
            gain: (order.exp2() - 1.0).min(knob("GAIN", 32.0)),
            stops,
            most_stops,
            coarse: Wave::zero(problem.grid.points()),
            fine: Wave::zero(problem.grid.points()),
            inner: knob("INNER", 0.05),
            safety: knob("SAFETY", 0.5),
        }
    }

    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Takes two half steps that meet their share of the tolerance, or that are not finite.
    pub(crate) fn advance(
        &mut self,
        propagator: &mut Propagator,
        wave: &mut Wave,
        clock: &mut Clock,
        problem: &Problem,
    ) -> Result<Stride, Error> {
        let t = clock.time;
        let time_left = (problem.end - t).abs();
        let rate = (self.tolerance - clock.error)
            .max(0.1 * self.tolerance * time_left / problem.duration().abs())
            / time_left;
        for rejections in 0..MOST_REJECTIONS {
            let end = self.end_of_step(t, clock.next_step, problem.end);
            let h = end - t;
            let allowed = (rate * h.abs()).max(ROUND_OFF / self.gain);
            let care = Care {
                tolerance: (self.inner * allowed).max(1e-16),
                most_parts: 1,
            };
            let Trial { error, strain } = self.compare(propagator, wave, t, h, care);
            let change = (self.safety * allowed / error).powf(1.0 / self.order);
            if error <= allowed || error.is_nan() {
                std::mem::swap(wave, &mut self.fine);
                let grown = h.abs() * change.clamp(0.5, if rejections > 0 { 1.1 } else { 2.5 });
                // A step that a stop cut short says nothing against the size that was wanted.
                let was_cut = h.abs() < 0.5 * clock.next_step && change >= 1.0;
                clock.next_step = if was_cut {
                    clock.next_step.max(grown)
                } else {
                    grown
                };
                clock.error += error;
                return Ok(Stride {
                    end,
                    steps: 2,
                    care,
                    strain,
                });
            }
            clock.rejected += 1;
            clock.next_step = h.abs() * change.clamp(0.1, 0.9);
            if clock.next_step < problem.duration().abs() / MOST_STEPS
                || t + 0.1 * clock.next_step == t
            {
                break;
            }
        }
        Err(Error::StepCollapsed {
            t,
            step: clock.next_step,
        })
    }

    /// Divides the way to the next stop evenly, into steps of at most `wanted`.
    fn end_of_step(&self, t: f64, wanted: f64, end: f64) -> f64 {
        let (next, beyond) = if end > t {
            let ahead = &self.stops[self.stops.partition_point(|&stop| stop <= t)..];
            (ahead.first(), ahead.get(self.most_stops))
        } else {
            let ahead = &self.stops[..self.stops.partition_point(|&stop| stop < t)];
            (ahead.last(), ahead.iter().rev().nth(self.most_stops))
        };
        let crowded = beyond.is_some_and(|stop| (stop - t).abs() < wanted);
        let target = next.filter(|_| !crowded).copied().unwrap_or(end);
        let steps = ((target - t).abs() / wanted).ceil();
        if steps <= 1.0 {
            target
        } else {
            t + (target - t) / steps
        }
    }

    pub(crate) fn compare(
        &mut self,
        propagator: &mut Propagator,
        wave: &Wave,
        t: f64,
        h: f64,
        care: Care,
    ) -> Trial {
        let too_large = |strain| Trial {
            error: f64::INFINITY,
            strain,
        };
        // An error in the whole step only blurs the estimate, which is then divided by the gain.
        let rough = Care {
            tolerance: care.tolerance * self.gain,
            ..care
        };
        self.coarse.copy_from(wave);
        let whole = propagator.step(&mut self.coarse, t, h, rough);
        if whole.lanczos > 0.0 && propagator.chooses_depth() {
            return too_large(whole);
        }
        self.fine.copy_from(wave);
        let first = propagator.step(&mut self.fine, t, 0.5 * h, care);
        let strain = first.worst(propagator.step(&mut self.fine, t + 0.5 * h, 0.5 * h, care));

        propagator.settle(&mut self.fine);
        propagator.align(&mut self.coarse, self.fine.space);
        let norm_squared = self.fine.norm_squared();
        let difference = (self.fine.distance_squared(&self.coarse) / norm_squared).sqrt();
        if difference.is_nan() && norm_squared.is_finite() {
            return too_large(whole);
        }
        Trial {
            error: difference / self.gain,
            strain,
        }
    }
}
