//! Reading users' files however they were saved, and writing results that other tools open.

#[cfg(feature = "cli")]
pub(crate) mod atomic;
pub(crate) mod columns;
#[cfg(feature = "cli")]
pub(crate) mod csv;
pub(crate) mod npy;
pub(crate) mod text;

#[cfg(test)]
pub(crate) fn seeded_cases() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
