//! What a step tells the control and the diagnostics.

/// What one step saw.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StepReport {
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

impl StepReport {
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
