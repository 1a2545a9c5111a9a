//! Lets a caller look at the state between the stages of a step.

use super::state::State;
use crate::fields::{Fields, Ramp};
use crate::problem::Entry;
use crate::stepper::Component;

pub(crate) trait Watcher {
    /// Sees `state` in the space where `stage` is about to act on it.
    fn before_stage(&mut self, stage: &UpcomingStage<'_>, state: &State);
}

/// Watches nothing.
impl Watcher for () {
    fn before_stage(&mut self, _: &UpcomingStage<'_>, _: &State) {}
}

pub(crate) struct UpcomingStage<'a> {
    pub(crate) is_first: bool,
    /// Whether the state has just been transformed to the space of this stage.
    pub(crate) follows_transform: bool,
    pub(crate) action: Action<'a>,
}

pub(crate) enum Action<'a> {
    /// Free motion for this time.
    Kinetic(f64),
    Potential(PotentialPhase<'a>),
    /// Anything that has no simple classical picture.
    Other,
}

/// The phase that a potential stage gives to every level alike.
pub(crate) struct PotentialPhase<'a> {
    pub(super) fields: &'a Fields,
    /// The scheme's fields in this stage, and the components of each of its fields.
    pub(super) own: &'a [usize],
    pub(super) of_field: &'a [Vec<Component>],
}

impl PotentialPhase<'_> {
    /// Its terms, each as a ramp and as the rest of its angle at an entry of the state.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (Ramp, impl Fn(usize) -> f64)> {
        let components = self.own.iter().flat_map(|&field| &self.of_field[field]);
        (components.filter(|own| own.entry == Entry::Identity)).map(|own| {
            (self.fields.ramp(own.field), |entry| {
                self.fields.at(own.field, entry)
            })
        })
    }
}
