//! The runs whose checkpoints and final states the release stored.

use zassenhaus::runtime::{Interpolation, Outside, Scope, Table};
use zassenhaus::{Complex64, Evaluated, Expr, Grid, Problem, Scheme, Solver, schemes};
use zassenhaus_tests::reference;

const POINTS: usize = 48;
pub(crate) const STEPS: u64 = 24;
/// Round-off, with room for iterations and quadratures that stop at a threshold.
pub(crate) const ROUND_OFF: f64 = 1e-11;

pub(crate) const COMPILED: [&str; 16] = [
    "mz2", "mz4", "mz6", "mz8", "lobatto4", "lobatto6", "lobatto8", "gauss8", "gauss10", "strang",
    "srkn6b", "srkn11b", "srkn14a", "a19", "biks", "cf6-5opt",
];

/// A potential of Rust code, a parsed formula, a table and a signal, which a checkpoint identifies.
pub(crate) fn shaken_well() -> Problem {
    let cubic = Table::new(
        vec![0.0, 1.0, 2.0, 3.0],
        vec![0.0, 0.2, -0.1, 0.1],
        Interpolation::Cubic,
        Outside::Error,
    );
    let mut scope = Scope::new();
    scope.define_table("field", cubic.unwrap()).unwrap();
    let laser = scope.parse("x * field(t)").unwrap();
    let potential = |x: Expr, t: Expr| {
        x.powi(2) / 2.0 + 0.3 * (&x - (2.0 * t).sin()).cos() + &laser + Expr::signal(|t| 0.1 * t)
    };
    let grid = Grid::new(-7.0, 7.0, POINTS).unwrap();
    // Through the crate's own exponential, whose bits are the same on every system.
    let initial = scope.parse("exp(-(x - 0.5)^2 * 0.75)").unwrap();
    let initial = initial.complex_values(&grid.positions()).unwrap();
    Problem::new(grid, potential, initial, 2.5)
        .with_start(0.5)
        .with_epsilon(0.8)
        .with_mass(1.25)
}

pub(crate) fn exact(problem: &Problem) -> Vec<Complex64> {
    reference::solve(problem, 40, |t| problem.potential_at(t))
}

/// Each solver, with the name of its checkpoint.
pub(crate) fn interrupted(problem: &Problem) -> [(&'static str, Solver<'_>); 8] {
    let file = Scheme::parse(include_str!("stored/schemes/chin-chen.txt")).unwrap();
    let file = Evaluated::new(&file).unwrap();
    let solver = || Solver::new(problem);
    [
        ("fixed", solver().scheme(schemes::Gauss8).steps(STEPS)),
        (
            "classical",
            solver()
                .scheme(schemes::Srkn11b)
                .steps(STEPS)
                .output_times([0.6, 2.0]),
        ),
        (
            "overridden",
            solver()
                .scheme(schemes::Mz6)
                .steps(STEPS)
                .nodes(3)
                .lanczos_iterations([5, 2]),
        ),
        ("file-fixed", solver().scheme(file.clone()).steps(STEPS)),
        ("fixed-chosen", solver().steps(STEPS)),
        ("named", solver().scheme(schemes::Lobatto6).tolerance(1e-7)),
        ("chosen", solver()),
        ("file-tolerance", solver().scheme(file).tolerance(1e-6)),
    ]
}

/// States stored one after another, as pairs of little-endian doubles.
pub(crate) fn states(bytes: &[u8]) -> Vec<Vec<Complex64>> {
    let double = |bytes: &[u8]| f64::from_le_bytes(bytes.try_into().unwrap());
    let value = |bytes: &[u8]| Complex64::new(double(&bytes[..8]), double(&bytes[8..]));
    let state = |bytes: &[u8]| bytes.chunks(16).map(value).collect();
    bytes.chunks(16 * POINTS).map(state).collect()
}
