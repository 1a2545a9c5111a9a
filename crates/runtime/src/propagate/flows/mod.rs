//! The time-ordered flow of a matrix potential at each point, which needs no FFT.
//!
//! A splitting whose potential stages are such flows samples no carrier. Its steps need follow only the
//! motion in space, and may span many cycles. No rotating-wave approximation is made.
//!
//! The `matrix` is split into each level's static energy and the terms that couple or drive the levels.
//! A `survey` cuts a stage into pieces of time. Where the drive is off, a piece is one exponential.
//! Elsewhere it takes as many `substeps` of a second splitting as an `error` model asks for.

mod error;
mod flow;
mod matrix;
mod substeps;
mod survey;

pub(super) use flow::PotentialFlow;
