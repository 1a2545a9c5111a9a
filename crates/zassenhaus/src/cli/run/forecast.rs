//! How long a run will take, and when to tell the reader of a log.

/// The rate of the first steps says little.
const FIRST_AFTER: f64 = 2.0;
/// A run with fewer seconds left is not long.
const LONG: f64 = 10.0;
/// Reports come each time the elapsed time has doubled, but this many seconds apart.
const INTERVALS: (f64, f64) = (15.0, 600.0);

/// A method's pace is not known before it has run for so many seconds.
const SETTLING: f64 = 0.4;

/// The recent rate of a run under its present method. Finding a faster one can take most of its time.
pub(super) struct Pace {
    method: String,
    /// The seconds that had elapsed and the part that was done, at two earlier times.
    since: (f64, f64),
    later: (f64, f64),
}

impl Pace {
    pub(super) fn new(method: &str, done: f64) -> Self {
        Self {
            method: method.into(),
            since: (0.0, done),
            later: (0.0, done),
        }
    }

    /// The seconds left, if they can be told.
    pub(super) fn left(&mut self, method: &str, elapsed: f64, done: f64) -> Option<f64> {
        if method != self.method {
            self.method = method.into();
            (self.since, self.later) = ((elapsed, done), (elapsed, done));
        }
        if elapsed - self.later.0 > (0.3 * elapsed).max(2.0 * SETTLING) {
            self.since = std::mem::replace(&mut self.later, (elapsed, done));
        }
        let seconds = elapsed - self.since.0;
        (seconds >= SETTLING).then(|| seconds * (1.0 - done) / (done - self.since.1))
    }
}

#[derive(Debug, Default)]
pub(super) struct Forecast {
    /// When the last report was made, and the whole time that it foresaw.
    last: Option<(f64, f64)>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Report {
    First,
    Later,
}

impl Forecast {
    /// The report that is due, with so many seconds `elapsed` and expected to be `left`.
    pub(super) fn due(&mut self, elapsed: f64, left: f64) -> Option<Report> {
        let report = match self.last {
            None => (elapsed >= FIRST_AFTER && left >= LONG).then_some(Report::First),
            Some((then, foreseen)) => {
                // A run that has slowed down says so without waiting.
                let wait = match elapsed + left > 3.0 * foreseen {
                    true => FIRST_AFTER,
                    false => then.clamp(INTERVALS.0, INTERVALS.1),
                };
                (elapsed >= then + wait).then_some(Report::Later)
            }
        };
        if report.is_some() {
            self.last = Some((elapsed, elapsed + left));
        }
        report
    }
}

/// A time in words, no more exact than a forecast is.
pub(super) fn roughly(seconds: f64) -> String {
    match seconds {
        ..100.0 => format!("{seconds:.0} seconds"),
        ..6000.0 => format!("{:.0} minutes", seconds / 60.0),
        ..172_800.0 => format!("{:.1} hours", seconds / 3600.0),
        _ => format!("{:.0} days", seconds / 86_400.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_that_a_change_of_method_took_is_no_guide_to_the_rest() {
        let mut pace = Pace::new("strang", 0.0);
        assert_eq!(pace.left("strang", 1.0, 0.125), Some(7.0));
        assert_eq!(pace.left("diagonalisation", 20.0, 0.25), None);
        assert_eq!(pace.left("diagonalisation", 20.5, 0.5), Some(1.0));
    }

    #[test]
    fn a_quick_start_is_soon_forgotten() {
        let mut pace = Pace::new("strang", 0.0);
        let mut left = |seconds: f64| pace.left("strang", seconds, 0.5 + seconds / 1024.0);
        assert!(left(1.0) < Some(1.0));
        assert_eq!(left(2.0), Some(510.0));
    }

    /// The seconds at which a run reports, given the whole time that it foresees at each.
    fn reports(end: u32, foreseen: impl Fn(f64) -> f64) -> Vec<u32> {
        let mut forecast = Forecast::default();
        let mut is_due = |now: f64| forecast.due(now, foreseen(now) - now).is_some();
        (0..end).filter(|&now| is_due(now.into())).collect()
    }

    #[test]
    fn a_short_run_says_nothing_and_a_long_one_speaks_early_and_seldom() {
        assert_eq!(reports(11, |_| 11.0), [0; 0]);
        assert_eq!(
            reports(2000, |_| 2000.0),
            [2, 17, 34, 68, 136, 272, 544, 1088, 1688]
        );
    }

    #[test]
    fn a_run_that_slows_down_corrects_itself_at_once() {
        assert_eq!(
            reports(12, |now| if now < 7.0 { 20.0 } else { 900.0 }),
            [2, 7]
        );
    }
}
