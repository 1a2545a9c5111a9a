//! Why a problem cannot be set up, or a run cannot go on.

use zassenhaus_expr::ExprError;
use zassenhaus_kernels::memory;

use super::place::Place;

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
    #[error(
        "the potential is complex, but must be real; to absorb, give an absorber W, which makes it V − iW"
    )]
    ComplexPotential,
    /// The matrix of potentials is not Hermitian.
    #[error("{}, at {}, t = {t}", not_hermitian(*row + 1, *column + 1), Place(position, &[]))]
    #[non_exhaustive]
    NotHermitian {
        /// The row of an entry at fault, counted from 0.
        row: usize,
        /// Its column.
        column: usize,
        /// Where.
        position: Vec<f64>,
        /// When.
        t: f64,
    },
    /// The absorber is negative or not finite.
    #[error(
        "the absorber is {value:e} at {}, but must be finite and not negative: the potential \
         becomes V − iW, so a negative W would amplify the state",
        Place(position, &[])
    )]
    #[non_exhaustive]
    NegativeAbsorber {
        /// The first such grid point.
        position: Vec<f64>,
        /// `W` there.
        value: f64,
    },
    /// The scheme does not apply to this problem.
    #[error("the scheme {scheme:?} cannot solve this problem: {reason}")]
    #[non_exhaustive]
    UnsuitableScheme {
        /// Its name.
        scheme: String,
        /// Why not, and what can.
        reason: String,
    },
    /// The search for eigenstates gave up.
    #[error("the eigenstates did not converge: {0}")]
    EigenUnconverged(String),
    /// A gradient cannot be taken by a parameter.
    #[error("there is no gradient by `{name}`: {reason}")]
    #[non_exhaustive]
    NoGradient {
        /// The parameter.
        name: String,
        /// Why not.
        reason: String,
    },
    /// A gradient needs the derivative of an initial eigenstate that has none.
    #[error(
        "the initial eigenstate is degenerate, so it has no derivative by the potential at the \
         start; give that state as an array"
    )]
    DegenerateInitial,
    /// The caller asked for the work to end.
    #[error("the work was interrupted")]
    Interrupted,
    /// An expression has no value where the problem needs one.
    #[error(transparent)]
    Expression(#[from] ExprError),
    /// The initial state is NaN or infinite.
    #[error("the initial state is not finite at {}", Place(&[*x], elsewhere))]
    #[non_exhaustive]
    NonFiniteInitial {
        /// The first such grid point.
        x: f64,
        /// Its coordinates on any other axes.
        elsewhere: Vec<f64>,
    },
    /// The potential, or a derivative that the scheme reads, is NaN or infinite.
    #[error("the potential is not finite at {}, t = {t}: {cause}", Place(&[*x], elsewhere))]
    #[non_exhaustive]
    NonFinitePotential {
        /// Where.
        x: f64,
        /// The coordinates on any other axes.
        elsewhere: Vec<f64>,
        /// When.
        t: f64,
        /// The operation at fault.
        cause: String,
    },
    /// The lowest value of the potential is so large that its rounding hides the kinetic energy.
    #[error(
        "the potential is {value:.1e} at {}, where its rounding hides the kinetic energy; if that is \
         beside a pole, soften the pole or move the grid, and otherwise subtract a constant",
        Place(position, &[])
    )]
    #[non_exhaustive]
    PotentialTooLarge {
        /// The grid point.
        position: Vec<f64>,
        /// The potential there.
        value: f64,
    },
    /// The state became NaN or infinite, though the potential is finite.
    #[error("the state stopped being finite in the step from t = {t}, first at {}; the potential is finite, so try smaller steps", Place(&[*x], elsewhere))]
    #[non_exhaustive]
    NonFiniteState {
        /// The first such grid point.
        x: f64,
        /// Its coordinates on any other axes.
        elsewhere: Vec<f64>,
        /// The start of the step.
        t: f64,
    },
    /// Fixed steps are so large that an absorber amplifies the state.
    #[error(
        "the steps are too large for the absorber, which has made the state grow by t = {t}; take \
         more steps, or give a tolerance"
    )]
    #[non_exhaustive]
    Unstable {
        /// When.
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

/// Refuses work that needs more memory than there is.
pub(crate) fn require_memory(bytes: usize) -> Result<(), Error> {
    let megabytes = bytes / 1_000_000;
    (memory::has_room(bytes).then_some(())).ok_or(Error::OutOfMemory { megabytes })
}

impl Error {
    /// Whether the request was refused as it stood, rather than failing in the course of the work.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::NonFinitePotential { .. }
                | Self::NonFiniteInitial { .. }
                | Self::NonFiniteState { .. }
                | Self::Unstable { .. }
                | Self::StepCollapsed { .. }
                | Self::EigenUnconverged(_)
                | Self::Interrupted
                | Self::OutOfMemory { .. }
        )
    }
}

fn not_hermitian(row: usize, column: usize) -> String {
    let fault = if row == column {
        "is not real".into()
    } else {
        format!("is not the conjugate of that in row {column} and column {row}")
    };
    format!("the potential is not Hermitian: the entry in row {row} and column {column} {fault}")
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
