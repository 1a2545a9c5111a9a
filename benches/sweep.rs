//! Seeded random problems with walls, jumps, marginal grids, flux at the boundary and tables. A
//! run without a warning may err by no more than its tolerance plus what its notes state.
//!
//! `cargo bench --bench sweep`, or with `-- FIRST COUNT` for other seeds.

use rayon::prelude::*;
use zassenhaus_benches::arguments;
use zassenhaus_tests::sweep::{KINDS, Outcome, run, stated_error};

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
        "| Kind | Runs | Warned | Noted | Steps missed | Worst steps | Silent and wrong | Worst silent | Noted and wrong | Worst noted |"
    );
    println!("| --- | --: | --: | --: | --: | --: | --: | --: | --: | --: |");
    for kind in KINDS {
        let own = || outcomes.iter().filter(|outcome| outcome.kind == kind);
        let count = |test: fn(&Outcome) -> bool| own().filter(|outcome| test(outcome)).count();
        let worst = |error: fn(&Outcome) -> f64| own().map(error).fold(0.0, f64::max);
        println!(
            "| {kind} | {} | {} | {} | {} | {:.2} | {} | {:.2} | {} | {:.2} |",
            own().count(),
            count(|o| !o.solution.warnings().is_empty()),
            count(|o| o.solution.warnings().is_empty() && !o.is_silent()),
            count(|o| o.stepping > 1.0),
            worst(|o| o.stepping),
            count(|o| o.is_silent() && o.misleads()),
            worst(|o| o.total.filter(|_| o.is_silent()).unwrap_or(0.0)),
            count(|o| !o.is_silent() && o.misleads()),
            worst(|o| o.total.filter(|_| !o.is_silent()).unwrap_or(0.0)),
        );
    }
    for (seed, outcome) in (first..)
        .zip(&outcomes)
        .filter(|(_, o)| o.stepping > 1.0 || o.misleads())
    {
        let solution = &outcome.solution;
        println!(
            "seed {seed}, {}, {}: the steps err by {:.2} times the tolerance; {}",
            outcome.kind,
            solution.scheme(),
            outcome.stepping,
            outcome.description
        );
        if let Some(total) = outcome.total {
            let stated = stated_error(solution);
            println!("  The whole error is {total:.2} times the tolerance plus {stated:.1e}.");
        }
        for remark in solution.warnings().iter().chain(solution.notes()) {
            println!("  {remark}");
        }
    }
    assert!(!outcomes.iter().any(Outcome::misleads));
}
