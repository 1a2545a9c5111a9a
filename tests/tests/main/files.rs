//! The problem files in `tests/problems`.

use zassenhaus::{Observable, Problem, ProblemFile, ProblemTree, Solution, Solver};

/// The values of a file, with some replaced as by `--set`.
fn tree(name: &str, overrides: &[(&str, &str)]) -> ProblemTree {
    let path = format!("{}/problems/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    let mut tree = ProblemTree::read(path).unwrap();
    for (name, value) in overrides {
        tree.set(name, value).unwrap();
    }
    tree
}

pub(crate) fn read(name: &str, overrides: &[(&str, &str)]) -> Problem {
    (ProblemFile::evaluate(&tree(name, overrides)).unwrap()).into_problem()
}

/// Without an initial state.
pub(crate) fn equation(name: &str, overrides: &[(&str, &str)]) -> Problem {
    (ProblemFile::evaluate_equation(&tree(name, overrides)).unwrap()).into_problem()
}

/// The final values of the `observables`, with the solution.
pub(crate) fn observed(
    solver: Solver<'_>,
    observables: impl IntoIterator<Item = Observable>,
) -> (Vec<f64>, Solution) {
    let mut run = solver.observe(observables).start().unwrap();
    while run.advance().unwrap() {}
    (run.frame().observables().to_vec(), run.finish().unwrap())
}
