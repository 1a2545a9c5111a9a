//! Follows the densest point of a state through the stages of a step.
//!
//! One stage can carry a packet clean across the boundary or the edge of the spectrum, so that no
//! reading ever finds it there.

use super::state::State;
use crate::kernels::shape::{AXES, Shape};

/// The search looks at about this many points, and at most at every eighth.
const SEARCHED: usize = 512;

pub(super) struct Peak {
    /// Its entry, and then the next one along each axis.
    entries: [usize; 1 + AXES],
    /// Along each axis: its position in cells, and the radians from one point to the next.
    pub(super) places: [f64; AXES],
    pub(super) turns: [f64; AXES],
}

impl Peak {
    /// For a state of one level on the grid. There is none if the search meets no point that holds
    /// half its share of `norm_squared`.
    pub(super) fn find(state: &State, shape: Shape, norm_squared: f64) -> Option<Self> {
        let (u, lengths) = (&state.values, shape.lengths());
        let stride = (u.len() / SEARCHED).clamp(8, 127) | 1;
        let denser = |best: (usize, f64), entry: usize| match u[entry].norm_sqr() {
            density if density > best.1 => (entry, density),
            _ => best,
        };
        let (entry, density) = (0..u.len()).step_by(stride).fold((0, 0.0), denser);
        let indices = shape.indices(entry);
        let mut entries = [entry; 1 + AXES];
        for axis in (0..lengths.len()).filter(|&axis| indices[axis] + 1 < lengths[axis]) {
            entries[1 + axis] += lengths[axis + 1..].iter().product::<usize>();
        }
        let mut peak = Self {
            entries,
            places: indices.map(|index| index as f64),
            turns: std::array::from_fn(|axis| (u[entries[1 + axis]] * u[entry].conj()).arg()),
        };
        if !state.pending_angles.is_empty() {
            peak.kick(|entry| state.pending_angles[entry]);
        }
        (density > 0.5 * norm_squared / u.len() as f64).then_some(peak)
    }

    /// Takes in a phase with this `angle` at each entry.
    pub(super) fn kick(&mut self, angle: impl Fn(usize) -> f64) {
        let [own, next @ ..] = self.entries;
        let here = angle(own);
        for (turn, next) in self.turns.iter_mut().zip(next) {
            if next != own {
                *turn += angle(next) - here;
            }
        }
    }
}
