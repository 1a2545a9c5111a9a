//! How many points an axis needs, for the size that a warning suggests.

use num_complex::Complex64;
use zassenhaus_expr::Tape;
use zassenhaus_kernels::fourier::fast_size;

use super::aliasing::{band_edge, finer_lines, spectrum};
use super::initial::{initial_mismatch, state_mismatch};
use super::lines::Line;
use crate::problem::Problem;
use crate::solver::setting::Analysis;

/// A suggested grid leaves about this amplitude unresolved.
const UNRESOLVED_AMPLITUDE: f64 = 1e-8;

/// The entry where a state is largest.
pub(super) fn peak(state: &[Complex64]) -> usize {
    let larger = |best: (usize, f64), (entry, u): (usize, &Complex64)| {
        if u.norm_sqr() > best.1 {
            (entry, u.norm_sqr())
        } else {
            best
        }
    };
    state.iter().enumerate().fold((0, 0.0), larger).0
}

/// A line through the initial state, refined until it resolves the formulas or more points stop
/// helping, and the state's values on it.
fn line_for_initial_state(problem: &Problem, axis: usize) -> (Line, Vec<Complex64>) {
    let worst = initial_mismatch(problem, axis).filter(|worst| worst.0 > UNRESOLVED_AMPLITUDE);
    let entry = worst.map_or_else(|| peak(&problem.initial), |worst| worst.1);
    let own = Line::through(&problem.grid, axis, entry, &problem.initial);
    let formulas = &problem.initial_formulas;
    let mismatch = |line: &Line| state_mismatch(line, formulas).unwrap_or(0.0);
    let (mut best, mut error) = (
        own.0,
        if formulas.is_empty() {
            0.0
        } else {
            mismatch(&own.0)
        },
    );
    // Once the state is roughly resolved, a mismatch that falls slowly comes from a kink or from a
    // cut at the boundary, and more points are not worth it. But a narrow feature shows no gain
    // until the points close in on it, and then a fast one. So the search goes on up to `patience`
    // points, and accepts only large gains.
    let (patience, mut before) = ((64 * own.0.grid.points()).min(1 << 16), error);
    for line in finer_lines(own.0, usize::MAX) {
        let is_stalled = error < 0.3 && line.grid.points() > patience.max(2 * best.grid.points());
        if error <= UNRESOLVED_AMPLITUDE || is_stalled {
            break;
        }
        let found = mismatch(&line);
        let is_near = line.grid.points() <= 2 * best.grid.points();
        if found < 0.25 * error && (is_near || found < 0.1 * before) || error >= 0.3 {
            (best, error) = (line, found);
        }
        before = found;
    }
    let values: Option<Vec<_>> = formulas
        .iter()
        .map(|formula| best.complex(formula))
        .collect();
    values
        .filter(|values| !values.is_empty())
        .map_or(own, |values| (best, values.concat()))
}

/// The points that hold the initial state, and the momentum that a classical particle could then
/// gain by falling down the potential and from the drive.
pub(super) fn points_for_motion(problem: &Problem, analysis: &Analysis, axis: usize) -> usize {
    let (line, state) = line_for_initial_state(problem, axis);
    let initial = band_edge(
        &spectrum(&line, &state),
        UNRESOLVED_AMPLITUDE.max(edge_floor(&line, &state)),
    );
    let (mut fall, mut impulse) = (0.0_f64, 0.0);
    for part in problem.hermitian_parts() {
        let mut tape = Tape::of(std::slice::from_ref(&part.expr));
        let potential = line.real(&mut tape, problem.start);
        let floor = 1e-8 * state[peak(&state)].norm_sqr();
        let occupied = state
            .iter()
            .zip(potential.iter().cycle())
            .filter(|(u, _)| u.norm_sqr() > floor);
        let highest = occupied.fold(f64::MIN, |high, (_, &v)| high.max(v));
        // A state's tail reaches into a hard wall, but nothing falls from the wall's top.
        if !analysis.has_jump() {
            fall = fall.max(highest - potential.iter().fold(highest, |low, &v| low.min(v)));
        }
        if part.expr.depends_on_t() {
            impulse += largest_impulse(problem, &line, &mut tape);
        }
    }
    let gained = (fall / problem.kinetic_energy(axis, 1.0)).sqrt();
    let wave_number = initial.hypot(gained) + impulse / problem.epsilon;
    points_for(wave_number / 0.85 * line.grid.period() / std::f64::consts::PI)
        .max(line.grid.points())
}

/// The smallest tail of the spectrum that is worth resolving. What is still at the edge of the
/// refined `line`, as for a state with a kink, would be at the edge of any grid.
fn edge_floor(line: &Line, state: &[Complex64]) -> f64 {
    let edge = 0.5 * line.grid.highest_wave_number();
    let beyond: f64 = spectrum(line, state)
        .iter()
        .filter(|(k, _)| *k > 1.8 * edge)
        .map(|entry| entry.1)
        .sum();
    (3.0 * beyond.sqrt()).min(1e-3)
}

/// The most momentum that the time-dependent part of the force can give, at any place on `line`.
fn largest_impulse(problem: &Problem, line: &Line, tape: &mut Tape) -> f64 {
    const TIMES: u32 = 4096;
    let (line, h) = (line.resized(32), problem.duration() / f64::from(TIMES));
    let mut forces_at = |t: f64| -> Vec<f64> {
        let values = line.real(tape, t);
        let slopes = values
            .windows(2)
            .map(|v| (v[1] - v[0]) / line.grid.spacing());
        slopes.collect()
    };
    let first = forces_at(problem.start);
    let times = (0..TIMES).map(|step| problem.start + (f64::from(step) + 0.5) * h);
    let all: Vec<_> = times.map(forces_at).collect();
    let at_place = |place: usize| {
        let forces = || all.iter().map(|forces| forces[place]);
        let range = |steady: f64| {
            let (mut now, mut least, mut most) = (0.0_f64, 0.0_f64, 0.0_f64);
            for force in forces() {
                now += (force - steady) * h;
                (least, most) = (least.min(now), most.max(now));
            }
            most - least
        };
        // The steady part of the force is either its first value or its mean. The first value is
        // wrong for a wave that starts at its crest. The mean understates a force that grows
        // linearly, by a factor of 4.
        range(first[place]).min(4.0 * range(forces().sum::<f64>() / f64::from(TIMES)))
    };
    (0..first.len()).map(at_place).fold(0.0, f64::max)
}

/// The points that bring the amplitude at the edge of the spectrum from `amplitude` down to
/// `target`, where it comes from a jump in this `derivative` of the potential.
pub(super) fn points_for_kink(
    points: usize,
    derivative: usize,
    amplitude: f64,
    target: f64,
) -> usize {
    // For derivative n the spectrum falls as `k^−(n + 3)`, but more slowly at energies below the
    // top of a high wall, so one power less is assumed.
    points_for(1.3 * points as f64 * (amplitude / target).powf((derivative as f64 + 2.0).recip()))
}

/// A size of at least `least` that transforms quickly, within the limit on grids.
pub(super) fn points_for(least: f64) -> usize {
    fast_size((least.ceil() as usize).min(crate::problem::Grid::MAX_POINTS))
}
