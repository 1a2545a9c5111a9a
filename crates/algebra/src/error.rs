//! What can be wrong with a request.

/// A request that cannot be met. The message names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The order is odd or zero.
    #[error("order {0} is not possible: a time-symmetric scheme has an even order, from 2")]
    OrderNotEven(u32),
    /// The order is past a limit.
    #[error("order {order} is past the limit of {limit} for {scope}")]
    #[non_exhaustive]
    OrderTooHigh {
        /// The order that was asked for.
        order: u32,
        /// The highest order allowed.
        limit: u32,
        /// What the limit applies to.
        scope: &'static str,
    },
    /// A scheme has no meaning as a numerical method.
    #[error("the scheme cannot be run: {0}")]
    CannotRun(String),
    /// A scheme was asked for in more dimensions than it is known in.
    #[error("the scheme is known only in {known}: {reason}")]
    #[non_exhaustive]
    TooFewDimensions {
        /// The dimensions in which it is known, in words.
        known: &'static str,
        /// What keeps it from others.
        reason: String,
    },
    /// A scheme is too long to be written in components.
    #[error("the scheme has too many components; what holds in any dimension holds in these too")]
    TooManyComponents,
    /// A Gauss or Lobatto layout was asked for at order 2.
    #[error("the gauss and lobatto layouts start at order 4; at order 2 use the paper's layout")]
    QuadratureLayoutOrder,
    /// A derivation was asked for a matrix potential.
    #[error("derived schemes assume a scalar potential; for a matrix use s6, s10 or cf6-5opt")]
    MatrixDerivation,
    /// The degree of a Baker–Campbell–Hausdorff series is zero or past its limit.
    #[error("degree {degree} is out of range: the series goes from degree 1 to {limit}")]
    #[non_exhaustive]
    Degree {
        /// The degree that was asked for.
        degree: u32,
        /// The highest degree allowed.
        limit: u32,
    },
    /// A layout file is malformed or inconsistent.
    #[error("{0}")]
    Layout(String),
    /// An ansatz cannot be solved as it stands, or is past a limit.
    #[error("{0}")]
    Ansatz(String),
    /// An ansatz has no solution, or the search found none.
    #[error("{0}")]
    NoSolution(String),
    /// The caller stopped a search.
    #[error("the search was cancelled")]
    Cancelled,
    /// A scheme or formula is malformed, or past a limit.
    #[error("line {line}, column {column}: {message}\n{excerpt}")]
    #[non_exhaustive]
    Notation {
        /// The line, from 1.
        line: usize,
        /// The character in the line, from 1.
        column: usize,
        /// What is wrong there.
        message: String,
        /// The text around the place, and a second line with a caret under it.
        excerpt: String,
    },
    /// No scheme has this name.
    #[error("no scheme is named {name:?}; {}", scheme_hint(.nearest.as_deref()))]
    #[non_exhaustive]
    UnknownScheme {
        /// The name that was asked for.
        name: String,
        /// A known name that is spelt nearly the same.
        nearest: Option<String>,
    },
}

fn scheme_hint(nearest: Option<&str>) -> String {
    match nearest {
        Some(name) => format!("did you mean `{name}`?"),
        None => "names look like mz6, gauss8, lobatto4 or strang".into(),
    }
}
