//! How messages show places.

use std::fmt;

pub(crate) const AXIS_NAMES: [char; 3] = ['x', 'y', 'z'];

/// Such as `x = 1, y = 0.5`, from the first coordinates and then the rest.
pub(super) struct Place<'a>(pub(super) &'a [f64], pub(super) &'a [f64]);

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, value) in self.0.iter().chain(self.1).enumerate() {
            let comma = if index > 0 { ", " } else { "" };
            write!(f, "{comma}{} = {value}", AXIS_NAMES[index])?;
        }
        Ok(())
    }
}
