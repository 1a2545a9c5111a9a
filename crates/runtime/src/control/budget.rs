//! How fast the error may grow, and what size of step keeps it so.
//!
//! The error of a splitting has a part that only oscillates and a part that drifts. So only a new
//! peak counts as growth, and its rate is averaged over a good part of the run so far.

/// The part of the tolerance that the estimate may reach at the start of a run and at its end. What
/// lies between is held back, in case the run gets harder.
const CEILING: (f64, f64) = (0.6, 0.9);

/// Steps aim this far below the ceiling.
const MARGIN: f64 = 0.12;

/// The part that goes to each of Lanczos, the quadrature and neglected terms.
const INNER: f64 = 0.08;

/// Well below the ceiling, steps aim at up to this many times their even share, since much of what
/// they add cancels later.
const EAGERNESS: f64 = 2.0;

/// A step may take this part of the room below the ceiling. Steps depend so weakly on the error that
/// overspending costs less than taking one again.
const OVERDRAFT: f64 = 0.7;

/// How much of a step's own error is remembered at the next, in squares.
const FADING: f64 = 0.2;

/// The share of the mean rate so far that a pause in the growth is taken to hide, and the share of
/// the gap to the error by which a peak is forgotten in a window, as it must be under an absorber.
const HIDDEN: f64 = 0.1;
const FORGOTTEN: f64 = 0.1;

/// The most that a step shrinks and grows at once.
const CHANGES: (f64, f64) = (0.2, 2.5);

/// What the error has done so far.
#[derive(Clone, Debug)]
pub(crate) struct ErrorBudget {
    pub(crate) tolerance: f64,
    /// The estimated error now, and its recent peak.
    pub(crate) error: f64,
    pub(crate) peak: f64,
    /// What Lanczos, the quadrature, neglected terms and rounding may have left out.
    pub(crate) omitted: f64,
    /// The recent growth of the peak, and the time in which steps of size `step` would cause it.
    pub(crate) growth: f64,
    pub(crate) exposure: f64,
    pub(crate) step: f64,
    /// About the square of the error of one such step.
    pub(crate) local: f64,
    /// The advances that these have averaged over.
    pub(crate) samples: u64,
}

/// A step within the run.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) length: f64,
    /// From its start to the end of the run, and the whole run.
    pub(super) time_left: f64,
    pub(super) duration: f64,
    /// The power of the step that the error in a unit of time follows.
    pub(super) order: f64,
    /// The change of the error that rounding could explain. Smaller steps would only add to it.
    pub(super) round_off: f64,
}

/// Rates are averaged over the last quarter of the advances, and at least two.
fn window(samples: u64) -> f64 {
    (samples as f64 / 4.0).max(2.0)
}

impl ErrorBudget {
    pub(crate) fn new(tolerance: f64, error: f64) -> Self {
        Self {
            tolerance,
            error,
            peak: error,
            omitted: 0.0,
            growth: 0.0,
            exposure: 0.0,
            step: 0.0,
            local: 0.0,
            samples: 0,
        }
    }

    /// Comparing solutions does not show what both left out. The sum of that is a loose bound, so it
    /// counts only up to its allowance.
    pub(crate) fn estimate(&self) -> f64 {
        self.error.max(self.omitted.min(INNER * self.tolerance))
    }

    /// The error allowed to each inner approximation. It is a power of 2, so that it recurs.
    pub(super) fn inner_tolerance(&self, stretch: Stretch) -> f64 {
        let share = INNER * self.tolerance * stretch.length / stretch.duration;
        share.max(0.5 * f64::EPSILON).log2().floor().exp2()
    }

    /// The distance of the peak from the ceiling at the end of a step.
    fn room(&self, stretch: Stretch) -> f64 {
        let to_go = (stretch.time_left - stretch.length) / stretch.duration;
        (CEILING.1 - (CEILING.1 - CEILING.0) * to_go) * self.tolerance - self.peak
    }

    /// The growth in a unit of time that would end the run at the ceiling, or at least that of the ceiling.
    fn even_rate(&self, stretch: Stretch) -> f64 {
        let held_back = (CEILING.1 - CEILING.0) * self.tolerance / stretch.duration;
        (((CEILING.1 - MARGIN) * self.tolerance - self.peak) / stretch.time_left).max(held_back)
    }

    fn share(&self, stretch: Stretch) -> f64 {
        self.even_rate(stretch) * stretch.length
    }

    fn most_growth(&self, stretch: Stretch) -> f64 {
        self.share(stretch).max(OVERDRAFT * self.room(stretch))
    }

    /// The rate to aim at: less than even close to the ceiling, and more far below it.
    fn wanted_rate(&self, stretch: Stretch) -> f64 {
        self.even_rate(stretch)
            * (self.room(stretch) / (MARGIN * self.tolerance)).clamp(0.5, EAGERNESS)
    }

    pub(super) fn allows(&self, error: f64, stretch: Stretch) -> bool {
        error - self.peak - stretch.round_off <= self.most_growth(stretch)
    }

    /// Takes in what a step that left this `error` shows of its own. That may hide behind the error
    /// so far, to which it adds in quadrature, so what earlier steps showed fades only gradually.
    fn observe(&mut self, error: f64, stretch: Stretch) {
        let ratio = if self.step > 0.0 {
            stretch.length / self.step
        } else {
            1.0
        };
        let faded = FADING * self.local * ratio.powf(2.0 * stretch.order + 2.0);
        let (change, sum) = (
            (error - self.error).abs() - stretch.round_off,
            error + self.error,
        );
        self.local = (change * sum).max(faded).min(sum * sum);
        self.exposure /= ratio.powf(stretch.order);
        self.step = stretch.length;
    }

    /// The factor by which the step can change before its own error would add `growth`.
    fn headroom(&self, growth: f64, order: f64) -> f64 {
        let room = (self.peak + growth).powi(2) - self.error.powi(2);
        (room / self.local).powf((2.0 * order + 2.0).recip())
    }

    /// Forgets the rate, where what went before says nothing of what comes.
    pub(super) fn restart(&mut self) {
        (self.growth, self.exposure, self.samples) = (0.0, 0.0, 0);
    }

    /// The size with which to try again, after a step that would have left this `error`.
    pub(super) fn retry(&mut self, error: f64, stretch: Stretch) -> f64 {
        if !error.is_finite() {
            return stretch.length / 3.0;
        }
        self.observe(error, stretch);
        self.restart();
        stretch.length
            * self
                .headroom(self.share(stretch), stretch.order)
                .clamp(0.1, 0.9)
    }

    /// Records a step that left this `error`. Returns the factor by which the step should change.
    pub(super) fn record(&mut self, error: f64, stretch: Stretch) -> f64 {
        self.observe(error, stretch);
        self.samples += 1;
        let weight = window(self.samples).recip();
        self.growth =
            (1.0 - weight) * self.growth + (error - self.peak - stretch.round_off).max(0.0);
        self.exposure = (1.0 - weight) * self.exposure + stretch.length;
        self.peak = error.max(self.peak - FORGOTTEN * weight * (self.peak - error));
        self.error = error;

        let ahead = Stretch {
            time_left: (stretch.time_left - stretch.length).max(stretch.length),
            ..stretch
        };
        let wanted = self.wanted_rate(ahead);
        let for_rate = |rate: f64| (wanted / rate).powf(stretch.order.recip());
        let mean_rate = self.peak / (stretch.duration - stretch.time_left + stretch.length);
        let cautious = for_rate(HIDDEN * mean_rate).max(1.0 + weight);
        let unrejected = self
            .headroom(self.most_growth(ahead), stretch.order)
            .max(0.5);
        for_rate(self.growth / self.exposure)
            .min(cautious)
            .min(unrejected)
            .clamp(CHANGES.0, CHANGES.1)
    }
}

/// The first step, as if the whole run were about one radian of motion.
pub(super) fn first_step(duration: f64, tolerance: f64, order: u32) -> f64 {
    duration * tolerance.powf(1.0 / f64::from(order.max(4))) / 1.2
}

/// A step keeps its size through a small change, since its phases are kept too.
pub(super) fn is_worth_changing(change: f64) -> bool {
    !(0.97..1.04).contains(&change)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The advances, the rejections and the final error of a run of length 1, where a step `h` at
    /// time `t` adds `change(t, h)` to a signed error of order 6.
    fn simulate(change: impl Fn(f64, f64) -> f64) -> (u32, u32, f64) {
        let (mut budget, mut step) = (ErrorBudget::new(1e-8, 0.0), first_step(1.0, 1e-8, 6));
        let (mut t, mut error, mut advances, mut rejections) = (0.0, 0.0_f64, 0, 0);
        while t < 1.0 {
            let stretch = Stretch {
                length: step.min(1.0 - t),
                time_left: 1.0 - t,
                duration: 1.0,
                order: 6.0,
                round_off: 0.0,
            };
            let next = error + change(t, stretch.length);
            if budget.allows(next.abs(), stretch) {
                step = stretch.length * budget.record(next.abs(), stretch);
                (t, error, advances) = (t + stretch.length, next, advances + 1);
            } else {
                (step, rejections) = (budget.retry(next.abs(), stretch), rejections + 1);
            }
        }
        (advances, rejections, error.abs())
    }

    #[test]
    fn a_drift_spends_the_tolerance_with_nearly_the_fewest_steps() {
        // 100 equal steps leave 1e-8.
        let (advances, rejections, error) = simulate(|_, h| 1e4 * h.powi(7));
        assert!(
            advances < 120 && rejections < 3 && (0.5e-8..0.9e-8).contains(&error),
            "{advances}, {error:e}"
        );
    }

    #[test]
    fn an_error_that_oscillates_is_not_paid_for_as_if_it_added_up() {
        // Its sizes would add up to 1e-8 in 1,000 equal steps, but it peaks there in 450.
        let (advances, _, error) = simulate(|t, h| 1.6e10 * h.powi(7) * (200.0 * t).cos());
        assert!(advances < 1000 && error < 0.9e-8, "{advances}, {error:e}");
    }

    #[test]
    fn a_sudden_difficulty_is_met_and_then_left_behind() {
        let hard = |t: f64, h: f64| ((t + h).min(0.52) - t.max(0.5)).max(0.0);
        let (advances, _, error) = simulate(|t, h| (h + 1e12 * hard(t, h)) * h.powi(6));
        assert!(advances < 130 && error < 0.9e-8, "{advances}, {error:e}");
    }
}
