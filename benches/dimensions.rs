//! Time to 1e-8 in two and three dimensions, and the memory of a large grid.
//!
//! `cargo bench --bench dimensions`, or with `-- 2d`, `3d` or `large` for one part.

use std::time::Instant;

use zassenhaus_benches::{arguments, in_a_child, report_to_parent};
use zassenhaus_runtime::{Complex64, Problem, Solver, schemes};
use zassenhaus_tests::build::problem;

const TARGET: f64 = 1e-8;

fn chirped_laser() -> Problem {
    let potential = "x^4/5 - 2*x^2 + y^2*(1 + x^2/8) + (x + y/10) * 10*exp(-10*(t-1)^2) * sin(500*(t-1)^4 + 10)";
    let initial = "exp(-((x + 2.5)^2 + (y - 0.2)^2) / 0.04)";
    problem(
        potential,
        initial,
        &[(-4.5, 4.5, 768), (-1.8, 1.8, 96)],
        2.5,
    )
    .with_epsilon(0.02)
    .with_mass(0.5)
}

fn driven_trap(points: usize, end: f64) -> Problem {
    let potential =
        "(x^2 + y^2 + z^2)/2 + 0.02*(x^2*y^2 + y^2*z^2) + 0.3*cos(x + z) + 0.3*(x + y)*sin(2*t)";
    problem(
        potential,
        "exp(-((x - 1)^2 + y^2 + (z + 0.5)^2)/2)",
        &[(-9.0, 9.0, points); 3],
        end,
    )
}

fn main() {
    let words = arguments();
    if words.first().is_some_and(|word| word == "child") {
        let problem = driven_trap(256, 0.6);
        return report_to_parent(|| Solver::new(&problem).run().unwrap());
    }
    let is_wanted = |part: &str| words.is_empty() || words[0] == part;
    if is_wanted("2d") {
        let guesses = [
            ("lobatto4", 430),
            ("lobatto6", 64),
            ("gradient6", 900),
            ("srkn6b", 1670),
            ("srkn11b", 1180),
        ];
        compare("chirped-laser-2d", &chirped_laser(), &guesses);
    }
    if is_wanted("3d") {
        let guesses = [
            ("gradient6", 10),
            ("gradient8", 6),
            ("lobatto6", 10),
            ("srkn11b", 9),
            ("srkn14a", 8),
            ("a19", 6),
        ];
        compare("driven-trap-3d", &driven_trap(64, 4.0), &guesses);
    }
    if is_wanted("large") {
        println!(
            "\n| driven-trap on 256³ points: threads | Seconds | Peak MB |\n| --: | --: | --: |"
        );
        for threads in [1, 2] {
            let (seconds, megabytes) = in_a_child(&[], threads);
            println!("| {threads} | {seconds:.1} | {megabytes:.0} |");
        }
    }
}

/// The best of up to five times.
fn timed(solver: &Solver) -> f64 {
    let begun = Instant::now();
    let once = |_| {
        let start = Instant::now();
        solver.run().unwrap();
        start.elapsed().as_secs_f64()
    };
    (0..5)
        .take_while(|_| begun.elapsed().as_secs() < 2)
        .map(once)
        .fold(f64::MAX, f64::min)
}

/// Runs are costly here, so the steps follow the scheme's order from a guess, to within 4%.
fn fewest_steps(solver: &Solver, order: u32, exact: &[Complex64], guess: u64) -> u64 {
    let (mut steps, mut too_few, mut enough) = (guess, 0, u64::MAX);
    while enough - too_few > (too_few / 25).max(1) {
        let excess = solver
            .clone()
            .steps(steps)
            .run()
            .unwrap()
            .distance_from(exact)
            / TARGET;
        *if excess > 1.0 {
            &mut too_few
        } else {
            &mut enough
        } = steps;
        let change = excess.powf(1.0 / f64::from(order)).clamp(0.7, 1.5)
            * if excess > 1.0 { 1.01 } else { 0.97 };
        steps = ((steps as f64 * change) as u64)
            .min(enough - 1)
            .max(too_few + 1);
    }
    enough
}

fn compare(name: &str, problem: &Problem, guesses: &[(&str, u64)]) {
    let exact = Solver::new(problem)
        .tolerance(0.02 * TARGET)
        .run()
        .unwrap()
        .into_state();
    println!("\n| {name} | Steps | FFTs | Error | Seconds |\n| --- | --: | --: | --: | --: |");
    let fixed = guesses.iter().map(|&(name, guess)| {
        let scheme = schemes::named(name).unwrap();
        let solver = Solver::new(problem).scheme(scheme);
        let steps = fewest_steps(&solver, scheme.order(), &exact, guess);
        solver.steps(steps)
    });
    let controlled = Solver::new(problem).tolerance(TARGET);
    for solver in fixed.chain([controlled.clone().scheme(schemes::Srkn11b), controlled]) {
        let run = solver.run().unwrap();
        let how = if run.tolerance().is_some() {
            ", under a tolerance"
        } else {
            ""
        };
        println!(
            "| {}{how} | {} | {} | {:.1e} | {:.3} |",
            run.scheme(),
            run.steps(),
            run.ffts(),
            run.distance_from(&exact),
            timed(&solver)
        );
    }
}
