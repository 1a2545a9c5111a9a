//! Interpolates fields across tiles of the grid, each from 32 Chebyshev nodes.
//!
//! The grid has to resolve the wave, whose length is of order ε. The potential, and so every field,
//! is usually far smoother than that. A tile's polynomial is first evaluated at 12 nodes on each of
//! its short *strips*, and each strip is interpolated from those. So a grid point takes little more
//! than 12 multiplications, rather than 32.

use std::f64::consts::PI;

use pulp::Simd;
use zassenhaus_expr::{Expr, Tape};
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::simd::vectorised;

use super::lanes::{LANES, Lanes, add_scaled};
use crate::problem::Grid;
use crate::problem::Problem;

/// The most grid points in a strip. It also has at most an eighth of its tile, so that its fewer
/// nodes lose no accuracy.
const LONGEST_STRIP: usize = 64;
const STRIP_NODES: usize = 12;

/// The numbers of grid points that a tile may have, in the order in which they are tried. A feature
/// that the grid resolves cannot hide between the nodes of the shortest.
const TILE_LENGTHS: [usize; 5] = [8192, 2048, 1024, 512, 256];

/// The number of times, spread over the run, at which interpolation is compared with `V` on the
/// grid.
const TRIAL_TIMES: usize = 5;

pub(super) struct Tiles {
    length: usize,
    /// The position of each node, in grid spacings from the tile's first point.
    offsets: Lanes,
    /// For each block of strip nodes, the interpolation weights of the tile's nodes.
    to_strips: Buffer<[Lanes; LANES]>,
    /// For each block of points in a strip, the interpolation weights of the strip's nodes.
    to_grid: Buffer<[Lanes; STRIP_NODES]>,
    /// The weight of each node in the two highest Chebyshev coefficients.
    tail: [Lanes; 2],
}

fn angle(node: usize, count: usize) -> f64 {
    PI * (node as f64 + 0.5) / count as f64
}

fn chebyshev_nodes<const N: usize>(length: usize) -> [f64; N] {
    std::array::from_fn(|node| 0.5 * (length - 1) as f64 * (1.0 - angle(node, N).cos()))
}

/// The weight of each of the Chebyshev `nodes` at each of `targets`, by the barycentric formula
/// (Berrut and Trefethen, SIAM Review 46, 2004).
fn weights<const N: usize>(nodes: &[f64; N], targets: &[f64]) -> Buffer<[Lanes; N]> {
    let signed =
        |node: usize| angle(node, N).sin() * if node.is_multiple_of(2) { 1.0 } else { -1.0 };
    let barycentric: [f64; N] = std::array::from_fn(signed);
    let mut weights = Buffer::<[Lanes; N]>::zeros(targets.len().div_ceil(LANES));
    for (index, target) in targets.iter().enumerate() {
        let terms: [f64; N] =
            std::array::from_fn(|node| barycentric[node] / (target - nodes[node]));
        let scale = terms.iter().sum::<f64>().recip();
        for (row, term) in weights[index / LANES].iter_mut().zip(terms) {
            row[index % LANES] = term * scale;
        }
    }
    weights
}

impl Tiles {
    /// The longest tiles that interpolate the potential to rounding at a few times, if any do. Each
    /// step checks them again, by [`error`](Self::error).
    pub(super) fn fitting(problem: &Problem, potential: &Expr) -> Option<Self> {
        let (grid, mut tape) = (&problem.grid, Tape::of(std::slice::from_ref(potential)));
        let times = (0..TRIAL_TIMES).map(|trial| {
            problem.start + problem.duration() * (trial as f64 + 0.382) / TRIAL_TIMES as f64
        });
        let potentials: Vec<(f64, Vec<f64>)> =
            times.map(|t| (t, problem.potential_at(t))).collect();
        let size = potentials
            .iter()
            .flat_map(|(_, v)| v)
            .fold(0.0, |a: f64, b| a.max(b.abs()));

        let lengths = TILE_LENGTHS
            .into_iter()
            .filter(|&length| length <= grid.points());
        lengths.map(Self::new).find(|tiles| {
            let (mut at_nodes, mut on_grid) = ([0.0; LANES], vec![0.0; tiles.length]);
            let mut scratch = tiles.scratch();
            let mut resolves = |(t, exact): &(f64, Vec<f64>), start: usize| {
                tape.evaluate(
                    [&tiles.nodes(grid, start), &[], &[]],
                    *t,
                    &mut at_nodes,
                    LANES,
                );
                tiles.interpolate(&at_nodes, &mut scratch, &mut on_grid);
                let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 2e-14 * size;
                tiles.error(&at_nodes) <= 2e-15 * size
                    && on_grid.iter().zip(&exact[start..]).all(is_close)
            };
            let starts = || tiles.starts(grid.points());
            potentials
                .iter()
                .all(|potential| starts().all(|start| resolves(potential, start)))
        })
    }

    fn new(length: usize) -> Self {
        let strip_length = LONGEST_STRIP.min(length / 8);
        let (offsets, strip) = (
            chebyshev_nodes::<LANES>(length),
            chebyshev_nodes::<STRIP_NODES>(strip_length),
        );
        let strips = (0..length)
            .step_by(strip_length)
            .flat_map(|start| strip.map(|node| start as f64 + node));
        let points: Vec<f64> = (0..strip_length).map(|point| point as f64).collect();
        // The angle is reduced modulo 2π in integers, since these weights must be good to rounding.
        let coefficient = |degree: usize| {
            let quarters = |node: usize| (degree * (2 * node + 1) % (4 * LANES)) as f64;
            std::array::from_fn(|node| {
                2.0 / LANES as f64 * (quarters(node) * PI / (2 * LANES) as f64).cos()
            })
        };
        Self {
            length,
            offsets,
            to_strips: weights(&offsets, &strips.collect::<Vec<_>>()),
            to_grid: weights(&strip, &points),
            tail: [coefficient(LANES - 1), coefficient(LANES - 2)],
        }
    }

    pub(super) fn length(&self) -> usize {
        self.length
    }

    /// Where each tile begins among so many `points`. The last overlaps its neighbour, to stay
    /// inside.
    pub(super) fn starts(&self, points: usize) -> impl Iterator<Item = usize> + use<> {
        let length = self.length;
        (0..points)
            .step_by(length)
            .map(move |start| start.min(points - length))
    }

    pub(super) fn nodes(&self, grid: &Grid, start: usize) -> Lanes {
        let (first, spacing) = (grid.position(start), grid.spacing());
        self.offsets.map(|offset| first + offset * spacing)
    }

    pub(super) fn scratch(&self) -> Buffer<Lanes> {
        Buffer::zeros(self.to_strips.len())
    }

    /// Estimates the error of interpolating from these values at the nodes: the two highest
    /// Chebyshev coefficients, less what rounding explains.
    pub(super) fn error(&self, values: &[f64]) -> f64 {
        let (mut sums, mut size) = ([[0.0; 4]; 2], [0.0; 4]);
        for (node, value) in values[..LANES].iter().enumerate() {
            sums[0][node % 4] += self.tail[0][node] * value;
            sums[1][node % 4] += self.tail[1][node] * value;
            size[node % 4] += value.abs();
        }
        let total = |parts: [f64; 4]| parts.iter().sum::<f64>().abs();
        total(sums[0]) + total(sums[1]) - f64::EPSILON * total(size)
    }

    /// Writes the tile's values on the grid.
    pub(super) fn interpolate(&self, values: &Lanes, scratch: &mut [Lanes], out: &mut [f64]) {
        interpolate(&self.to_strips, &self.to_grid, values, scratch, out);
    }
}

/// Interpolates the differences from the middle value, so that a constant stays exactly constant.
#[inline(always)]
fn combine<S: Simd, const N: usize>(simd: S, weights: &[Lanes; N], values: &[f64; N]) -> Lanes {
    let (mut sum, middle) = ([0.0; LANES], values[N / 2]);
    for (weights, value) in weights.iter().zip(values) {
        add_scaled(simd, &mut sum, value - middle, weights);
    }
    for value in &mut sum {
        *value += middle;
    }
    sum
}

vectorised!(
    fn interpolate(
        simd: S,
        to_strips: &[[Lanes; LANES]],
        to_grid: &[[Lanes; STRIP_NODES]],
        values: &Lanes,
        strips: &mut [Lanes],
        out: &mut [f64],
    ) {
        for (weights, strips) in to_strips.iter().zip(&mut *strips) {
            *strips = combine::<S, LANES>(simd, weights, values);
        }
        let strips = strips.as_flattened().as_chunks::<STRIP_NODES>().0;
        for (values, out) in strips
            .iter()
            .zip(out.chunks_exact_mut(to_grid.len() * LANES))
        {
            for (weights, out) in to_grid.iter().zip(out.as_chunks_mut().0) {
                *out = combine::<S, STRIP_NODES>(simd, weights, values);
            }
        }
    }
);
