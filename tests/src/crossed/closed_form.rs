//! A problem with a known answer, by which to judge the integrator itself.

use rustfft::num_complex::Complex64;

use super::equation::{Absorber, Axis, Equation, Term};
use super::formula::Formula;
use super::integrator::{norm, separation, solve};

/// The integrator's error, when it is asked for `accuracy`, on two levels in a rotating field.
///
/// Both levels share a trap on two axes, and decay at one rate. So the answer is the product of
/// Rabi's amplitudes, a coherent state along x, a ground state along y, and that decay.
pub fn error_on_rabis_problem(end: f64, accuracy: f64) -> f64 {
    let (gap, carrier, coupling, decay) = (1.0, 0.96, 0.015, 0.002);
    let (traps, shift) = ([0.05, 0.02], 1.0);
    let [x, y] = [0, 1].map(|axis| Formula::of_position("", move |point| point[axis]));
    let trap = traps[0] / 2.0 * x.powi(2) + traps[1] / 2.0 * y.powi(2);
    let field = (carrier * Formula::of_time("", |t| t)).cis();
    let term = |row, column, shape, signal| Term {
        row,
        column,
        shape,
        signal,
    };
    let axis = |reach, points, trap: f64| Axis {
        reach,
        points,
        mass: trap.recip(),
    };
    let equation = Equation {
        axes: vec![axis(8.5, 48, traps[0]), axis(7.5, 36, traps[1])],
        terms: vec![
            term(0, 0, trap.clone(), None),
            term(1, 1, trap + gap, None),
            term(0, 1, coupling.into(), Some(field)),
        ],
        absorber: Some(Absorber::Given(decay.into())),
        initial: vec![(-0.5 * ((x - shift).powi(2) + y.powi(2))).exp(), 0.0.into()],
        end,
        ..Equation::default()
    };

    let half_detuning: f64 = (gap - carrier) / 2.0;
    let rabi = half_detuning.hypot(coupling);
    let (sin, cos) = (rabi * end).sin_cos();
    let amplitudes = [
        Complex64::new(cos, sin * half_detuning / rabi),
        Complex64::new(0.0, -sin * coupling / rabi) * Complex64::cis(-carrier * end),
    ];
    let (turn_sin, turn_cos) = (traps[0] * end).sin_cos();
    let (centre, momentum) = (shift * turn_cos, -shift * turn_sin);
    let packet = |[x, y, _]: [f64; 3]| {
        let energy = half_detuning + (traps[0] + traps[1]) / 2.0;
        let size = -((x - centre).powi(2) + y * y) / 2.0 - decay * end;
        Complex64::new(size, momentum * (x - centre / 2.0) - energy * end).exp()
    };
    let exact: Vec<_> = (amplitudes.iter())
        .flat_map(|level| (equation.points().into_iter()).map(move |point| level * packet(point)))
        .collect();
    separation(&solve(&equation, accuracy), &exact) / norm(&equation.initial_state())
}
