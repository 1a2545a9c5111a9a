//! Picks a scheme when the user names none.

use crate::landscape::Landscape;
use crate::schemes::{Gauss8, Srkn11b};
use crate::stepper::Stepper;

pub(crate) fn choose(landscape: &Landscape) -> &'static dyn Stepper {
    if landscape.kink.is_some() || landscape.parts.rest.is_some() {
        &Srkn11b
    } else {
        &Gauss8
    }
}
