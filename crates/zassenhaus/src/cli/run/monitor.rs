//! What a user sees during a run: a progress bar on a terminal, and warnings as they arise.

use std::mem::{Discriminant, discriminant};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use zassenhaus_runtime::{Problem, Run, Warning};

use crate::cli::console;

/// A shorter run shows no bar, and gives its warnings at the end, with their final figures.
const QUIET_TIME: Duration = Duration::from_millis(500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
const BAR_LENGTH: u64 = 100_000;

pub(super) struct Monitor<'a> {
    problem: &'a Problem,
    /// The time from which this process took up the run.
    origin: f64,
    bar: Option<ProgressBar>,
    next_redraw: Duration,
    /// A warning's figures grow as the run goes on, so it is known by its kind.
    warned: Vec<Discriminant<Warning>>,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(problem: &'a Problem, origin: f64) -> Self {
        Self {
            problem,
            origin,
            bar: None,
            next_redraw: QUIET_TIME,
            warned: Vec::new(),
        }
    }

    pub(super) fn update(&mut self, run: &Run, elapsed: Duration) {
        if elapsed < self.next_redraw {
            return;
        }
        self.next_redraw = elapsed + REDRAW_INTERVAL;
        self.warn(&run.warnings());

        let (start, now, end) = (self.problem.start(), run.time(), self.problem.end());
        let left = elapsed.as_secs_f64() * (end - now) / (now - self.origin);
        let bar = self.bar.get_or_insert_with(new_bar);
        bar.set_position((BAR_LENGTH as f64 * (now - start) / (end - start)) as u64);
        bar.set_prefix(console::visible(run.scheme()));
        bar.set_message(format!("{} steps, {} left", run.steps(), clock_time(left)));
    }

    /// Erases the bar, and gives the warnings that have not been given.
    pub(super) fn close(mut self, warnings: &[Warning]) {
        self.bar = None;
        self.warn(warnings);
    }

    fn warn(&mut self, warnings: &[Warning]) {
        let is_new = |warning: &&Warning| !self.warned.contains(&discriminant(warning));
        let new: Vec<_> = warnings.iter().filter(is_new).collect();
        for warning in new {
            let say = || console::note(format_args!("warning: {warning}"));
            match &self.bar {
                Some(bar) => bar.suspend(say),
                None => say(),
            }
            self.warned.push(discriminant(warning));
        }
    }
}

/// It draws nothing unless standard error is a terminal, and is erased when it is dropped.
fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{wide_bar}] {percent:>2}% {msg}")
        .expect("the template is well formed");
    ProgressBar::new(BAR_LENGTH)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear)
}

fn clock_time(seconds: f64) -> String {
    let seconds = seconds.ceil() as u64;
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}
