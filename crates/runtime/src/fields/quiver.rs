//! The quiver motion: how far a fast drive shakes a particle about its smooth path, within one
//! step.
//!
//! The drive's force is integrated twice, and the low Legendre components of that path are removed.
//! Step control trusts its error estimate less where the remainder is large.

use zassenhaus_expr::Expr;
use zassenhaus_expr::ExprInternals;

use super::gauss;
use super::quadrature::Panel;
use super::rule::MOST_NODES;
use crate::problem::{Problem, largest_on};

/// The smooth path is made of this many Legendre polynomials, from degree 0.
const SMOOTH_COEFFICIENTS: usize = 5;

/// The motion under the force of one mode, in a step of length 1 that starts at rest.
#[derive(Clone, Copy, Default)]
struct Path {
    velocity: f64,
    position: f64,
    /// The integral so far of the squared position.
    square: f64,
    /// The Legendre coefficients of the position, as far as they have been summed.
    coefficients: [f64; SMOOTH_COEFFICIENTS],
}

pub(super) struct Quiver {
    /// For each mode, the greatest `|∇V|²/mass`, and its path.
    modes: Vec<(f64, Path)>,
}

impl Quiver {
    pub(super) fn new<'a>(problem: &Problem, profiles: impl Iterator<Item = &'a Expr>) -> Self {
        let steepness = |profile: &Expr| {
            let along = |(axis, mass): (usize, &f64)| {
                let slope = profile.partials(&[std::array::from_fn(|own| u8::from(own == axis))]);
                largest_on(&problem.grid, &slope[0]).powi(2) / mass
            };
            problem.masses.iter().enumerate().map(along).sum()
        };
        let modes = profiles.map(|profile| (steepness(profile), Path::default()));
        Self {
            modes: modes.collect(),
        }
    }

    /// Continues the paths across the next panel. `values` has each mode's time factor at the
    /// nodes.
    #[inline(always)]
    pub(super) fn add(&mut self, panel: &Panel<'_>, values: &[[f64; MOST_NODES]]) {
        let rule = panel.rule;
        let integrate = |total: &mut f64, rates: &[f64; MOST_NODES]| {
            let mut sums = [*total; MOST_NODES];
            for (node, rate) in rates.iter().enumerate().take(rule.count) {
                let rate = rate * panel.width;
                (sums.iter_mut().zip(&rule.cumulative[node])).for_each(|(sum, w)| *sum += rate * w);
                *total += rate * rule.weights[node];
            }
            sums
        };
        for ((_, path), forces) in self.modes.iter_mut().zip(values) {
            let velocities = integrate(&mut path.velocity, forces);
            let positions = integrate(&mut path.position, &velocities);
            for (node, position) in positions.into_iter().enumerate().take(rule.count) {
                let time = panel.start + panel.width * rule.nodes[node];
                let weight = panel.width * rule.weights[node];
                path.square += weight * position * position;
                let weights = gauss::coefficient_weights(time, weight);
                (path.coefficients.iter_mut().zip(weights)).for_each(|(c, w)| *c += w * position);
            }
        }
    }

    /// The mass times the mean square quiver in the step of length `h` that has just ended. It also
    /// resets the paths for the next step.
    pub(super) fn take(&mut self, h: f64) -> f64 {
        let of_mode = |(steepness, path): &mut (f64, Path)| {
            let path = std::mem::take(path);
            let smooth = (path.coefficients.iter().zip(0..))
                .map(|(coefficient, degree)| coefficient * coefficient / f64::from(2 * degree + 1));
            *steepness * (path.square - smooth.sum::<f64>()).max(0.0)
        };
        self.modes.iter_mut().map(of_mode).sum::<f64>() * h.powi(4)
    }
}
