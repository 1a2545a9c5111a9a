//! Reading users' files however they were saved, and writing results that other tools open.

pub(crate) mod atomic;
pub(crate) mod columns;
pub(crate) mod csv;
pub(crate) mod npy;
pub(crate) mod text;

/// Shortens text from a file and escapes its control characters, for quoting in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::new();
    for (count, c) in text.chars().enumerate() {
        match c {
            _ if count == LONGEST => return shown + "…",
            '\t' => shown.push(' '),
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

#[cfg(test)]
pub(crate) fn seeded_cases() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
