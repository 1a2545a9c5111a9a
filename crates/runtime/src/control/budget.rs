//! How fast the error may grow, and what size of step keeps it so.
//!
//! The error of a splitting has a part that only oscillates and a part that drifts. So only a new
//! peak counts as growth, and its rate is averaged over a good part of the run so far.

pub(super) fn tune(name: &str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("Z_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    ALL.iter()
        .find(|entry| entry.0 == name)
        .map_or(default, |entry| entry.1)
}

/// The part of the tolerance that goes to each of Lanczos, the quadrature and neglected terms.
const INNER: f64 = 0.08;

/// What the error has done so far.
#[derive(Clone, Debug)]
pub(crate) struct ErrorBudget {
    pub(crate) tolerance: f64,
    /// The estimated error now, and its recent peak.
    pub(crate) error: f64,
    pub(crate) peak: f64,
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
}

impl ErrorBudget {
    pub(crate) fn new(tolerance: f64, error: f64) -> Self {
        Self {
            tolerance,
            error,
            peak: error,
            growth: 0.0,
            exposure: 0.0,
            step: 0.0,
            local: 0.0,
            samples: 0,
        }
    }

    /// Comparing solutions does not show what Lanczos and the quadrature were allowed to leave out.
    pub(crate) fn estimate(&self) -> f64 {
        self.error.max(INNER * self.tolerance)
    }

    /// The error allowed to each inner approximation. It is a power of 2, so that it recurs.
    pub(super) fn inner_tolerance(&self, stretch: Stretch) -> f64 {
        let share = INNER * self.tolerance * stretch.length / stretch.duration;
        share.max(1e-16).log2().floor().exp2()
    }

    /// What the peak may still grow by. A reserve keeps a run going that has spent it all.
    fn left(&self, stretch: Stretch) -> f64 {
        let reserve = 0.1 * self.tolerance * stretch.time_left / stretch.duration;
        (tune("CEIL", 0.8) * self.tolerance - self.peak).max(reserve)
    }

    /// The step's even share of what is left.
    fn share(&self, stretch: Stretch) -> f64 {
        self.left(stretch) * stretch.length / stretch.time_left
    }

    /// Steps depend so weakly on the error that overspending costs less than taking a step again.
    fn most_growth(&self, stretch: Stretch) -> f64 {
        (self.share(stretch) + tune("OVER", 0.5) * self.left(stretch)).min(self.left(stretch))
    }

    pub(super) fn allows(&self, growth: f64, stretch: Stretch) -> bool {
        growth <= self.most_growth(stretch)
    }

    /// Takes in what a step that left this `error` shows of its own. That may hide behind the error
    /// so far, to which it adds in quadrature, so what earlier steps showed fades only gradually.
    fn observe(&mut self, error: f64, stretch: Stretch) {
        let ratio = if self.step > 0.0 {
            stretch.length / self.step
        } else {
            1.0
        };
        let faded = tune("FADE", 0.5) * self.local * ratio.powf(2.0 * stretch.order + 2.0);
        self.local = (error * error - self.error * self.error)
            .abs()
            .max(faded)
            .min(1.0);
        self.exposure /= ratio.powf(stretch.order);
        self.step = stretch.length;
    }

    /// The factor by which the step can change before its own error would add `growth`.
    fn headroom(&self, growth: f64, order: f64) -> f64 {
        (((self.peak + growth).powi(2) - self.error.powi(2)) / self.local)
            .powf((2.0 * order + 2.0).recip())
    }

    /// The size with which to try again, after a step that would have left this `error`.
    pub(super) fn retry(&mut self, error: f64, stretch: Stretch) -> f64 {
        self.observe(error, stretch);
        // What went before says nothing of this part of the run.
        (self.growth, self.exposure, self.samples) = (0.0, 0.0, self.samples.min(4));
        let change = self.headroom(tune("RETRY", 1.0) * self.share(stretch), stretch.order);
        stretch.length
            * if error.is_finite() {
                change.clamp(0.1, 0.9)
            } else {
                0.3
            }
    }

    /// Records a step that left this `error`, of which `growth` is new. Returns the factor by which
    /// the step should change.
    pub(super) fn record(&mut self, error: f64, growth: f64, stretch: Stretch) -> f64 {
        self.observe(error, stretch);
        self.samples += 1;
        let window = (self.samples as f64 / tune("WIN", 4.0)).max(tune("WIN0", 1.0));
        let kept = 1.0 - window.recip();
        self.growth = kept * self.growth + growth;
        self.exposure = kept * self.exposure + stretch.length;
        // A peak that the error has left for good, as under an absorber, is slowly forgotten.
        self.peak = error.max(self.peak - tune("FORGET", 0.1) * (1.0 - kept) * (self.peak - error));
        self.error = error;

        let ahead = Stretch {
            time_left: (stretch.time_left - stretch.length).max(stretch.length),
            ..stretch
        };
        let wanted = tune("AIM", 1.2) * self.left(ahead) / ahead.time_left;
        // A pause in the growth is no proof that it has ended, unless the error is still far too small.
        let floor = tune("FLOOR", 0.1) * self.peak
            / (stretch.duration - stretch.time_left + stretch.length);
        let change = (wanted / (self.growth / self.exposure)).powf(stretch.order.recip());
        let cautious = (wanted / floor)
            .powf(stretch.order.recip())
            .max(1.0 + tune("RISE", 1.0) / window);
        let safe = self.headroom(tune("SAFE", 0.4) * self.most_growth(ahead), stretch.order);
        change
            .min(cautious)
            .min(safe.max(tune("SAFEMIN", 0.5)))
            .clamp(0.2, tune("MOSTRISE", 2.5))
    }
}

/// The first step, as if the whole run were one radian of motion.
pub(super) fn first_step(duration: f64, tolerance: f64, order: u32) -> f64 {
    duration * tolerance.powf(1.0 / f64::from(order.max(4))) / tune("FIRST", 1.2)
}

/// A step keeps its size through a small change, since its phases are kept too.
pub(super) fn is_worth_changing(change: f64) -> bool {
    !(0.97..1.04).contains(&change)
}
