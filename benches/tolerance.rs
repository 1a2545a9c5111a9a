//! What a tolerance delivers and what it costs, with the scheme left to the solver.
//!
//! Each cell is the error over the tolerance, then the FFTs over those of the best fixed number of
//! steps of the same scheme. `cargo bench --bench tolerance`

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
    for case in ALL {
        let (problem, exact) = (case.problem(), reference::exact(&case));
        let cells = TOLERANCES.map(|tolerance| {
            let run = Solver::new(&problem).tolerance(tolerance).run().unwrap();
            let scheme = schemes::named(run.scheme()).unwrap();
            let best = fewest_steps(&problem, scheme, &exact, tolerance, 1 << 14);
            let work = best.map_or(f64::NAN, |best| run.ffts() as f64 / best.ffts() as f64);
            format!(
                "{:.2}, {work:.1}× {}",
                run.distance_from(&exact) / tolerance,
                run.scheme()
            )
        });
        println!("| {} | {} |", case.name, cells.join(" | "));
    }
}
