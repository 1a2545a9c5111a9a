//! What a tolerance delivers and what it costs, with the scheme left to the solver.
//!
//! Each cell is the error and its estimate over the tolerance, then the FFTs over those of the best
//! fixed number of steps of the same scheme. `cargo bench --bench tolerance`

use zassenhaus_runtime::{Solver, schemes};
use zassenhaus_tests::problems::ALL;
use zassenhaus_tests::reference;
use zassenhaus_tests::work::fewest_steps;

const TOLERANCES: [f64; 4] = [1e-3, 1e-5, 1e-8, 1e-10];

fn main() {
    let headings = TOLERANCES.map(|tolerance| format!("{tolerance:e}"));
    println!(
        "| Problem | {} |\n| --- |{}",
        headings.join(" | "),
        " --- |".repeat(headings.len())
    );
    let mut figures = Vec::new();
    for case in ALL {
        let (problem, exact) = (case.problem(), reference::exact(&case));
        let cells = TOLERANCES.map(|tolerance| {
            let run = Solver::new(&problem).tolerance(tolerance).run().unwrap();
            let best = schemes::named(run.scheme())
                .and_then(|scheme| fewest_steps(&problem, scheme, &exact, tolerance, 1 << 14));
            let work = best.map_or(f64::NAN, |best| run.ffts() as f64 / best.ffts() as f64);
            let (error, estimate) = (
                run.distance_from(&exact) / tolerance,
                run.error_estimate().unwrap() / tolerance,
            );
            figures.push([error, estimate / error, work]);
            format!("{error:.2}, {estimate:.2}, {work:.1}× {}", run.scheme())
        });
        println!("| {} | {} |", case.name, cells.join(" | "));
    }
    let median = |column: usize| {
        let mut values: Vec<f64> = figures.iter().map(|row| row[column]).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2].midpoint(values[(values.len() - 1) / 2])
    };
    let misses = figures.iter().filter(|row| row[0] > 1.0).count();
    println!(
        "\n{misses} misses. In the median, the estimate is {:.1} times the error, and the work {:.2} times the best.",
        median(1),
        median(2)
    );
}
