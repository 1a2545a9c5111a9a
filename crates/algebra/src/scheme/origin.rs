//! The same scheme in other dimensions.
//!
//! A formula in one dimension does not say how its derivatives pair up, so a scheme gains dimensions
//! by being derived or read again.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::error::Error;
use crate::scheme::Scheme;
use crate::terms::dimensions::Dimensions;

type Remake = dyn Fn() -> Result<Scheme, Error> + Send + Sync + RefUnwindSafe;

/// A way to make a scheme again, for any dimension. It plays no part in comparisons.
#[derive(Clone, Default)]
pub(crate) struct Origin(Option<Arc<Remake>>);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Origin")
    }
}

impl Scheme {
    /// The dimensions for which the scheme is written.
    pub fn dimensions(&self) -> Dimensions {
        self.claim.dimensions
    }

    /// The scheme for other dimensions, where it claims the same order.
    ///
    /// ```
    /// use zassenhaus_algebra::{Dimensions, Scheme};
    ///
    /// let scheme = Scheme::named("mz4")?.in_dimensions(Dimensions::Any)?;
    /// assert_eq!(scheme.verify().order(), 4);
    /// # Ok::<(), zassenhaus_algebra::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Any scheme can lose dimensions. To gain them, it must have been derived, or typed with no
    /// derivative but the kinetic term's, as commutators of `T` and `V` are.
    pub fn in_dimensions(&self, dimensions: Dimensions) -> Result<Self, Error> {
        if dimensions <= self.dimensions() {
            return Ok(self.clone().restricted(dimensions));
        }
        let remake = (self.origin.0.as_ref()).ok_or_else(|| self.not_beyond("it has no source"))?;
        Ok(remake()?.restricted(dimensions))
    }

    /// The error for a scheme that cannot gain dimensions.
    pub(crate) fn not_beyond(&self, reason: impl fmt::Display) -> Error {
        Error::TooFewDimensions {
            known: self.dimensions().in_words(),
            reason: reason.to_string(),
        }
    }

    /// Records how to make the scheme for any dimension.
    pub(crate) fn with_origin(
        mut self,
        remake: impl Fn() -> Result<Self, Error> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        self.origin = Origin(Some(Arc::new(remake)));
        self
    }

    /// The scheme in fewer dimensions than it has.
    pub(crate) fn restricted(self, dimensions: Dimensions) -> Self {
        if dimensions >= self.dimensions() {
            return self;
        }
        let mut scheme = self.clone();
        scheme.claim.dimensions = dimensions;
        let stages: Vec<_> = self
            .stages
            .iter()
            .map(|s| s.restricted(dimensions))
            .collect();
        (scheme.atoms, scheme.stages) = self.atoms.canonical(&stages);
        scheme.stages.retain(|stage| !stage.is_zero());
        match self.dimensions() {
            Dimensions::Any => scheme.with_origin(move || Ok(self.clone())),
            _ => scheme,
        }
    }
}
