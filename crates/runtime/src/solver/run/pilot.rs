//! Pilot runs: cheap runs at a loose tolerance, which tell the real run what to expect.

use super::driver::Run;
use super::request::{Goal, Request};
use crate::problem::Problem;
use crate::solver::control::{Smoothing, Trajectory};
use crate::solver::diagnose::loosened_for;

/// A run that is still in its first quarter after this many advances is long enough to be worth a
/// pilot run for its absorbing layer.
const ADVANCES_BEFORE_PILOT: u64 = 16;

/// That pilot run stops after this many transforms times points, which take a few seconds.
const MOST_WORK: f64 = 5e8;
/// A state with more values than this gets no such pilot run.
const MOST_VALUES: usize = 1 << 18;

/// A pilot run does not smooth its tables, since choosing the fits may itself take a pilot run.
fn start_pilot(problem: &Problem, tolerance: f64, output_times: Vec<f64>) -> Option<Run<'_>> {
    let request = Request {
        goal: Some(Goal::Tolerance(tolerance)),
        output_times,
        ..Request::new(problem)
    };
    Run::start_with(&request, |_, _| Smoothing::default()).ok()
}

/// Roughly where the state goes and how fast, for judging the smooth fit of a table.
pub(super) fn trajectory(problem: &Problem) -> Option<Trajectory> {
    let mut run = start_pilot(problem, 1e-2, Trajectory::times(problem).collect())?;
    let mut states = Vec::new();
    while run.advance().ok()? {
        while let Some(frame) = run.next_output() {
            states.push((frame.time(), frame.state().to_vec()));
        }
    }
    let (drive, ffts) = (run.analysis.drive_frequency, run.transforms.fourier.count());
    Some(Trajectory::new(problem, states, drive, ffts))
}

/// Predicts the tolerance that is worth meeting, given what the absorbing layer will return, and
/// counts the transforms spent on that. Without it, a run under the default tolerance would pay for
/// every digit until its first waves reached the layer.
///
/// The real run calls this after every advance, with its count of `advances`, its time `t` and its
/// `tolerance`. At most one of those calls makes a pilot run, and the others return `None`.
pub(super) fn tolerance_for_layer(
    problem: &Problem,
    advances: u64,
    t: f64,
    tolerance: f64,
) -> Option<(f64, u64)> {
    const TOLERANCE: f64 = 1e-3;
    let is_long =
        advances == ADVANCES_BEFORE_PILOT && (t - problem.start) / problem.duration() < 0.25;
    if !problem.has_layer()
        || !is_long
        || tolerance > 0.01 * TOLERANCE
        || problem.length() > MOST_VALUES
    {
        return None;
    }
    let (mut run, mut useful) = (start_pilot(problem, TOLERANCE, Vec::new())?, 0.0);
    let work = |run: &Run<'_>| run.transforms.fourier.count() as f64 * problem.grid.points() as f64;
    while useful < TOLERANCE && work(&run) < MOST_WORK && run.advance().unwrap_or(false) {
        let findings = &run.monitor.findings;
        // The pilot's own errors reach the layer too, so only a much larger amplitude counts.
        if findings.absorbed.as_flattened().iter().sum::<f64>().sqrt() > 10.0 * TOLERANCE {
            let returned = findings.returned.map(|axis| axis[0] + axis[1]);
            useful = loosened_for(0.3 * returned.into_iter().fold(0.0, f64::max).sqrt());
        }
    }
    Some((useful, run.transforms.fourier.count()))
}
