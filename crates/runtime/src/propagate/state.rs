//! The state, in whichever space the last exponential left it.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::kernels::buffer::Buffer;
use crate::kernels::pieces;
use crate::kernels::vector;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Space {
    Position,
    /// The unnormalised forward transform.
    Momentum,
}

/// A state with the last stage of a step still pending, so that it merges with the next step's first.
pub(crate) struct State {
    pub(crate) values: Buffer<Complex64>,
    pub(crate) space: Space,
    /// The `τ` of an pending factor `exp(−iτk²)`; zero in position space.
    pub(crate) pending_kinetic: f64,
    /// The angles of an pending phase; empty in momentum space.
    pub(crate) pending_angles: Vec<f64>,
    /// A wave number that bounds the effect of powers of `P`, as last measured.
    pub(crate) wave_number: f64,
}

impl State {
    pub(crate) fn zero(points: usize) -> Self {
        Self {
            values: Buffer::zeros(points),
            space: Space::Position,
            pending_kinetic: 0.0,
            wave_number: f64::MAX,
            pending_angles: Vec::with_capacity(points),
        }
    }

    pub(crate) fn new(values: &[Complex64]) -> Self {
        let mut wave = Self::zero(values.len());
        wave.values.copy_from_slice(values);
        wave
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        pieces::each(&mut self.values, |range, values| {
            values.copy_from_slice(&other.values[range]);
        });
        self.space = other.space;
        self.wave_number = other.wave_number;
        self.pending_kinetic = other.pending_kinetic;
        self.pending_angles.clone_from(&other.pending_angles);
    }

    /// `Σ |uⱼ|²` over the grid.
    pub(crate) fn norm_squared(&self) -> f64 {
        self.on_the_grid(|range| vector::norm_squared(&self.values[range]))
    }

    pub(crate) fn is_finite(&self) -> bool {
        let angles = || vector::extremes(&self.pending_angles).0;
        self.norm_squared().is_finite() && (self.pending_angles.is_empty() || angles().is_finite())
    }

    /// `Σ |uⱼ − vⱼ|²` over the grid, for two settled waves in the same space.
    pub(crate) fn distance_squared(&self, other: &Self) -> f64 {
        debug_assert_eq!(self.space, other.space);
        self.on_the_grid(|r| vector::distance_squared(&self.values[r.clone()], &other.values[r]))
    }

    /// Parseval's identity carries a sum of squares to position space.
    fn on_the_grid(&self, squares: impl Fn(std::ops::Range<usize>) -> f64 + Sync) -> f64 {
        let sum = pieces::survey(self.values.len(), squares, |a, b| a + b);
        match self.space {
            Space::Position => sum,
            Space::Momentum => sum / self.values.len() as f64,
        }
    }
}
