//! Time to a given accuracy, each scheme at its own best number of steps and with set-up included.
//!
//! `cargo bench --bench speed`

use zassenhaus_benches::race;
use zassenhaus_runtime::{Complex64, Problem, Solver, schemes};
use zassenhaus_tests::problems::*;
use zassenhaus_tests::reference;
use zassenhaus_tests::work::{fewest_steps, fixed};

const DERIVED: [&str; 7] = [
    "mz6", "mz8", "lobatto4", "lobatto6", "lobatto8", "gauss8", "gauss10",
];
const CLASSICAL: [&str; 5] = ["strang", "srkn6b", "srkn11b", "srkn14a", "a19"];
const MOST_STEPS: u64 = 8192;

fn main() {
    let targets = [
        (CHIRPED_LASER, 1e-8),
        (MODULATED_LATTICE, 1e-10),
        (MOVING_WELL, 1e-8),
        (SHAKEN_WELL, 1e-8),
        (MORSE, 1e-8),
        (SOFT_COULOMB, 1e-8),
        (STATIC_WELL, 1e-8),
    ];
    for (case, target) in targets {
        println!("\n## {} to {target:e}\n", case.name);
        let (problem, exact) = (case.problem(), reference::exact(&case));
        best_fixed_steps(case.name, &problem, &exact, target);
        automatic_choice(&problem, target);
    }
}

fn best_fixed_steps(case: &str, problem: &Problem, exact: &[Complex64], target: f64) {
    let best = |name: &&str| {
        // On the shaken well, one run of gauss10 takes a quarter of a minute.
        let scheme =
            schemes::named(name).filter(|_| *name != "gauss10" || case != SHAKEN_WELL.name)?;
        Some((
            scheme,
            fewest_steps(problem, scheme, exact, target, MOST_STEPS)?,
        ))
    };
    let runs: Vec<_> = DERIVED.iter().chain(&CLASSICAL).filter_map(best).collect();
    let seconds = race(&runs, |(scheme, run)| fixed(problem, *scheme, run.steps()));

    println!("| Scheme | Steps | FFTs | Error | ms |\n| --- | --: | --: | --: | --: |");
    for ((_, run), seconds) in runs.iter().zip(&seconds) {
        let (error, milliseconds) = (run.distance_from(exact), 1e3 * seconds);
        println!(
            "| {} | {} | {} | {error:.1e} | {milliseconds:.2} |",
            run.scheme(),
            run.steps(),
            run.ffts()
        );
    }
    let fastest = |names: &[&str]| {
        let times = runs
            .iter()
            .zip(&seconds)
            .filter(|(run, _)| names.contains(&run.1.scheme()));
        times.fold(f64::INFINITY, |least, (_, &seconds)| least.min(seconds))
    };
    println!(
        "\nFastest classical / fastest derived: {:.2}",
        fastest(&CLASSICAL) / fastest(&DERIVED)
    );
}

/// Under a tolerance, against every scheme that is ever the fastest.
fn automatic_choice(problem: &Problem, target: f64) {
    let solver = Solver::new(problem).tolerance(target);
    let named = [
        "lobatto6", "lobatto8", "gauss8", "srkn11b", "srkn14a", "a19",
    ]
    .map(|name| solver.clone().scheme(schemes::named(name).unwrap()));
    let solvers = [std::slice::from_ref(&solver), &named[..]].concat();
    let seconds = race(&solvers, |solver| solver.run().unwrap());
    let best = seconds[1..].iter().fold(f64::INFINITY, |a, &b| a.min(b));
    println!(
        "Under --tolerance, the automatic choice ({}, {:.2} ms) / the fastest scheme: {:.2}",
        solver.run().unwrap().scheme(),
        1e3 * seconds[0],
        seconds[0] / best
    );
}
