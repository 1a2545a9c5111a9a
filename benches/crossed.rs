//! Seeded random problems that cross levels, carriers, absorbers, axes, tables, units, backward time
//! and tolerances, against an independent integrator. At most 1 run in 200 may miss its tolerance,
//! and none by more than a factor of 2.
//!
//! `cargo bench --bench crossed`, or with `-- [tuning|held-out] FIRST COUNT`. Tune nothing on the
//! held-out set. `target/tmp/crossed` keeps the references, and a problem file for each miss.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;
use zassenhaus_benches::arguments;
use zassenhaus_tests::crossed::{Outcome, Set};

fn main() {
    let words = arguments();
    let (name, set, numbers) = match words.first().map(String::as_str) {
        Some("held-out") => ("held-out", Set::HeldOut, &words[1..]),
        Some("tuning") => ("tuning", Set::Tuning, &words[1..]),
        _ => ("tuning", Set::Tuning, &words[..]),
    };
    let number = |index: usize, default: u64| {
        (numbers.get(index)).map_or(default, |word| {
            word.parse().expect("[tuning|held-out] FIRST COUNT")
        })
    };
    let (first, count) = (number(0, 0), number(1, 1200));
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("crossed");
    let references = directory.join("references");
    let outcomes: Vec<_> = (first..first + count)
        .into_par_iter()
        .map(|seed| set.draw(seed).judge(Some(&references)))
        .collect();

    print_header("Family");
    for family in set.families() {
        print_row(family, outcomes.iter().filter(|run| run.family == family));
    }
    print_row("All", outcomes.iter());
    println!();
    print_header("Feature");
    let features: BTreeSet<_> = outcomes.iter().flat_map(|run| &run.features).collect();
    for feature in features {
        print_row(
            feature,
            outcomes.iter().filter(|run| run.features.contains(feature)),
        );
    }
    let reference_seconds: f64 = outcomes.iter().map(|run| run.reference_seconds).sum();
    println!("\nThe references took {reference_seconds:.1} s.");

    let misses: Vec<_> = outcomes.iter().filter(|run| run.excess() > 1.0).collect();
    for miss in &misses {
        let folder = directory.join(format!("{name}-{}", miss.seed));
        miss.statement.write(&folder).unwrap();
        println!("\n{miss}# Written to {}", folder.display());
    }
    assert!(
        200 * misses.len() <= outcomes.len(),
        "{} of {count} runs miss their tolerance",
        misses.len()
    );
    assert!(
        misses.iter().all(|miss| miss.excess() <= 2.0),
        "a run misses its tolerance by more than a factor of 2"
    );
}

fn print_header(group: &str) {
    println!(
        "| {group} | Runs | Misses | Worst error/tolerance | Median estimate/error | FFTs | Seconds |"
    );
    println!("| --- | --: | --: | --: | --: | --: | --: |");
}

fn print_row<'a>(group: &str, outcomes: impl Iterator<Item = &'a Outcome>) {
    let outcomes: Vec<_> = outcomes.collect();
    let excesses = || outcomes.iter().map(|outcome| outcome.excess());
    let solved = || (outcomes.iter()).filter_map(|o| Some((o.run.as_ref().ok()?, o.error)));
    let mut cautions: Vec<_> = solved()
        .filter_map(|(solution, error)| Some(solution.error_estimate()? / error))
        .collect();
    cautions.sort_by(f64::total_cmp);
    println!(
        "| {group} | {} | {} | {:.2} | {:.1} | {} | {:.1} |",
        outcomes.len(),
        excesses().filter(|&excess| excess > 1.0).count(),
        excesses().fold(0.0, f64::max),
        cautions.get(cautions.len() / 2).unwrap_or(&f64::NAN),
        solved().map(|(solution, _)| solution.ffts()).sum::<u64>(),
        outcomes.iter().map(|o| o.solver_seconds).sum::<f64>(),
    );
}
