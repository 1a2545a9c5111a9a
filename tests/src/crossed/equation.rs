//! The semi-discrete equation in reduced units, as plain data and closures.

use std::f64::consts::{FRAC_PI_2, PI};

use rustfft::num_complex::Complex64;

use super::formula::Formula;

/// A periodic axis from `−reach` to `reach`.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) reach: f64,
    pub(super) points: usize,
    pub(super) mass: f64,
}

/// `shape·signal` at one entry of the matrix, and its conjugate at the mirror image. The signal
/// depends on time alone. The shape may depend on it too, but is then evaluated anew each time.
pub(super) struct Term {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) shape: Formula,
    pub(super) signal: Option<Formula>,
}

pub(super) enum Absorber {
    Given(Formula),
    /// The shaped layer of docs/solver.md, with its width.
    Layer(f64),
}

/// `i ∂ₜu = −Σ ∂²u/(2·mass) + (V − iW) u`. No signal is much faster than a radian in unit time.
#[derive(Default)]
pub(super) struct Equation {
    pub(super) axes: Vec<Axis>,
    pub(super) terms: Vec<Term>,
    pub(super) absorber: Option<Absorber>,
    /// One for each level.
    pub(super) initial: Vec<Formula>,
    pub(super) start: f64,
    pub(super) end: f64,
    /// The times at which a signal or a derivative of it jumps.
    pub(super) breaks: Vec<f64>,
}

impl Equation {
    /// The coordinates of each grid point, in C order.
    pub(super) fn points(&self) -> Vec<[f64; 3]> {
        let point = |mut index: usize| {
            let mut point = [0.0; 3];
            for (x, axis) in point.iter_mut().zip(&self.axes).rev() {
                *x = axis.reach * (2.0 * (index % axis.points) as f64 / axis.points as f64 - 1.0);
                index /= axis.points;
            }
            point
        };
        let count = self.axes.iter().map(|axis| axis.points).product();
        (0..count).map(point).collect()
    }

    pub(super) fn initial_state(&self) -> Vec<Complex64> {
        let points = self.points();
        (self.initial.iter())
            .flat_map(|level| points.iter().map(|&point| level.at(point, self.start)))
            .collect()
    }

    /// `W` at a point.
    pub(super) fn absorption(&self, point: [f64; 3]) -> f64 {
        match &self.absorber {
            None => 0.0,
            Some(Absorber::Given(w)) => w.at(point, self.start).re,
            Some(Absorber::Layer(width)) => (self.axes.iter().zip(point))
                .map(|(axis, x)| layer(axis, *width, x))
                .sum(),
        }
    }
}

/// The layer in which the fastest wave on the axis loses 7 e-folds through both ends.
fn layer(axis: &Axis, width: f64, x: f64) -> f64 {
    let profile = |depth: f64| match (FRAC_PI_2 * depth).sin() {
        q if depth > 0.0 => ((1.0 - 1.0 / q) / 2.0 - 5.0 * (1.0 - q * q)).exp(),
        _ => 0.0,
    };
    // The layer's strength is defined by this mean over 32 cells, and not by the exact integral.
    let cells = (0..32).map(|cell| profile((f64::from(cell) + 0.5) / 32.0));
    let integral = 2.0 * width * cells.sum::<f64>() / 32.0;
    let speed = PI * axis.points as f64 / (2.0 * axis.reach * axis.mass);
    7.0 * speed / integral * profile((x.abs() - axis.reach) / width + 1.0)
}
