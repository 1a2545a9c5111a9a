//! From an order and a layout to a scheme: the Magnus expansion and its Zassenhaus splitting.

mod classes;
pub(crate) mod derivation;
pub(crate) mod layout;
mod limits;
pub(crate) mod magnus;
pub(crate) mod nodes;
pub(crate) mod zassenhaus;
