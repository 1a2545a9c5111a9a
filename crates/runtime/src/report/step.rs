//! What a step tells the control and the diagnostics.

use crate::kernels::shape::AXES;

/// What one step saw.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StepReport {
    /// The errors left where Lanczos or the quadrature gave up.
    pub(crate) lanczos: f64,
    pub(crate) quadrature: f64,
    /// About all that they and neglected terms left out.
    pub(crate) omitted: f64,
    /// The greatest shares of the squared norm at the spectrum's edge and at the boundary, by axis.
    pub(crate) edge: [f64; AXES],
    pub(crate) boundary: [f64; AXES],
    /// The work, in the units of the cost model.
    pub(crate) effort: f64,
    /// Whether the potential went through much within the step, so that the step is not small.
    pub(crate) is_fast: bool,
    /// The mass times the mean square of how far it then shook a particle, if that is known.
    pub(crate) quiver: Option<f64>,
    /// A time at which the potential was not finite.
    pub(crate) suspect_time: Option<f64>,
}

impl StepReport {
    pub(crate) fn worst(self, other: Self) -> Self {
        let larger =
            |a: [f64; AXES], b: [f64; AXES]| std::array::from_fn(|axis| a[axis].max(b[axis]));
        Self {
            lanczos: self.lanczos.max(other.lanczos),
            quadrature: self.quadrature.max(other.quadrature),
            omitted: self.omitted + other.omitted,
            edge: larger(self.edge, other.edge),
            boundary: larger(self.boundary, other.boundary),
            effort: self.effort + other.effort,
            is_fast: self.is_fast || other.is_fast,
            quiver: self.quiver.into_iter().chain(other.quiver).reduce(f64::max),
            suspect_time: self.suspect_time.or(other.suspect_time),
        }
    }
}
