//! Follows the densest point of a state through the stages of a step, as a classical particle.
//!
//! A short kick or a long drift can carry a packet right across the edge of the spectrum or the
//! boundary in one stage, so that no reading ever finds it there.

use std::f64::consts::PI;

use num_complex::Complex64;
use zassenhaus_kernels::shape::{AXES, Shape};

use crate::propagate::State;

/// The search for the peak starts from about this many points, at a stride of 9 to 127.
const SEARCHED_POINTS: usize = 512;

/// A larger change of phase between neighbouring points is taken for the node of a standing wave,
/// rather than for momentum.
const LARGEST_PHASE_STEP: f64 = 0.9 * PI;

pub(super) struct Peak {
    /// The peak's entry in the state, and then that of its next neighbour along each axis.
    entries: [usize; 1 + AXES],
    /// Along each axis, in cells.
    pub(super) positions: [f64; AXES],
    /// The change of phase from one point to the next when the peak was found: its wave number
    /// times the spacing.
    phase_steps: [f64; AXES],
    /// What potential stages have since added to the `phase_steps`.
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

/// Climbs from the densest of a sample of points to a local maximum of the density. Only there is
/// the slope of the phase a wave number that the state really has.
fn local_maximum(u: &[Complex64], shape: Shape) -> usize {
    let denser = |best: (usize, f64), entry: usize| match u[entry].norm_sqr() {
        density if density > best.1 => (entry, density),
        _ => best,
    };
    let stride = (u.len() / SEARCHED_POINTS).clamp(8, 127) | 1;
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
    /// The peak of a state of one level in position space. `None` if its density is no more than
    /// the mean that `norm_squared` gives, since the search has then missed the packet.
    pub(super) fn find(state: &State, shape: Shape, norm_squared: f64) -> Option<Self> {
        let (u, entry) = (&state.values, local_maximum(&state.values, shape));
        let [x, y, z] = neighbours(shape, entry).map(|[_, next]| next);
        let phase_step = |next: usize| (u[next] * u[entry].conj()).arg();
        let mut peak = Self {
            entries: [entry, x, y, z],
            positions: shape.indices(entry).map(|index| index as f64),
            phase_steps: [x, y, z].map(|next| {
                Some(phase_step(next))
                    .filter(|own| own.abs() < LARGEST_PHASE_STEP)
                    .unwrap_or(0.0)
            }),
            kicks: [0.0; AXES],
        };
        if !state.pending_angles.is_empty() {
            peak.kick(|entry| state.pending_angles[entry]);
        }
        (u[entry].norm_sqr() * u.len() as f64 > norm_squared).then_some(peak)
    }

    /// Applies a potential stage, which turns the phase by `angle` at each entry.
    pub(super) fn kick(&mut self, angle: impl Fn(usize) -> f64) {
        let [own, next @ ..] = self.entries;
        let here = angle(own);
        for (kick, next) in self.kicks.iter_mut().zip(next) {
            if next != own {
                *kick += angle(next) - here;
            }
        }
    }

    /// The present change of phase between points along an axis. It does not wrap round, so beyond
    /// π the peak has left the grid's spectrum.
    pub(super) fn phase_step(&self, axis: usize) -> f64 {
        self.phase_steps[axis] + self.kicks[axis]
    }
}
