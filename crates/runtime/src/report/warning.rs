//! Reasons to doubt a result.

use std::fmt;

/// A reason to doubt a result. Amplitudes and errors are L² norms, relative to the state's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The grid is too coarse for the state.
    #[non_exhaustive]
    SpectrumAtEdge {
        /// When this began.
        t: f64,
        /// The most that the top tenth of the wave numbers held.
        amplitude: f64,
        /// A grid size to try.
        suggested_points: usize,
    },
    /// The state reached the end of the grid, and so wrapped round to the other.
    #[non_exhaustive]
    PacketAtBoundary {
        /// When this began.
        t: f64,
        /// The most that the outermost points held.
        amplitude: f64,
    },
    /// An exponent was too large for the Lanczos iterations allowed.
    #[non_exhaustive]
    LanczosUnconverged {
        /// When this began.
        t: f64,
        /// The estimated error in all.
        error: f64,
    },
    /// The time integrals of the potential could not be resolved.
    #[non_exhaustive]
    QuadratureUnconverged {
        /// When this began.
        t: f64,
        /// The estimated error in all.
        error: f64,
    },
    /// The scheme reads x-derivatives that the potential does not have.
    #[non_exhaustive]
    Kink {
        /// What makes the kink.
        cause: String,
        /// The lowest derivative that jumps.
        derivative: usize,
        /// The highest derivative that the scheme reads.
        needed: usize,
    },
    /// The search of the potential for jumps and short pulses was cut short.
    #[non_exhaustive]
    PulsesUncharted {},
    /// Round-off kept the error estimate above the tolerance.
    #[non_exhaustive]
    ToleranceMissed {
        /// The estimated error.
        estimate: f64,
        /// The error asked for.
        tolerance: f64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SpectrumAtEdge {
                t,
                amplitude,
                suggested_points,
            } => write!(
                f,
                "the spectrum reaches the edge of the grid from t = {} (up to {amplitude:.1e} of the \
                 norm), so the grid is too coarse; try {suggested_points} points",
                short(*t)
            ),
            Self::PacketAtBoundary { t, amplitude } => write!(
                f,
                "the packet reaches the boundary from t = {} (up to {amplitude:.1e} of the norm) and \
                 wraps round the periodic domain; widen the range of x",
                short(*t)
            ),
            Self::LanczosUnconverged { t, error } => write!(
                f,
                "Lanczos did not converge from t = {} (error about {error:.1e}); take more steps or \
                 allow more iterations",
                short(*t)
            ),
            Self::QuadratureUnconverged { t, error } => write!(
                f,
                "the quadrature in time did not converge from t = {} (error about {error:.1e}); the \
                 potential is singular or too fast there",
                short(*t)
            ),
            Self::Kink {
                cause,
                derivative,
                needed,
            } => write!(
                f,
                "the potential has a kink ({cause}): it is not smooth at x-derivative {derivative}, \
                 and this scheme reads {needed} derivatives; use a classical scheme such as srkn6b, \
                 or name none"
            ),
            Self::PulsesUncharted {} => f.write_str(
                "the potential has too many jumps or pulses in time to locate them all, so one may \
                 have been missed; split the run into shorter spans of time",
            ),
            Self::ToleranceMissed {
                estimate,
                tolerance,
            } => write!(
                f,
                "round-off limits this run: the estimated error is {estimate:.1e}, above the \
                 tolerance of {tolerance:.1e}"
            ),
        }
    }
}

/// Six significant digits.
fn short(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
