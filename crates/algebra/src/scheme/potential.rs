//! The classes of potential for which a scheme is built or judged.

use std::fmt;

/// A class of potentials. Each includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum PotentialClass {
    /// `V(x)`.
    Static,
    /// `V₀(x) + x·E(t)`.
    Laser,
    /// Any scalar `V(x, t)`.
    #[default]
    General,
    /// A matrix `V(x, t)`, of which nothing is assumed to commute.
    Matrix,
}

impl PotentialClass {
    pub(crate) const ALL: [Self; 4] = [Self::Static, Self::Laser, Self::General, Self::Matrix];

    /// The word in scheme files and on the command line.
    pub(crate) fn name(self) -> &'static str {
        ["static", "laser", "general", "matrix"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|class| class.name() == name)
    }

    /// Whether `∂_t^dt ∂_x^dx V` can be other than zero.
    pub(crate) fn admits(self, dt: usize, dx: usize) -> bool {
        match self {
            Self::Static => dt == 0,
            Self::Laser => dt == 0 || dx <= 1,
            Self::General | Self::Matrix => true,
        }
    }
}

/// `static`, `laser`, `general` or `matrix`.
impl fmt::Display for PotentialClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
