//! Transforms, vector passes and elementary functions. They know nothing of the equation.

pub(crate) mod axial;
pub(crate) mod buffer;
pub(crate) mod coupling;
pub(crate) mod elementary;
pub(crate) mod fft;
pub(crate) mod fingerprint;
pub(crate) mod fourier;
pub(crate) mod marginals;
pub(crate) mod memory;
pub(crate) mod pieces;
pub(crate) mod resample;
pub(crate) mod shape;
pub(crate) mod simd;
pub(crate) mod vector;
