//! Problems from text, in a line.

use zassenhaus_runtime::{Expr, Grid, Problem, Scope};

/// A scope that knows every axis.
pub fn scope() -> Scope {
    let mut scope = Scope::new();
    scope.define("y", Expr::y()).unwrap();
    scope.define("z", Expr::z()).unwrap();
    scope
}

/// Reads an expression.
pub fn expr(text: &str) -> Expr {
    scope().parse(text).unwrap()
}

/// A grid from the min, max and points of each axis.
pub fn grid(axes: &[(f64, f64, usize)]) -> Grid {
    let line = Grid::new(axes[0].0, axes[0].1, axes[0].2).unwrap();
    (axes[1..].iter()).fold(line, |grid, axis| {
        grid.with_axis(axis.0, axis.1, axis.2).unwrap()
    })
}

/// A problem with ε and the mass 1. Semicolons separate the rows of a matrix and the levels of a
/// state, and bars the entries of a row.
pub fn problem(potential: &str, initial: &str, axes: &[(f64, f64, usize)], end: f64) -> Problem {
    problem_in(&scope(), [potential, initial], axes, end)
}

/// As [`problem`], with the names of `scope`.
pub fn problem_in(
    scope: &Scope,
    [potential, initial]: [&str; 2],
    axes: &[(f64, f64, usize)],
    end: f64,
) -> Problem {
    let expr = |text| scope.parse(text).unwrap();
    let rows = potential
        .split(';')
        .map(|row| row.split('|').map(expr).collect());
    let problem = Problem::coupled(grid(axes), rows.collect(), Vec::new(), end).with_mass(1.0);
    problem
        .with_initial_formulas(initial.split(';').map(expr).collect())
        .unwrap()
}
