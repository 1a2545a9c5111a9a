//! Levels under a carrier: schemes with flows, against `s10`, which samples the potential.
//!
//! `cargo bench --bench carriers`, or with `-- NAME …`. Each scheme gets the least work that reaches
//! a true error of 1e-5, first in equal steps and then under the loosest tolerance that does.

use zassenhaus::{Complex64, Problem, ProblemFile, Solution, Solver, Stepper, schemes};
use zassenhaus_benches::{arguments, race};
use zassenhaus_tests::work::{fewest_steps, fixed};

const TARGET: f64 = 1e-5;

const PROBLEMS: [(&str, &str); 3] = [
    ("pump-probe", "../tests/problems"),
    ("three-levels", "../tests/problems"),
    ("pump-probe-2d", "problems"),
];

type Scheme = &'static dyn Stepper;

fn controlled(problem: &Problem, scheme: Scheme, tolerance: f64) -> Solution {
    Solver::new(problem)
        .scheme(scheme)
        .tolerance(tolerance)
        .run()
        .unwrap()
}

/// To within a factor of 2.
fn loosest_tolerance(problem: &Problem, scheme: Scheme, exact: &[Complex64]) -> Option<Solution> {
    let tolerances = (0..8)
        .rev()
        .map(|doublings| TARGET * f64::from(1 << doublings));
    let mut runs = tolerances.map(|tolerance| controlled(problem, scheme, tolerance));
    runs.find(|run| run.distance_from(exact) <= TARGET)
}

fn main() {
    let names = arguments();
    let contestants: [Scheme; 3] = [&schemes::S10, schemes::S6_FLOWS, schemes::S10_FLOWS];
    println!("| Problem | Steps | Scheme | Error | FFTs | ms | Fewer FFTs | Less time |");
    println!("| --- | --- | --- | --: | --: | --: | --: | --: |");
    let is_chosen = |own: &(&str, &str)| names.is_empty() || names.iter().any(|name| name == own.0);
    for (name, folder) in PROBLEMS.into_iter().filter(is_chosen) {
        let path = format!("{}/{folder}/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let problem = &ProblemFile::read(path).unwrap().into_problem();
        let exact = controlled(problem, &schemes::S10, 0.02 * TARGET).into_state();
        let equal =
            contestants.map(|scheme| fewest_steps(problem, scheme, &exact, TARGET, 1 << 15));
        let adaptive = contestants.map(|scheme| loosest_tolerance(problem, scheme, &exact));
        for (steps, runs) in [("equal", equal), ("controlled", adaptive)] {
            let runs = Vec::from_iter(contestants.into_iter().zip(runs.map(Option::unwrap)));
            let seconds = race(&runs, |(scheme, run)| match run.tolerance() {
                Some(tolerance) => controlled(problem, *scheme, tolerance),
                None => fixed(problem, *scheme, run.steps()),
            });
            for ((_, run), own) in runs.iter().zip(&seconds) {
                println!(
                    "| {name} | {steps} | {} | {:.0e} | {} | {:.1} | {:.1} | {:.1} |",
                    run.scheme(),
                    run.distance_from(&exact),
                    run.ffts(),
                    1e3 * own,
                    runs[0].1.ffts() as f64 / run.ffts() as f64,
                    seconds[0] / own,
                );
            }
        }
    }
}
