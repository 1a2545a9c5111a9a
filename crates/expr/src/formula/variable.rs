//! The variables, and one of something for each.

use std::ops::{Index, IndexMut};

/// New ones go last, since stored fingerprints number them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    X,
    T,
    Y,
    Z,
}

impl Variable {
    pub(crate) const SPACE: [Self; 3] = [Self::X, Self::Y, Self::Z];
    pub(crate) const ALL: [Self; 4] = [Self::X, Self::Y, Self::Z, Self::T];

    /// Its place in [`Self::ALL`].
    pub(crate) fn axis(self) -> usize {
        [0, 3, 1, 2][self as usize]
    }

    pub(crate) fn name(self) -> &'static str {
        ["x", "t", "y", "z"][self as usize]
    }
}

/// A value for each variable.
#[derive(Clone, Copy, Debug)]
pub struct Coordinates<V>([V; 4]);

/// A position and a time.
pub(crate) type Point = Coordinates<f64>;

impl<V> Coordinates<V> {
    pub(crate) fn at([x, y, z]: [V; 3], t: V) -> Self {
        Self([x, t, y, z])
    }

    /// The same, but for one variable.
    pub(crate) fn with(mut self, variable: Variable, value: V) -> Self {
        self[variable] = value;
        self
    }

    pub(crate) fn map<W>(self, convert: impl FnMut(V) -> W) -> Coordinates<W> {
        Coordinates(self.0.map(convert))
    }
}

impl<V> Index<Variable> for Coordinates<V> {
    type Output = V;

    fn index(&self, variable: Variable) -> &V {
        &self.0[variable as usize]
    }
}

impl<V> IndexMut<Variable> for Coordinates<V> {
    fn index_mut(&mut self, variable: Variable) -> &mut V {
        &mut self.0[variable as usize]
    }
}
