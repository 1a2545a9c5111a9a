//! What a user sees during a run: a progress bar on a terminal, forecasts, and warnings as they arise.

use std::io::{self, IsTerminal};
use std::mem::{Discriminant, discriminant};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use zassenhaus_runtime::{Problem, Run, Solution, Warning};

use super::forecast::{Forecast, Pace, Report, roughly};
use crate::cli::console;

/// A shorter run shows no bar, and gives its warnings at the end, with their final figures.
const QUIET_TIME: Duration = Duration::from_millis(500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
/// Working out the warnings can take milliseconds.
const DIAGNOSIS_INTERVAL: Duration = Duration::from_secs(1);
const BAR_LENGTH: u64 = 100_000;

pub(super) struct Monitor<'a> {
    problem: &'a Problem,
    pace: Pace,
    bar: Option<ProgressBar>,
    next_redraw: Duration,
    next_diagnosis: Duration,
    forecast: Forecast,
    has_advised: bool,
    said: Vec<Identity>,
}

/// A warning's figures grow as the run goes on, so it is known by its kind and its number among those
/// of its kind, such as one for each axis.
type Identity = (Discriminant<Warning>, usize);

fn identified(warnings: &[Warning]) -> impl Iterator<Item = (Identity, &Warning)> {
    warnings.iter().enumerate().map(|(index, warning)| {
        let kind = discriminant(warning);
        let earlier = warnings[..index]
            .iter()
            .filter(|other| discriminant(*other) == kind);
        ((kind, earlier.count()), warning)
    })
}

impl<'a> Monitor<'a> {
    pub(super) fn new(problem: &'a Problem, run: &Run) -> Self {
        Self {
            problem,
            pace: Pace::new(run.scheme(), part_done(problem, run)),
            bar: None,
            next_redraw: QUIET_TIME,
            next_diagnosis: QUIET_TIME,
            forecast: Forecast::default(),
            has_advised: false,
            said: Vec::new(),
        }
    }

    pub(super) fn update(&mut self, run: &Run, elapsed: Duration) {
        let (done, seconds) = (part_done(self.problem, run), elapsed.as_secs_f64());
        let left = self.pace.left(run.scheme(), seconds, done);
        let Some(left) = left.filter(|_| elapsed >= self.next_redraw) else {
            return;
        };
        self.next_redraw = elapsed + REDRAW_INTERVAL;
        if elapsed >= self.next_diagnosis {
            self.next_diagnosis = elapsed + DIAGNOSIS_INTERVAL;
            self.pass_on(&run.warnings());
        }

        if let Some(report) = self.forecast.due(seconds, left) {
            self.report(run, report, done, left);
        }
        let bar = self.bar.get_or_insert_with(new_bar);
        bar.set_position((BAR_LENGTH as f64 * done) as u64);
        bar.set_prefix(console::visible(run.scheme()));
        bar.set_message(format!("{} steps, {} left", run.steps(), clock_time(left)));
    }

    /// Erases the bar, and gives the warnings and notes that have not been given. A warning is given
    /// again if it can now suggest a number of points.
    pub(super) fn close(mut self, solution: &Solution) {
        self.bar = None;
        for (identity, warning) in identified(solution.warnings()) {
            if !self.said.contains(&identity) || warning.to_string() != format!("{warning:#}") {
                self.say(&format!("warning: {warning}"));
            }
        }
        (solution.notes().iter()).for_each(|note| self.say(&format!("note: {note}")));
    }

    fn report(&mut self, run: &Run, report: Report, done: f64, left: f64) {
        let (left, steps, scheme) = (roughly(left), run.steps(), console::visible(run.scheme()));
        let progress = format!("{:.1}% done, in {steps} steps of {scheme}", 100.0 * done);
        match report {
            Report::First => self.say(&format!(
                "note: this run will take about {left} more; it is {progress}"
            )),
            // The bar says as much.
            Report::Later if io::stderr().is_terminal() => {}
            Report::Later => self.say(&format!("progress: {progress}; about {left} left")),
        }
        if let Some(advice) = run.advice().filter(|_| !self.has_advised) {
            self.say(&format!("note: {advice}"));
            self.has_advised = true;
        }
    }

    fn pass_on(&mut self, warnings: &[Warning]) {
        for (identity, warning) in identified(warnings) {
            if !self.said.contains(&identity) {
                self.say(&format!("warning: {warning:#}"));
                self.said.push(identity);
            }
        }
    }

    fn say(&self, line: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| console::note(line)),
            None => console::note(line),
        }
    }
}

fn part_done(problem: &Problem, run: &Run) -> f64 {
    (run.time() - problem.start()) / (problem.end() - problem.start())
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
