//! Looks at a run without changing it: frames, observables, and the times at which to take them.

mod frame;
mod momentum;
mod motion;
mod observable;
mod observer;
mod spectrum;

pub use frame::Frame;
pub(crate) use frame::Measurements;
pub(crate) use motion::MotionSampler;
pub use observable::Observable;
pub(crate) use observer::Observer;
pub use spectrum::{Spectrum, Window};
