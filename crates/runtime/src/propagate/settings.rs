//! How accurately the parts of a step are computed.

/// What the user fixed, rather than leave to the tolerance.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Overrides {
    pub(crate) nodes: Option<usize>,
    /// By operator; the last entry serves for the rest.
    pub(crate) lanczos_iterations: Vec<usize>,
}

/// How carefully to take a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    /// The relative error allowed to each of Lanczos, the quadrature and neglected terms.
    pub(crate) tolerance: f64,
    /// A larger error that Lanczos may make in a scheme whose only operator is a central
    /// correction. It applies only while it is far below the scheme's own error.
    pub(crate) leeway: f64,
    /// Into how many parts Lanczos may cut a large exponent before it gives up.
    pub(crate) most_parts: usize,
}

impl Accuracy {
    /// With no tolerance to go by, these errors must stay below the scheme's own, so that a study
    /// of convergence sees the scheme alone. Lanczos and the quadrature each aim at 1e-12 over the
    /// whole run, but at 1e-16 to 1e-14 in a step. The `leeway` adds up to 1e-10.
    pub(crate) fn for_fixed_steps(steps: u64) -> Self {
        Self {
            tolerance: (1e-12 / steps as f64).clamp(1e-16, 1e-14),
            leeway: 1e-10 / steps as f64,
            most_parts: 100,
        }
    }
}
