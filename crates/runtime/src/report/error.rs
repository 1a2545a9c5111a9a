//! Why a problem cannot be set up, or a run cannot go on.

use crate::expr::ExprError;

/// A failure, with its cause.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number or setting is out of range.
    #[error("{name} is {value}, but must be {requirement}")]
    #[non_exhaustive]
    Setting {
        /// Which setting.
        name: &'static str,
        /// What it was.
        value: String,
        /// What it must be.
        requirement: String,
    },
    /// The potential contains the imaginary unit.
    #[error("the potential is complex, but must be real")]
    ComplexPotential,
    /// An expression has no value where the problem needs one.
    #[error(transparent)]
    Expression(#[from] ExprError),
    /// The initial state is NaN or infinite.
    #[error("the initial state is not finite at x = {x}")]
    #[non_exhaustive]
    NonFiniteInitial {
        /// The first such grid point.
        x: f64,
    },
    /// The potential, or a derivative that the scheme reads, is NaN or infinite.
    #[error("the potential is not finite at x = {x}, t = {t}: {cause}")]
    #[non_exhaustive]
    NonFinitePotential {
        /// Where.
        x: f64,
        /// When.
        t: f64,
        /// The operation at fault.
        cause: String,
    },
    /// The state became NaN or infinite, though the potential is finite.
    #[error("the state stopped being finite in the step from t = {t}, first at x = {x}")]
    #[non_exhaustive]
    NonFiniteState {
        /// The first such grid point.
        x: f64,
        /// The start of the step.
        t: f64,
    },
    /// No step size meets the tolerance.
    #[error(
        "the tolerance cannot be met: the step shrank to {step:.1e} at t = {t}; the potential may \
         be singular there, or the tolerance below what round-off allows"
    )]
    #[non_exhaustive]
    StepCollapsed {
        /// When.
        t: f64,
        /// The last step tried.
        step: f64,
    },
    /// The system will not give the run its working memory.
    #[error(
        "this run needs up to {megabytes} MB of memory, which is not available; use fewer points"
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// How much was asked for.
        megabytes: usize,
    },
    /// A checkpoint belongs to another run.
    #[error("the checkpoint is from a different problem: its {0} differs")]
    ForeignCheckpoint(String),
    /// A checkpoint cannot be read.
    #[error("the checkpoint cannot be read: {0}")]
    DamagedCheckpoint(String),
}

impl Error {
    /// Whether the request was refused as it stood, rather than failing in the course of the work.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::NonFinitePotential { .. }
                | Self::NonFiniteInitial { .. }
                | Self::NonFiniteState { .. }
                | Self::StepCollapsed { .. }
                | Self::OutOfMemory { .. }
        )
    }
}

/// Refuses the setting `name` unless `holds`.
pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: impl std::fmt::Debug,
    requirement: impl Into<String>,
) -> Result<(), Error> {
    if holds {
        return Ok(());
    }
    Err(Error::Setting {
        name,
        value: format!("{value:?}"),
        requirement: requirement.into(),
    })
}
