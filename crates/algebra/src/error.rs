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
    /// A Gauss or Lobatto layout was asked for at order 2.
    #[error("the gauss and lobatto layouts start at order 4; at order 2 use the paper's layout")]
    QuadratureLayoutOrder,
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
}
