//! Rough runs that tell the true one what to expect.

use super::driver::Run;
use super::request::{Goal, Request};
use crate::problem::Problem;
use crate::solver::control::{Smoothing, Trajectory};
use crate::solver::diagnose::loosened_for;

/// A run sends a scout to its layer if it is still in its first quarter after so many advances.
const SCOUT_AFTER: u64 = 16;

/// That scout gives up after this many transforms times points, which is a few seconds.
const MOST_WORK: f64 = 5e8;
const MOST_POINTS: usize = 1 << 18;

fn rough(problem: &Problem, tolerance: f64, output_times: Vec<f64>) -> Option<Run<'_>> {
    let request = Request {
        goal: Some(Goal::Tolerance(tolerance)),
        output_times,
        ..Request::new(problem)
    };
    Run::start_with(&request, |_, _| Smoothing::default()).ok()
}

/// Where the state goes, and how fast.
pub(super) fn trajectory(problem: &Problem) -> Option<Trajectory> {
    let mut run = rough(problem, 1e-2, Trajectory::times(problem).collect())?;
    let mut states = Vec::new();
    while run.advance().ok()? {
        while let Some(frame) = run.next_output() {
            states.push((frame.time(), frame.state().to_vec()));
        }
    }
    let (drive, ffts) = (run.analysis.drive_frequency, run.transforms.fourier.count());
    Some(Trajectory::new(problem, states, drive, ffts))
}

/// The tolerance that an absorbing layer will leave worth having, and the transforms spent on that.
/// Otherwise a run would pay for every digit until the first waves came back.
///
/// It is asked after each of a run's `advances`, which has reached `t` at this `tolerance`.
pub(super) fn of_layer(
    problem: &Problem,
    advances: u64,
    t: f64,
    tolerance: f64,
) -> Option<(f64, u64)> {
    const TOLERANCE: f64 = 1e-3;
    let is_long = advances == SCOUT_AFTER && (t - problem.start) / problem.duration() < 0.25;
    if !problem.has_layer()
        || !is_long
        || tolerance > 0.01 * TOLERANCE
        || problem.length() > MOST_POINTS
    {
        return None;
    }
    let (mut run, mut useful) = (rough(problem, TOLERANCE, Vec::new())?, 0.0);
    let work = |run: &Run<'_>| run.transforms.fourier.count() as f64 * problem.grid.points() as f64;
    while useful < TOLERANCE && work(&run) < MOST_WORK && run.advance().unwrap_or(false) {
        let findings = &run.monitor.findings;
        // What the scout's own steps scatter reaches the layer too.
        if findings.absorbed.as_flattened().iter().sum::<f64>().sqrt() > 10.0 * TOLERANCE {
            let returned = findings.returned.map(|axis| axis[0] + axis[1]);
            useful = loosened_for(0.3 * returned.into_iter().fold(0.0, f64::max).sqrt());
        }
    }
    Some((useful, run.transforms.fourier.count()))
}
