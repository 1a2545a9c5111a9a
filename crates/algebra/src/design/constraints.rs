//! Newton's method for rows that may be fewer than the unknowns, or repeat each other.

use super::equations::Equations;
use super::least_squares::add;
use crate::scheme::norm::dot;

/// A gradient repeats the earlier ones if no more than this share of it is new.
const DEPENDENT: f64 = 1e-7;
/// The distance from the constraints to aim for, and the one to accept.
const ON_THEM: f64 = 1e-13;
pub(super) const NEAR_THEM: f64 = 1e-10;
const MOST_RETURNS: usize = 40;

/// Rows that are held at zero, with their gradients at one point made orthonormal.
#[derive(Clone, Default)]
pub(super) struct Constraints {
    normals: Vec<Vec<f64>>,
    /// Each independent row, and its gradient in terms of the normals up to its own.
    rows: Vec<(usize, Vec<f64>)>,
}

impl Constraints {
    pub(super) fn hold(&mut self, row: usize, gradient: &[f64]) {
        let (normal, mut overlaps) = self.split(gradient);
        let length = dot(&normal, &normal).sqrt();
        if length > DEPENDENT * dot(gradient, gradient).sqrt().max(0.1) {
            overlaps.push(length);
            self.normals
                .push(normal.iter().map(|entry| entry / length).collect());
            self.rows.push((row, overlaps));
        }
    }

    pub(super) fn rank(&self) -> usize {
        self.rows.len()
    }

    /// The part of `vector` that changes no row.
    pub(super) fn tangent(&self, vector: &[f64]) -> Vec<f64> {
        self.split(vector).0
    }

    /// Moves `point`, where the rows have these `values`, by the shortest Newton step, or by `reach`
    /// if that is less. Returns the length of the whole step.
    pub(super) fn step(&self, point: &mut [f64], values: &[f64], reach: f64) -> f64 {
        let mut moves = Vec::new();
        for (row, overlaps) in &self.rows {
            moves.push((values[*row] - dot(&moves, overlaps)) / overlaps[moves.len()]);
        }
        let length = dot(&moves, &moves).sqrt();
        let share = (reach / length).min(1.0);
        (self.normals.iter().zip(moves)).for_each(|(normal, far)| add(point, -share * far, normal));
        length
    }

    /// Follows the normals from `point` to where the rows vanish, if that converges.
    pub(super) fn nearest(&self, equations: &Equations, mut point: Vec<f64>) -> Option<Vec<f64>> {
        let mut distance = f64::INFINITY;
        for _ in 0..MOST_RETURNS {
            let (values, last) = (equations.at(&point, false), distance);
            distance = self.step(&mut point, &values, f64::INFINITY);
            if !(ON_THEM..0.8 * last).contains(&distance) {
                break;
            }
        }
        (distance < NEAR_THEM).then_some(point)
    }

    /// The tangent part of `vector`, and how much of each normal it has.
    fn split(&self, vector: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut rest, mut overlaps) = (vector.to_vec(), vec![0.0; self.rank()]);
        // The second pass removes what rounding left of the first.
        for _ in 0..2 {
            for (normal, total) in self.normals.iter().zip(&mut overlaps) {
                let overlap = dot(&rest, normal);
                add(&mut rest, -overlap, normal);
                *total += overlap;
            }
        }
        (rest, overlaps)
    }
}
