//! What a tolerance delivers and what it costs, with the scheme left to the solver.
//!
//! `cargo bench --bench tolerance` takes the test problems, and `-- random` families of random ones.

use rayon::prelude::*;
use zassenhaus_benches::arguments;
use zassenhaus_runtime::{Complex64, Problem, Solver, schemes};
use zassenhaus_tests::work::fewest_steps;
use zassenhaus_tests::{families, problems, reference};

const TOLERANCES: [f64; 4] = [1e-3, 1e-5, 1e-8, 1e-10];
const RANDOM_TOLERANCES: [f64; 4] = [1e-3, 1e-5, 1e-7, 1e-9];
const MEMBERS: u64 = 40;

struct Cell {
    /// Over the tolerance.
    error: f64,
    estimate: f64,
    /// The FFTs over those of the best fixed number of steps of the same scheme.
    work: f64,
    scheme: String,
}

fn measure(problem: &Problem, exact: &[Complex64], tolerance: f64) -> Cell {
    let run = Solver::new(problem).tolerance(tolerance).run().unwrap();
    let best = schemes::named(run.scheme())
        .and_then(|scheme| fewest_steps(problem, scheme, exact, tolerance, 1 << 14));
    Cell {
        error: run.distance_from(exact) / tolerance,
        estimate: run.error_estimate().unwrap() / tolerance,
        work: best.map_or(f64::NAN, |best| run.ffts() as f64 / best.ffts() as f64),
        scheme: run.scheme().into(),
    }
}

fn print_summary(name: &str, cells: &[Cell]) {
    let median = |figure: fn(&Cell) -> f64| {
        let mut values: Vec<f64> = cells.iter().map(figure).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2].midpoint(values[(values.len() - 1) / 2])
    };
    let errors = || cells.iter().map(|cell| cell.error);
    println!(
        "| {name} | {} | {} | {:.2} | {:.1} | {:.2} |",
        cells.len(),
        errors().filter(|&error| error > 1.0).count(),
        errors().fold(0.0, f64::max),
        median(|cell| cell.estimate / cell.error),
        median(|cell| cell.work),
    );
}

fn print_summary_heading() {
    println!("| Problems | Runs | Misses | Worst error | Estimate over error | Work |");
    println!("| --- | --: | --: | --: | --: | --: |");
}

fn test_problems() {
    let headings = TOLERANCES.map(|tolerance| format!("{tolerance:e}"));
    println!("| Problem | {} |", headings.join(" | "));
    println!("| --- |{}", " --- |".repeat(headings.len()));
    let mut all = Vec::new();
    for case in problems::ALL {
        let (problem, exact) = (case.problem(), reference::exact(&case));
        let cells = TOLERANCES.map(|tolerance| measure(&problem, &exact, tolerance));
        let texts = (cells.each_ref()).map(|c| {
            format!(
                "{:.2}, {:.2}, {:.1}× {}",
                c.error, c.estimate, c.work, c.scheme
            )
        });
        println!("| {} | {} |", case.name, texts.join(" | "));
        all.extend(cells);
    }
    println!();
    print_summary_heading();
    print_summary("all", &all);
}

fn random_problems() {
    print_summary_heading();
    let mut all = Vec::new();
    for family in families::ALL {
        let member = |seed| {
            let problem = family.draw(seed);
            // Samples resolve every drive, so they share no blind spot with the integrating schemes.
            let tight = Solver::new(&problem).scheme(schemes::Srkn11b);
            let exact = tight.tolerance(2e-12).run().unwrap();
            RANDOM_TOLERANCES.map(|tolerance| measure(&problem, exact.state(), tolerance))
        };
        let cells: Vec<_> = (0..MEMBERS).into_par_iter().flat_map(member).collect();
        print_summary(family.name, &cells);
        all.extend(cells);
    }
    print_summary("all", &all);
}

fn main() {
    if arguments().iter().any(|word| word == "random") {
        random_problems();
    } else {
        test_problems();
    }
}
