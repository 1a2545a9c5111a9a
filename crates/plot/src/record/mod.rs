//! The densities that a run gathers for its plots, in bounded memory and in a form that a
//! checkpoint can hold.

mod density_map;
mod projection;
mod stills;
mod stored;

pub use density_map::DensityMap;
pub(super) use projection::Projection;
pub use stills::Stills;
pub(super) use stills::{Still, View};
