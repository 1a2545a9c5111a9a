//! What the error messages of the `zassenhaus` crates share: a rule for proposing a name, a way to
//! quote users' text and, with the feature `excerpt`, a way to show a place in that text.
//!
//! ```
//! use zassenhaus_diagnostics::{did_you_mean, quotable};
//!
//! let hint = did_you_mean("potental", ["initial", "potential"]);
//! assert_eq!(hint.as_deref(), Some("did you mean `potential`?"));
//! assert_eq!(quotable("two\nlines"), r"two\nlines");
//! ```

#[cfg(feature = "excerpt")]
mod excerpt;
mod quote;
mod spelling;

#[cfg(feature = "excerpt")]
pub use excerpt::Excerpt;
pub use quote::{quotable, visible};
pub use spelling::{did_you_mean, nearest, slips};
