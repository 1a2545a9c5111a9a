//! Spreads the tolerance over the run, and finds the step size that spends it at that rate.
//!
//! The global error of a splitting has a part that only oscillates and a part that drifts. So only a new
//! peak of the estimate counts as growth, and its rate is averaged over a good part of the run so far.
//! The step size then follows from `rate ∝ h^order`, as in a controller of the error per unit step.

/// The part of the tolerance that the estimate may reach at the start of a run, and at its end. The
/// ceiling rises evenly between them, which keeps a reserve in case the run gets harder.
const FIRST_CEILING: f64 = 0.6;
const LAST_CEILING: f64 = 0.9;

/// Steps aim this part of the tolerance below the ceiling.
const MARGIN: f64 = 0.12;

/// The part of the tolerance that goes to each of Lanczos, the quadrature and neglected terms.
const INNER_SHARE: f64 = 0.08;

/// Far below the ceiling, the error may grow at up to this many times the even rate, since much of
/// what a step adds cancels later.
const MOST_OVER_EVEN_RATE: f64 = 2.0;

/// A step is accepted while it takes at most this part of the room below the ceiling. The step size
/// depends so weakly on the error that making up for it later costs less than a rejection.
const MOST_ROOM_PER_STEP: f64 = 0.7;

/// The estimate of a step's squared local error is at least this part of the last step's.
const LOCAL_ERROR_MEMORY: f64 = 0.2;

/// While the peak does not grow, the error is still taken to grow at this part of its mean rate.
const LEAST_RATE: f64 = 0.1;

/// In each window of the average, the peak sinks by this part of its height above the estimate. It
/// must sink, because an absorber removes error along with the state.
const PEAK_DECAY: f64 = 0.1;

/// The least and the greatest factor by which an accepted step changes the step size.
const LEAST_CHANGE: f64 = 0.2;
const MOST_CHANGE: f64 = 2.5;

/// The history of the error estimate. Errors are relative to the initial norm.
#[derive(Clone, Debug)]
pub(crate) struct ErrorBudget {
    pub(crate) tolerance: f64,
    /// The estimated global error now.
    pub(crate) error: f64,
    /// Its recent maximum.
    pub(crate) peak: f64,
    /// The sum of what Lanczos, the quadrature, neglected terms and rounding may have left out.
    pub(crate) omitted: f64,
    /// A moving sum of the growth of the peak.
    pub(crate) growth: f64,
    /// The time in which steps of the size `last_step` would have caused that growth.
    pub(crate) growth_time: f64,
    pub(crate) last_step: f64,
    /// About the square of the local error of such a step.
    pub(crate) local_error_squared: f64,
    /// The steps that the moving sums have seen since they last restarted.
    pub(crate) averaged_steps: u64,
}

/// The span of one step, and its place in the run.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub(super) length: f64,
    /// From its start to the end of the run.
    pub(super) time_left: f64,
    /// Of the whole run.
    pub(super) duration: f64,
    /// The power of the step size that the error in a unit of time follows.
    pub(super) order: f64,
    /// The change of the error that rounding could explain. Smaller steps would only add to it.
    pub(super) round_off: f64,
}

/// The steps that the moving sums remember: the last quarter, and at least two.
fn window(averaged_steps: u64) -> f64 {
    (averaged_steps as f64 / 4.0).max(2.0)
}

impl ErrorBudget {
    /// For a run that starts with this `error`.
    pub(crate) fn new(tolerance: f64, error: f64) -> Self {
        Self {
            tolerance,
            error,
            peak: error,
            omitted: 0.0,
            growth: 0.0,
            growth_time: 0.0,
            last_step: 0.0,
            local_error_squared: 0.0,
            averaged_steps: 0,
        }
    }

    /// The error to report. Comparing two solutions does not show what both left out, so that counts
    /// too. Its sum is a loose bound, and so counts only up to its share.
    pub(crate) fn estimate(&self) -> f64 {
        self.error
            .max(self.omitted.min(INNER_SHARE * self.tolerance))
    }

    /// The error allowed in one step to each of Lanczos, the quadrature and neglected terms. It is a
    /// power of 2, so that steps of one size can share their fields.
    pub(super) fn inner_tolerance(&self, interval: Interval) -> f64 {
        let share = INNER_SHARE * self.tolerance * interval.length / interval.duration;
        share.max(0.5 * f64::EPSILON).log2().floor().exp2()
    }

    /// How far the peak is below the ceiling at the end of a step.
    fn room(&self, interval: Interval) -> f64 {
        let to_go = (interval.time_left - interval.length) / interval.duration;
        (LAST_CEILING - (LAST_CEILING - FIRST_CEILING) * to_go) * self.tolerance - self.peak
    }

    /// The growth in a unit of time that would end the run on target. It is at least the rate at which
    /// the ceiling rises.
    fn even_rate(&self, interval: Interval) -> f64 {
        let of_ceiling = (LAST_CEILING - FIRST_CEILING) * self.tolerance / interval.duration;
        (((LAST_CEILING - MARGIN) * self.tolerance - self.peak) / interval.time_left)
            .max(of_ceiling)
    }

    fn even_growth(&self, interval: Interval) -> f64 {
        self.even_rate(interval) * interval.length
    }

    /// The most that an accepted step may add to the peak.
    fn most_growth(&self, interval: Interval) -> f64 {
        self.even_growth(interval)
            .max(MOST_ROOM_PER_STEP * self.room(interval))
    }

    /// The rate to aim at: less than even close to the ceiling, and more far below it.
    fn wanted_rate(&self, interval: Interval) -> f64 {
        let margins = self.room(interval) / (MARGIN * self.tolerance);
        self.even_rate(interval) * margins.clamp(0.5, MOST_OVER_EVEN_RATE)
    }

    /// Whether to accept a step that leaves this global `error`.
    pub(super) fn allows(&self, error: f64, interval: Interval) -> bool {
        error - self.peak - interval.round_off <= self.most_growth(interval)
    }

    /// Estimates the local error of a step that left this global `error`. The two add in quadrature,
    /// so a local error can hide behind a large global one. Earlier estimates therefore fade slowly.
    fn estimate_local_error(&mut self, error: f64, interval: Interval) {
        let ratio = if self.last_step > 0.0 {
            interval.length / self.last_step
        } else {
            1.0
        };
        let remembered =
            LOCAL_ERROR_MEMORY * self.local_error_squared * ratio.powf(2.0 * interval.order + 2.0);
        let change = (error - self.error).abs() - interval.round_off;
        let sum = error + self.error;
        self.local_error_squared = (change * sum).max(remembered).min(sum * sum);
        self.growth_time /= ratio.powf(interval.order);
        self.last_step = interval.length;
    }

    /// The factor by which the step size can change before its local error would add `growth`.
    fn change_for_growth(&self, growth: f64, order: f64) -> f64 {
        let room = (self.peak + growth).powi(2) - self.error.powi(2);
        (room / self.local_error_squared).powf((2.0 * order + 2.0).recip())
    }

    /// Forgets the rate of growth, where what went before says nothing of what comes.
    pub(super) fn restart(&mut self) {
        (self.growth, self.growth_time, self.averaged_steps) = (0.0, 0.0, 0);
    }

    /// The step size to try next, after a rejected step that would have left this `error`.
    pub(super) fn retry(&mut self, error: f64, interval: Interval) -> f64 {
        if !error.is_finite() {
            return interval.length / 3.0;
        }
        self.estimate_local_error(error, interval);
        self.restart();
        let change = self.change_for_growth(self.even_growth(interval), interval.order);
        interval.length * change.clamp(0.1, 0.9)
    }

    /// Records an accepted step that left this `error`. Returns the factor by which the step size
    /// should change.
    pub(super) fn record(&mut self, error: f64, interval: Interval) -> f64 {
        self.estimate_local_error(error, interval);
        self.averaged_steps += 1;
        let weight = window(self.averaged_steps).recip();
        self.growth =
            (1.0 - weight) * self.growth + (error - self.peak - interval.round_off).max(0.0);
        self.growth_time = (1.0 - weight) * self.growth_time + interval.length;
        self.peak = error.max(self.peak - PEAK_DECAY * weight * (self.peak - error));
        self.error = error;

        let next = Interval {
            time_left: (interval.time_left - interval.length).max(interval.length),
            ..interval
        };
        let wanted = self.wanted_rate(next);
        let change_from = |rate: f64| (wanted / rate).powf(interval.order.recip());
        let mean_rate = self.peak / (interval.duration - interval.time_left + interval.length);
        let after_a_pause = change_from(LEAST_RATE * mean_rate).max(1.0 + weight);
        let short_of_rejection = self
            .change_for_growth(self.most_growth(next), interval.order)
            .max(0.5);
        change_from(self.growth / self.growth_time)
            .min(after_a_pause)
            .min(short_of_rejection)
            .clamp(LEAST_CHANGE, MOST_CHANGE)
    }
}

/// The first step size, as if the whole run were about one radian of motion.
pub(super) fn first_step(duration: f64, tolerance: f64, order: u32) -> f64 {
    duration * tolerance.powf(1.0 / f64::from(order.max(4))) / 1.2
}

/// A small change of the step size is not worth computing every cached phase again.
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
            let interval = Interval {
                length: step.min(1.0 - t),
                time_left: 1.0 - t,
                duration: 1.0,
                order: 6.0,
                round_off: 0.0,
            };
            let next = error + change(t, interval.length);
            if budget.allows(next.abs(), interval) {
                step = interval.length * budget.record(next.abs(), interval);
                (t, error, advances) = (t + interval.length, next, advances + 1);
            } else {
                (step, rejections) = (budget.retry(next.abs(), interval), rejections + 1);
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
