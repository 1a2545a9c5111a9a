//! Measures how fast a signal oscillates within a span of time.
//!
//! Over a span of `2θ` radians, the Legendre coefficients of an oscillation stay level up to degree
//! `θ`, and then fall by `θ/(2n)` from each degree `n` to the next. So their fall gives `θ`. An
//! oscillation that is too fast for the nodes leaves them level, and cannot pass for a slow one.

use super::gauss;

pub(crate) const NODES: usize = 16;

/// The most radians in a span that the measurement tells apart from far more.
pub(crate) const MOST_RADIANS: f64 = 10.0;

/// The degrees at which the fall is measured. Below them are the polynomials that a table is made
/// of, and above them too few coefficients are left to tell a fall from chance.
const DEGREES: std::ops::RangeInclusive<usize> = 5..=12;

/// Below this part of a signal, its coefficients are those of its rounding errors.
const NOISE: f64 = 1e-11;

pub(crate) struct OscillationMeter {
    nodes: [f64; NODES],
    /// For each node, the weight of its sample in each coefficient.
    weights: [[f64; NODES]; NODES],
}

impl OscillationMeter {
    pub(crate) fn new() -> Self {
        let rule = gauss::rule(NODES);
        Self {
            nodes: std::array::from_fn(|node| rule[node].0),
            weights: std::array::from_fn(|node| {
                let mut weights = gauss::coefficient_weights(rule[node].0, rule[node].1);
                std::array::from_fn(|_| weights.next().unwrap_or(0.0))
            }),
        }
    }

    /// When to sample the span from `t` to `t + h`.
    pub(crate) fn times(&self, t: f64, h: f64) -> [f64; NODES] {
        self.nodes.map(|node| t + node * h)
    }

    /// The mean absolute value of a signal with these samples.
    pub(crate) fn mean_size(&self, samples: &[f64; NODES]) -> f64 {
        let weighted = samples.iter().zip(&self.weights);
        weighted
            .map(|(sample, weights)| sample.abs() * weights[0])
            .sum()
    }

    /// The radians, from `t` to `t + h`, of the fastest oscillation whose amplitude is above
    /// `negligible`. Beyond [`MOST_RADIANS`], the figure is too low. It is zero if the samples are those
    /// of a low polynomial, or are not finite.
    pub(crate) fn radians(&self, samples: &[f64; NODES], t: f64, h: f64, negligible: f64) -> f64 {
        let mut coefficients = [0.0; NODES];
        for (sample, weights) in samples.iter().zip(&self.weights) {
            for (coefficient, weight) in coefficients.iter_mut().zip(weights) {
                *coefficient += sample * weight;
            }
        }
        // The mean square of all that has this degree or a higher one.
        let mut tails = [0.0; NODES + 1];
        for degree in (0..NODES).rev() {
            tails[degree] =
                tails[degree + 1] + coefficients[degree].powi(2) / (2 * degree + 1) as f64;
        }
        let time_rounding = 32.0 * f64::EPSILON * (t / h).abs();
        let noise = NOISE.powi(2) * tails[0] + time_rounding.powi(2) * tails[1];
        let floor = negligible.powi(2).max(noise);
        // Two degrees at a time, since an even or an odd signal lacks every other one.
        let radians =
            |degree: usize| 4.0 * degree as f64 * (tails[degree] / tails[degree - 2]).sqrt().sqrt();
        let highest = DEGREES.rev().find(|&degree| tails[degree] > floor);
        highest.map_or(0.0, radians)
    }
}
