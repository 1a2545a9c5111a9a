//! Watches for the ways in which a run can be wrong while its norm stays perfect.

use serde::{Deserialize, Serialize};

use crate::kernels::fourier::is_fast_size;
use crate::report::{StepReport, Warning};

/// The relative norm at the spectrum's edge, or at the boundary, that earns a warning.
pub(crate) const NOTICEABLE: f64 = 1e-6;

/// Unconverged Lanczos or quadrature errors earn a warning once they add up to this.
const HARMFUL: f64 = 1e-10;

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

    pub(crate) fn record(&mut self, report: &StepReport, time: f64) {
        let peak = |trouble: &Trouble, share: f64| trouble.size.max(share.sqrt());
        // Errors past the norm of the state mean nothing more, and JSON cannot hold infinity.
        let sum = |trouble: &Trouble, error: f64| (trouble.size + error).min(2.0);
        self.edge
            .update(peak(&self.edge, report.edge), self.noticeable, time);
        self.boundary
            .update(peak(&self.boundary, report.boundary), self.noticeable, time);
        self.lanczos
            .update(sum(&self.lanczos, report.lanczos), HARMFUL, time);
        self.quadrature
            .update(sum(&self.quadrature, report.quadrature), HARMFUL, time);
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
