//! Watches for the ways in which a run can be wrong while its norm stays perfect.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::fourier::{Fourier, is_fast_size};
use crate::problem::Problem;
use crate::vector;
use crate::warning::Warning;
use crate::wave::{Space, Wave};

/// The spectrum's edge begins at this fraction of the highest wave number.
const EDGE: f64 = 0.9;

/// The boundary is one part in this many of the grid, at each end.
const BOUNDARY_PARTS: usize = 128;

/// The relative norm at the spectrum's edge, or at the boundary, that earns a warning.
pub(crate) const NOTICEABLE: f64 = 1e-6;

/// Unconverged Lanczos or quadrature errors earn a warning once they add up to this.
const HARMFUL: f64 = 1e-10;

/// What one step saw.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Strain {
    /// The errors left where Lanczos or the quadrature gave up.
    pub(crate) lanczos: f64,
    pub(crate) quadrature: f64,
    /// The greatest shares of the squared norm at the spectrum's edge and at the boundary.
    pub(crate) edge: f64,
    pub(crate) boundary: f64,
    /// About the nanoseconds that the step takes on a core with AVX2, from counts of its work.
    /// Unlike a clock, this gives the same choices on every run.
    pub(crate) effort: f64,
    /// Whether the potential went through much within the step, so that the step is not small.
    pub(crate) is_fast: bool,
    /// A time at which the potential was not finite.
    pub(crate) suspect_time: Option<f64>,
}

impl Strain {
    pub(crate) fn worst(self, other: Self) -> Self {
        Self {
            lanczos: self.lanczos.max(other.lanczos),
            quadrature: self.quadrature.max(other.quadrature),
            edge: self.edge.max(other.edge),
            boundary: self.boundary.max(other.boundary),
            effort: self.effort + other.effort,
            is_fast: self.is_fast || other.is_fast,
            suspect_time: self.suspect_time.or(other.suspect_time),
        }
    }
}

/// Reads the edge and the boundary whenever a transform has just made them visible.
pub(crate) struct Gauges {
    edge: Vec<Range<usize>>,
    boundary: [Range<usize>; 2],
    norm_squared: f64,
}

impl Gauges {
    pub(crate) fn new(problem: &Problem, fourier: &Fourier) -> Self {
        let points = problem.grid.points();
        let threshold = EDGE * problem.grid.highest_wave_number() * (1.0 - 1.0 / points as f64);
        let is_edge = |k: &f64| k.abs() >= threshold;
        let (mut edge, mut start) = (Vec::new(), 0);
        for run in fourier
            .wave_numbers()
            .chunk_by(|a, b| is_edge(a) == is_edge(b))
        {
            if is_edge(&run[0]) {
                edge.push(start..start + run.len());
            }
            start += run.len();
        }
        let width = points.div_ceil(BOUNDARY_PARTS);
        Self {
            edge,
            boundary: [0..width, points - width..points],
            norm_squared: vector::norm_squared(&problem.initial),
        }
    }

    pub(crate) fn read(&self, wave: &Wave, strain: &mut Strain) {
        let (ranges, scale, gauge) = match wave.space {
            Space::Position => (&self.boundary[..], 1, &mut strain.boundary),
            Space::Momentum => (&self.edge[..], wave.values.len(), &mut strain.edge),
        };
        let squares = ranges
            .iter()
            .map(|range| vector::norm_squared(&wave.values[range.clone()]));
        *gauge = gauge.max(squares.sum::<f64>() / (self.norm_squared * scale as f64));
    }
}

/// One kind of trouble, over the steps so far.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Trouble {
    size: f64,
    since: Option<f64>,
}

impl Trouble {
    fn update(&mut self, size: f64, threshold: f64, time: f64) {
        self.size = size;
        self.since = self.since.or((size > threshold).then_some(time));
    }
}

/// What all the accepted steps saw.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Health {
    edge: Trouble,
    boundary: Trouble,
    lanczos: Trouble,
    quadrature: Trouble,
    /// Whether the problem is periodic by design, so that crossing the boundary is no mistake.
    is_periodic: bool,
    /// The relative norm at the edge or the boundary that earns a warning.
    noticeable: f64,
}

impl Health {
    /// A loose tolerance forgives what it allows time stepping to scatter. A tight one cannot be
    /// met if far more than it reaches the limits of the grid.
    pub(crate) fn new(is_periodic: bool, tolerance: Option<f64>) -> Self {
        let noticeable = |tolerance: f64| NOTICEABLE.clamp(tolerance, 100.0 * tolerance);
        Self {
            is_periodic,
            noticeable: tolerance.map_or(NOTICEABLE, noticeable),
            ..Self::default()
        }
    }

    pub(crate) fn record(&mut self, strain: &Strain, time: f64) {
        let peak = |trouble: &Trouble, share: f64| trouble.size.max(share.sqrt());
        // Errors past the norm of the state mean nothing more, and JSON cannot hold infinity.
        let sum = |trouble: &Trouble, error: f64| (trouble.size + error).min(2.0);
        self.edge
            .update(peak(&self.edge, strain.edge), self.noticeable, time);
        self.boundary
            .update(peak(&self.boundary, strain.boundary), self.noticeable, time);
        self.lanczos
            .update(sum(&self.lanczos, strain.lanczos), HARMFUL, time);
        self.quadrature
            .update(sum(&self.quadrature, strain.quadrature), HARMFUL, time);
    }

    pub(crate) fn warnings(&self, points: usize) -> impl Iterator<Item = Warning> {
        let found = |trouble: Trouble| trouble.since.map(|t| (t, trouble.size));
        let boundary = found(self.boundary).filter(|_| !self.is_periodic);
        [
            found(self.edge).map(|(t, amplitude)| Warning::SpectrumAtEdge {
                t,
                amplitude,
                suggested_points: fast_size(if amplitude > 0.01 {
                    4 * points
                } else {
                    2 * points
                }),
            }),
            boundary.map(|(t, amplitude)| Warning::PacketAtBoundary { t, amplitude }),
            found(self.lanczos).map(|(t, error)| Warning::LanczosUnconverged { t, error }),
            found(self.quadrature).map(|(t, error)| Warning::QuadratureUnconverged { t, error }),
        ]
        .into_iter()
        .flatten()
    }
}

fn fast_size(least: usize) -> usize {
    (least..).find(|&size| is_fast_size(size)).unwrap_or(least)
}
