//! Reads a scheme in either format.

use super::fault::admitted;
use super::{json, text};
use crate::error::Error;
use crate::scheme::{Rounding, Scheme};

impl Scheme {
    /// Reads a scheme from text or JSON, whichever `source` is.
    ///
    /// ```
    /// let strang = zassenhaus_algebra::Scheme::parse(
    ///     "order = 2
    ///      T = i h eps dx^2
    ///      step = exp(T/2) exp(-i h/eps V(1/2)) exp(T/2)",
    /// )?;
    /// assert_eq!(strang.order(), 2);
    /// # Ok::<(), zassenhaus_algebra::Error>(())
    /// ```
    pub fn parse(source: &str) -> Result<Self, Error> {
        let source = admitted(source)?;
        let is_json = source.trim_start().starts_with('{');
        Rounding::read(source, if is_json { json::read } else { text::read })
    }
}
