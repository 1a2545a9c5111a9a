//! Reading users' files however they were saved, and writing results that other tools open.
//!
//! This crate is a part of `zassenhaus`, and promises nothing to other users.

#![allow(
    missing_docs,
    reason = "its items are public only to reach the crates above"
)]

#[cfg(feature = "write")]
pub mod atomic;
pub mod columns;
#[cfg(feature = "write")]
pub mod csv;
pub mod npy;
pub mod text;

#[cfg(test)]
pub(crate) fn seeded_cases() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
