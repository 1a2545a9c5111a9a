//! Seeded random problems with walls, jumps, marginal grids, flux at the boundary and tables. No
//! run may be both outside its tolerance and silent.
//!
//! `cargo bench --bench sweep`, or with `-- FIRST COUNT` for other seeds.

use rayon::prelude::*;
use zassenhaus_benches::arguments;
use zassenhaus_tests::sweep::{KINDS, Outcome, run};

fn main() {
    let numbers: Vec<u64> = arguments()
        .iter()
        .map(|word| word.parse().unwrap())
        .collect();
    let (first, count) = (
        *numbers.first().unwrap_or(&0),
        *numbers.get(1).unwrap_or(&360),
    );
    let outcomes: Vec<_> = (first..first + count).into_par_iter().map(run).collect();

    println!(
        "| Kind | Runs | Warned | Noted | Steps missed | Worst steps | Silent and wrong | Worst silent |"
    );
    println!("| --- | --: | --: | --: | --: | --: | --: | --: |");
    for kind in KINDS {
        let own = || outcomes.iter().filter(|outcome| outcome.kind == kind);
        let count = |test: fn(&Outcome) -> bool| own().filter(|outcome| test(outcome)).count();
        let worst = |error: fn(&Outcome) -> f64| own().map(error).fold(0.0, f64::max);
        println!(
            "| {kind} | {} | {} | {} | {} | {:.2} | {} | {:.2} |",
            own().count(),
            count(|o| !o.solution.warnings().is_empty()),
            count(|o| o.solution.warnings().is_empty() && !o.is_silent()),
            count(|o| o.stepping > 1.0),
            worst(|o| o.stepping),
            count(|o| o.total > 1.0),
            worst(|o| o.total),
        );
    }
    for (seed, outcome) in (first..)
        .zip(&outcomes)
        .filter(|(_, o)| o.stepping > 1.0 || o.total > 1.0)
    {
        let Outcome {
            stepping,
            total,
            description,
            solution,
            ..
        } = outcome;
        println!(
            "seed {seed}, {}: {stepping:.2} and {total:.2} times the tolerance; {description}",
            solution.scheme()
        );
    }
    assert!(
        outcomes
            .iter()
            .all(|outcome| !outcome.is_silent() || outcome.stepping.max(outcome.total) <= 1.0)
    );
}
