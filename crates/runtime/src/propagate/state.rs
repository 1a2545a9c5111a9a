//! The state, in whichever space the last exponential left it.

use std::ops::Range;

use num_complex::Complex64;
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::shape::AXES;
use zassenhaus_kernels::{pieces, vector};

use super::absorbed::Absorbed;
use crate::problem::Problem;

/// Up to this many points, keeping a phase for the next step costs less than applying it.
const MOST_PENDING_ANGLES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Position,
    /// The unnormalised forward transform.
    Momentum,
}

/// A state with the last stage of a step still pending, so that it merges with the next step's first.
pub(crate) struct State {
    pub(crate) values: Buffer<Complex64>,
    pub(crate) space: Space,
    /// The `τ` of a pending factor `exp(−iτk²)` along x; zero in position space.
    pub(crate) pending_kinetic: f64,
    /// The angles of a pending phase; empty in momentum space.
    pub(crate) pending_angles: Vec<f64>,
    /// Wave numbers that bound the effect of powers of `P`, as last measured.
    pub(crate) wave_numbers: [f64; AXES],
    pub(crate) absorbed: Absorbed,
    points: usize,
}

impl State {
    /// Room for a state, which takes no memory until one is copied into it.
    pub(crate) fn reserved(problem: &Problem) -> Self {
        let points = problem.grid.points();
        Self {
            values: Buffer::reserved(problem.length()),
            space: Space::Position,
            pending_kinetic: 0.0,
            pending_angles: Vec::with_capacity(if Self::defers_phases(problem) {
                points
            } else {
                0
            }),
            wave_numbers: [f64::MAX; AXES],
            absorbed: Default::default(),
            points,
        }
    }

    pub(crate) fn initial(problem: &Problem) -> Self {
        let mut state = Self::reserved(problem);
        state.load(&problem.initial);
        state
    }

    /// Starts afresh from these values on the grid.
    pub(crate) fn load(&mut self, values: &[Complex64]) {
        pieces::copy(self.values.claim(values.len()), values);
        (self.space, self.pending_kinetic) = (Space::Position, 0.0);
        self.pending_angles.clear();
        (self.wave_numbers, self.absorbed) = ([f64::MAX; AXES], Default::default());
    }

    pub(crate) fn first_non_finite(&self) -> usize {
        self.values
            .iter()
            .position(|value| !value.is_finite())
            .unwrap_or(0)
    }

    /// Whether a step may leave its last phase pending.
    pub(super) fn defers_phases(problem: &Problem) -> bool {
        problem.parts().len() == 1 && problem.grid.points() <= MOST_PENDING_ANGLES
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        pieces::copy(self.values.claim(other.values.len()), &other.values);
        self.space = other.space;
        self.wave_numbers = other.wave_numbers;
        self.absorbed = other.absorbed;
        self.pending_kinetic = other.pending_kinetic;
        self.pending_angles.clone_from(&other.pending_angles);
    }

    /// `Σ |uⱼ|²` over the grid.
    pub(crate) fn norm_squared(&self) -> f64 {
        self.on_the_grid(pieces::norm_squared(&self.values))
    }

    pub(crate) fn is_finite(&self) -> bool {
        let angles = || vector::extremes(&self.pending_angles).0;
        self.norm_squared().is_finite() && (self.pending_angles.is_empty() || angles().is_finite())
    }

    /// `Σ |uⱼ − vⱼ|²` over the grid, for two settled states in the same space.
    pub(crate) fn distance_squared(&self, other: &Self) -> f64 {
        debug_assert_eq!(self.space, other.space);
        let of_piece =
            |r: Range<usize>| vector::distance_squared(&self.values[r.clone()], &other.values[r]);
        self.on_the_grid(pieces::survey(self.values.len(), of_piece, |a, b| a + b))
    }

    /// The part of that from where this state is below `thin` times its peak.
    pub(crate) fn distance_squared_where_thin(&self, other: &Self, thin: f64) -> f64 {
        let (u, v) = (&self.values, &other.values);
        let peak = |r| vector::largest(bytemuck::cast_slice::<Complex64, _>(&u[r]));
        let floor = (thin * pieces::survey(u.len(), peak, f64::max)).powi(2);
        let of_piece =
            |r: Range<usize>| vector::distance_squared_below(&u[r.clone()], &v[r], floor);
        self.on_the_grid(pieces::survey(u.len(), of_piece, |a, b| a + b))
    }

    /// Multiplies this state's difference from `other` by `factor`. Both are settled in one space.
    pub(crate) fn scale_difference(&mut self, other: &Self, factor: f64) {
        pieces::each(&mut self.values, |range, values| {
            vector::combine(
                values,
                factor.into(),
                (1.0 - factor).into(),
                &other.values[range],
            );
        });
        for (own, other) in self.absorbed.values_mut().zip(other.absorbed.values()) {
            *own = other + factor * (*own - other);
        }
    }

    /// Parseval's identity carries a sum of squares to position space.
    pub(crate) fn on_the_grid(&self, squares: f64) -> f64 {
        match self.space {
            Space::Position => squares,
            Space::Momentum => squares / self.points as f64,
        }
    }
}
