//! Transforms, vector passes and elementary functions. They know nothing of the equation.
//!
//! This crate is a part of `zassenhaus-runtime`, and promises nothing to other users.

#![allow(
    missing_docs,
    reason = "its items are public only to reach the crates above"
)]

pub mod axial;
pub mod buffer;
pub mod coupling;
pub mod driven;
pub mod elementary;
pub mod fft;
pub mod fingerprint;
pub mod fourier;
pub mod marginals;
pub mod memory;
pub mod pieces;
pub mod quantile;
pub mod resample;
pub mod shape;
pub mod simd;
pub mod small_matrix;
pub mod vector;
