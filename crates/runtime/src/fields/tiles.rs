//! Interpolates fields across tiles of the grid from a few Chebyshev nodes.
//!
//! The grid has to resolve the wave, whose length is of order ε. The potential, and so every field,
//! is usually far smoother than that.

use std::f64::consts::PI;

use super::{LANES, Lanes};
use crate::simd::{mul_add, vectorised};

const NODES: usize = 16;
const TILE: usize = 128;

/// The grid points that one set of lanes stands for.
pub(super) const COVERED: usize = LANES / NODES * TILE;

pub(super) struct Tiles {
    /// The position of each lane, in grid spacings from the first point covered.
    offsets: Lanes,
    /// For each run of points in a tile and each node, the node's weight at those points.
    weights: Vec<[Lanes; NODES]>,
    /// The weight of each node in the two highest Chebyshev coefficients.
    tail: [[f64; NODES]; 2],
}

impl Tiles {
    pub(super) fn new() -> Self {
        let angle = |node: usize| PI * (node as f64 + 0.5) / NODES as f64;
        let offset = |node: usize| 0.5 * (TILE - 1) as f64 * (1.0 - angle(node).cos());
        let lagrange = |node: usize, point: usize| {
            let others = (0..NODES).filter(|&other| other != node).map(offset);
            let factors = others.map(|other| (point as f64 - other) / (offset(node) - other));
            factors.product::<f64>()
        };
        let run = |run: usize| {
            std::array::from_fn(|node| {
                std::array::from_fn(|lane| lagrange(node, run * LANES + lane))
            })
        };
        let coefficient = |degree: usize| {
            std::array::from_fn(|node| 2.0 / NODES as f64 * (degree as f64 * angle(node)).cos())
        };
        Self {
            offsets: std::array::from_fn(|lane| {
                (lane / NODES * TILE) as f64 + offset(lane % NODES)
            }),
            weights: (0..TILE / LANES).map(run).collect(),
            tail: [coefficient(NODES - 1), coefficient(NODES - 2)],
        }
    }

    pub(super) fn nodes(&self, first: f64, spacing: f64) -> Lanes {
        self.offsets.map(|offset| first + offset * spacing)
    }

    /// About the error of interpolating a function with these values, beyond their round-off.
    pub(super) fn error(&self, values: &[f64]) -> f64 {
        let of_tile = |values: &[f64]| {
            let coefficient = |weights: &[f64; NODES]| {
                let terms = weights
                    .iter()
                    .zip(values)
                    .map(|(weight, value)| weight * value);
                terms.sum::<f64>().abs()
            };
            let size = values[0].abs() + values[NODES / 2].abs() + values[NODES - 1].abs();
            self.tail.iter().map(coefficient).sum::<f64>() - 4.0 * f64::EPSILON * size
        };
        // NaN must count as an error, which `f64::max` would hide.
        let worse = |a: f64, b: f64| if b > a || b.is_nan() { b } else { a };
        values[..LANES].chunks(NODES).map(of_tile).fold(0.0, worse)
    }

    /// Writes the [`COVERED`] values on the grid.
    pub(super) fn interpolate(&self, values: &Lanes, out: &mut [f64]) {
        interpolate(&self.weights, values, out);
    }
}

vectorised! {
    fn interpolate[_simd](weights: &[[Lanes; NODES]], values: &Lanes, out: &mut [f64]) {
        for (values, out) in values.chunks_exact(NODES).zip(out.chunks_exact_mut(TILE)) {
            for (weights, out) in weights.iter().zip(out.chunks_exact_mut(LANES)) {
                // Interpolating differences keeps a constant field exactly constant.
                let mut sum = [0.0; LANES];
                for (weights, value) in weights.iter().zip(values) {
                    let difference = value - values[NODES / 2];
                    for lane in 0..LANES {
                        sum[lane] = mul_add::<S>(difference, weights[lane], sum[lane]);
                    }
                }
                for lane in 0..LANES {
                    out[lane] = sum[lane] + values[NODES / 2];
                }
            }
        }
    }
}
