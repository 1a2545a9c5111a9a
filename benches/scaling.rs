//! How a step compares with its bare FFTs, and how time and memory grow with points and steps.
//!
//! `cargo bench --bench scaling`

use std::cell::RefCell;
use std::time::Instant;

use rustfft::FftPlanner;
use zassenhaus_benches::{arguments, in_a_child, race, report_to_parent};
use zassenhaus_runtime::schemes::{self, Gauss8};
use zassenhaus_runtime::{Complex64, Solver};
use zassenhaus_tests::problems::{ALL, CHIRPED_LASER, Case, MODULATED_LATTICE, MOVING_WELL};
use zassenhaus_tests::work::fixed;

/// About what the benchmark problems need for their target accuracies.
const STEPS: u64 = 40;

fn main() {
    if let [_, name, scheme, points, steps] = &arguments()[..] {
        let case = ALL.into_iter().find(|case| case.name == name).unwrap();
        let problem = Case {
            points: points.parse().unwrap(),
            ..case
        }
        .problem();
        return report_to_parent(|| {
            fixed(
                &problem,
                schemes::named(scheme).unwrap(),
                steps.parse().unwrap(),
            )
        });
    }

    println!(
        "| gauss8 on | Points | FFTs a step | µs a step | Step / its bare FFTs |\n| --- | --: | --: | --: | --: |"
    );
    for case in [CHIRPED_LASER, MODULATED_LATTICE] {
        for points in [2048, 65_536] {
            against_bare_ffts(Case { points, ..case });
        }
    }

    println!(
        "\n| Problem | Scheme | Points | Steps | Threads | Seconds | Peak MB |\n| --- | --- | --: | --: | --: | --: | --: |"
    );
    let large = 1 << 20;
    for (case, scheme, points, steps, threads) in [
        (MODULATED_LATTICE, "gauss8", 4096, 100, 1),
        (MODULATED_LATTICE, "gauss8", 40_960, 100, 1),
        (MODULATED_LATTICE, "gauss8", 409_600, 100, 1),
        (MODULATED_LATTICE, "gauss8", 4096, 1000, 1),
        (MODULATED_LATTICE, "gauss8", 4096, 10_000, 1),
        (CHIRPED_LASER, "gauss8", large, STEPS, 1),
        (CHIRPED_LASER, "gauss8", large, STEPS, 2),
        (MODULATED_LATTICE, "gauss8", large, STEPS, 2),
        (MODULATED_LATTICE, "a19", large, 10, 2),
        (MOVING_WELL, "lobatto6", large, STEPS, 2),
    ] {
        let words = [case.name, scheme, &points.to_string(), &steps.to_string()];
        let (seconds, megabytes) = in_a_child(&words, threads);
        println!(
            "| {} | {threads} | {seconds:.3} | {megabytes:.0} |",
            words.join(" | ")
        );
    }
}

/// The bare FFTs are rustfft's own, on one thread and on one array that stays in cache.
fn against_bare_ffts(case: Case) {
    let problem = case.problem();
    let solver = Solver::new(&problem).scheme(Gauss8).steps(STEPS);
    let ffts = solver.run().unwrap().ffts();
    let fft = FftPlanner::new().plan_fft_forward(case.points);
    let arrays = RefCell::new(
        [case.points, fft.get_inplace_scratch_len()].map(|n| vec![Complex64::ZERO; n]),
    );

    // Set-up is left out, so the steps keep their own clock.
    let stepping = RefCell::new(f64::INFINITY);
    let seconds = race(&[true, false], |&is_bare| {
        if is_bare {
            let [values, scratch] = &mut *arrays.borrow_mut();
            return (0..ffts).for_each(|_| fft.process_with_scratch(values, scratch));
        }
        let mut run = solver.start().unwrap();
        let start = Instant::now();
        while run.advance().unwrap() {}
        stepping.replace_with(|least| least.min(start.elapsed().as_secs_f64()));
    });
    let (stepping, steps) = (stepping.into_inner(), STEPS as f64);
    println!(
        "| {} | {} | {:.1} | {:.0} | {:.2} |",
        case.name,
        case.points,
        ffts as f64 / steps,
        1e6 * stepping / steps,
        stepping / seconds[0]
    );
}
