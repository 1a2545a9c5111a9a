//! Follows the densest point of a state through the stages of a step.
//!
//! One stage can carry a packet clean across the boundary or the edge of the spectrum, so that no
//! reading ever finds it there.

use std::f64::consts::PI;

use num_complex::Complex64;
use zassenhaus_kernels::shape::{AXES, Shape};

use crate::propagate::State;

/// The search starts from about this many points, and from at most every ninth.
const SEARCHED: usize = 512;

/// A larger turn from one point to the next is the change of sign in a standing wave.
const STANDING: f64 = 0.9 * PI;

pub(super) struct Peak {
    /// Its entry, and then the next one along each axis.
    entries: [usize; 1 + AXES],
    /// Along each axis: its position in cells, the radians from one point to the next when it was
    /// found, and what stages have added to those.
    pub(super) places: [f64; AXES],
    turns: [f64; AXES],
    pub(super) kicks: [f64; AXES],
}

/// The entries before and after one along each axis, or itself where the grid ends.
fn neighbours(shape: Shape, entry: usize) -> [[usize; 2]; AXES] {
    let (lengths, indices) = (shape.lengths(), shape.indices(entry));
    std::array::from_fn(|axis| {
        let Some(length) = lengths.get(axis) else {
            return [entry; 2];
        };
        let stride: usize = lengths[axis + 1..].iter().product();
        let step = |is_inside: bool| stride * usize::from(is_inside);
        [
            entry - step(indices[axis] > 0),
            entry + step(indices[axis] + 1 < *length),
        ]
    })
}

/// A local maximum of the density. Only there is the slope of the phase a wave number of the state.
fn summit(u: &[Complex64], shape: Shape) -> usize {
    let denser = |best: (usize, f64), entry: usize| match u[entry].norm_sqr() {
        density if density > best.1 => (entry, density),
        _ => best,
    };
    let stride = (u.len() / SEARCHED).clamp(8, 127) | 1;
    let mut best = (0..u.len()).step_by(stride).fold((0, 0.0), denser);
    loop {
        let from = best.0;
        best = (neighbours(shape, from).into_iter().flatten()).fold(best, denser);
        if best.0 == from {
            return from;
        }
    }
}

impl Peak {
    /// For a state of one level on the grid. There is none if the search meets no point that holds
    /// its share of `norm_squared`.
    pub(super) fn find(state: &State, shape: Shape, norm_squared: f64) -> Option<Self> {
        let (u, entry) = (&state.values, summit(&state.values, shape));
        let [x, y, z] = neighbours(shape, entry).map(|[_, next]| next);
        let turn = |next: usize| (u[next] * u[entry].conj()).arg();
        let mut peak = Self {
            entries: [entry, x, y, z],
            places: shape.indices(entry).map(|index| index as f64),
            turns: [x, y, z].map(|next| {
                Some(turn(next))
                    .filter(|own| own.abs() < STANDING)
                    .unwrap_or(0.0)
            }),
            kicks: [0.0; AXES],
        };
        if !state.pending_angles.is_empty() {
            peak.kick(|entry| state.pending_angles[entry]);
        }
        (u[entry].norm_sqr() * u.len() as f64 > norm_squared).then_some(peak)
    }

    /// Takes in a phase with this `angle` at each entry.
    pub(super) fn kick(&mut self, angle: impl Fn(usize) -> f64) {
        let [own, next @ ..] = self.entries;
        let here = angle(own);
        for (kick, next) in self.kicks.iter_mut().zip(next) {
            if next != own {
                *kick += angle(next) - here;
            }
        }
    }

    /// The radians from one point to the next along an axis, as they would be on an endless spectrum.
    pub(super) fn turn(&self, axis: usize) -> f64 {
        self.turns[axis] + self.kicks[axis]
    }
}
