//! What the grid misses of the potential, by `aliasing` and at `jumps`, and the error that this
//! causes in a state. Both runs and eigenstates are checked here.

use num_complex::Complex64;
use zassenhaus_kernels::shape::AXES;

use super::aliasing::{Formula, finer_lines, largest, response};
use super::jumps;
use super::lines::Line;
use super::resolution::{peak, points_for};
use crate::problem::{Probes, Problem, SPREAD_TIMES};
use crate::solver::setting::Analysis;
use crate::solver::warning::Warning;

/// A mismatch is ignored if it could turn the phase by no more than this over the whole run.
const HARMLESS_PHASE: f64 = 1e-9;

/// Compares the potential's formulas with what the grid holds of them.
pub(crate) struct PotentialCheck<'a> {
    problem: &'a Problem,
    formulas: Vec<Formula<'a>>,
    /// For each axis, the line and the time with the largest mismatch, unless that is harmless.
    worst_lines: [Option<(Line, f64)>; AXES],
}

/// The errors that the grid's potential causes along one axis, in a state of norm 1.
#[derive(Clone, Copy, Default)]
pub(crate) struct PotentialErrors {
    /// The error in a unit of time from aliasing that is in resonance with the state.
    pub(crate) aliasing_rate: f64,
    /// The error from the rest of the aliasing, which does not grow.
    pub(crate) perturbation: f64,
    /// The error in a unit of time from where the grid puts the jumps.
    pub(crate) displacement_rate: f64,
}

impl<'a> PotentialCheck<'a> {
    /// Searches for mismatches. On several axes, it tries the lines through the peak of `state` and
    /// a few others.
    pub(crate) fn new(problem: &'a Problem, analysis: &Analysis, state: &[Complex64]) -> Self {
        let (grid, mut formulas) = (&problem.grid, Formula::all(problem, analysis));
        let centre = grid.point(peak(state));
        let worst_lines = std::array::from_fn(|axis| {
            let central = (axis < grid.dimensions()).then(|| Line::new(grid, axis, centre))?;
            worst_line(problem, &mut formulas, central)
        });
        Self {
            problem,
            formulas,
            worst_lines,
        }
    }

    /// Whether the potential varies between the points along an axis, or jumps.
    pub(crate) fn needs_checking(&self, axis: usize) -> bool {
        self.worst_lines[axis].is_some() || self.formulas.iter().any(|own| own.jumps.is_some())
    }

    /// The errors at time `t`, judged from the line along `axis` through the peak of `state`.
    pub(crate) fn errors(&mut self, state: &[Complex64], axis: usize, t: f64) -> PotentialErrors {
        let (problem, mut errors) = (self.problem, PotentialErrors::default());
        if !self.needs_checking(axis) {
            return errors;
        }
        let (line, values) = Line::through(&problem.grid, axis, peak(state), state);
        for formula in &mut self.formulas {
            if let Some(jumps) = &mut formula.jumps {
                errors.displacement_rate +=
                    jumps::phase_rate(problem, &line, &line.real(jumps, t), &values);
            }
            let mut mismatches = formula.mismatch(&line, t);
            if problem.levels() == 1 {
                formula.fade_in_walls(problem, &line, t, &values, &mut mismatches);
            }
            for mismatch in mismatches {
                let [rate, perturbation] = response(problem, &line, &mismatch, &values);
                errors.aliasing_rate = errors.aliasing_rate.max(rate);
                errors.perturbation = errors.perturbation.max(perturbation);
            }
        }
        errors
    }

    /// The number of points that `axis` needs for the integral of the mismatch to fall by `factor`.
    /// `None` if it has no mismatch.
    pub(crate) fn resolving_points(&self, axis: usize, factor: f64) -> Option<usize> {
        let ((line, t), mut formulas) = (self.worst_lines[axis]?, self.formulas.clone());
        let mut mismatch = |line: &Line| {
            let own = formulas
                .iter_mut()
                .flat_map(|own| own.smooth_mismatch(line, t));
            own.flatten().map(f64::abs).sum::<f64>() * line.grid.spacing()
        };
        // The mismatch of a narrow feature grows at first, as the points close in on it. So the
        // fall is measured from the largest one found.
        let (mut worst, mut points) = (mismatch(&line), line.grid.points());
        for line in finer_lines(line, 1 << 12) {
            let found = mismatch(&line);
            (worst, points) = (worst.max(found), line.grid.points());
            if found <= factor * worst {
                break;
            }
        }
        // The grid must also hold the product of the potential and the state, which has higher
        // harmonics.
        Some(points_for(1.5 * points as f64))
    }
}

/// Each spline that overshoots its table, and whether it does so grossly.
pub(crate) fn ringing_splines(analysis: &Analysis) -> impl Iterator<Item = (Warning, bool)> {
    analysis.ringing.iter().map(|(table, ringing)| {
        let warning = Warning::SplineRings {
            table: table.clone(),
            at: ringing.at,
            range: ringing.spline,
        };
        (warning, ringing.is_gross())
    })
}

/// The line and the time with the largest mismatch, among `central`, a few lines parallel to it,
/// and a few times. `None` if even that is harmless.
fn worst_line(problem: &Problem, formulas: &mut [Formula], central: Line) -> Option<(Line, f64)> {
    let probes = Probes::new(&problem.grid, 5);
    let others = (1..probes.len() - 1)
        .filter(|_| problem.grid.dimensions() > 1)
        .map(|probe| Line::new(&problem.grid, central.axis, probes.point(probe)));
    let lines = Vec::from_iter([central].into_iter().chain(others));
    let mut worst = HARMLESS_PHASE * problem.epsilon / problem.duration().abs();
    let mut place = None;
    for formula in formulas {
        let times = problem.times_between_marks(std::slice::from_ref(formula.expr));
        let (spread, pulses) = times.split_at(times.len().min(SPREAD_TIMES));
        // The first time is skipped, since a drive is often zero at the start.
        let spread = spread.iter().skip(usize::from(spread.len() > 1)).take(2);
        for &t in spread.chain(pulses.iter().step_by(pulses.len() / 4 + 1)) {
            for line in &lines {
                let found = largest(&formula.mismatch(line, t));
                if found > worst {
                    (worst, place) = (found, Some((*line, t)));
                }
            }
        }
    }
    place
}
