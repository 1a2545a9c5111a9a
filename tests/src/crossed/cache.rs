//! Reference states on disk, so that a second sweep pays only for the solver.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use rustfft::num_complex::Complex64;

use super::statement::Statement;

/// The code that turns a statement's numbers into a reference. A change to it voids every state.
const SOURCES: [&str; 6] = [
    include_str!("draft.rs"),
    include_str!("equation.rs"),
    include_str!("formula.rs"),
    include_str!("hamiltonian.rs"),
    include_str!("integrator.rs"),
    include_str!("interpolant.rs"),
];

/// The state that `directory` holds for this statement, or else the one that `solve` gives.
pub(super) fn stored_or(
    directory: &Path,
    statement: &Statement,
    accuracy: f64,
    solve: impl FnOnce() -> Vec<Complex64>,
) -> Vec<Complex64> {
    let mut hasher = DefaultHasher::new();
    (SOURCES, statement.files(), accuracy.to_bits()).hash(&mut hasher);
    let path = directory.join(format!("{:016x}", hasher.finish()));
    if let Ok(bytes) = fs::read(&path) {
        let (numbers, _) = bytes.as_chunks();
        let value = |parts: &[[u8; 8]]| {
            Complex64::new(f64::from_le_bytes(parts[0]), f64::from_le_bytes(parts[1]))
        };
        return numbers.chunks(2).map(value).collect();
    }
    let state = solve();
    let numbers = state.iter().flat_map(|value| [value.re, value.im]);
    // A sweep that is interrupted must leave no half of a state under its final name.
    let partial = path.with_extension(std::process::id().to_string());
    fs::create_dir_all(directory).unwrap();
    fs::write(
        &partial,
        numbers.flat_map(f64::to_le_bytes).collect::<Vec<_>>(),
    )
    .unwrap();
    fs::rename(partial, path).unwrap();
    state
}
