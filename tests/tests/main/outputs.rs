//! States and observables at the times asked for.

use zassenhaus::runtime::Warning;
use zassenhaus::{Solver, schemes};
use zassenhaus_tests::build::problem;
use zassenhaus_tests::problems::{Case, STATIC_WELL};

/// A coherent state with `⟨x⟩ = cos(t/2)`, in an oscillator of mass 4.
const OSCILLATOR: Case = Case {
    epsilon: 0.1,
    mass: 4.0,
    potential: "x^2/2",
    initial: "3*exp(-10*(x - 1)^2)",
    x: (-3.0, 3.0),
    time: (0.0, 5.0),
    ..STATIC_WELL
};

#[test]
fn observables_follow_the_classical_oscillator_and_leave_the_run_alone() {
    let problem = OSCILLATOR.problem();
    let times: Vec<f64> = (0..=137)
        .map(|j| 5.0 * f64::from(j) / 137.0)
        .chain([1e-9])
        .collect();
    for scheme in ["gauss8", "srkn11b"] {
        let solver = Solver::new(&problem).scheme(schemes::named(scheme).unwrap());
        for solver in [solver.clone().steps(30), solver.tolerance(1e-9)] {
            let mut run = solver.clone().output_times(times.clone()).start().unwrap();
            let mut seen = 0;
            while run.advance().unwrap() {
                while let Some(frame) = run.next_output() {
                    let angle = frame.time() / 2.0;
                    assert!((frame.position() - angle.cos()).abs() < 1e-9);
                    assert!((frame.momentum() + 2.0 * angle.sin()).abs() < 1e-9);
                    assert!((frame.energy() - 0.525).abs() < 1e-9);
                    assert!(
                        (frame.norm() - 3.0 * (std::f64::consts::PI / 20.0).powf(0.25)).abs()
                            < 1e-12
                    );
                    seen += 1;
                }
            }
            assert_eq!(seen, times.len());
            assert!(run.finish().unwrap().state() == solver.run().unwrap().state());
        }
    }
}

#[test]
fn a_time_outside_the_run_is_refused() {
    let error = Solver::new(&OSCILLATOR.problem())
        .output_times([6.0])
        .run()
        .unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("an output time is 6.0"));
}

#[test]
fn the_motion_is_sampled_through_a_short_burst() {
    let burst = "x^2/2 + 1000*x*cos(1000*t)*exp(-((t - 13)/0.05)^2)";
    let problem = problem(burst, "exp(-x^2/2)", &[(-10.0, 10.0, 128)], 50.0);
    let mut run = Solver::new(&problem).sample_motion().start().unwrap();
    let mut momenta = Vec::new();
    while run.advance().unwrap() {
        while let Some(frame) = run.next_output() {
            momenta.extend(((frame.time() - 13.0).abs() < 0.05).then(|| frame.momentum()));
        }
    }
    let signs = momenta.windows(2).filter(|pair| pair[0] * pair[1] < 0.0);
    assert!((31..=32).contains(&signs.count()));
    assert!(momenta.iter().any(|momentum| momentum.abs() > 0.95));
}

#[test]
fn samples_that_can_no_longer_follow_the_motion_say_so() {
    let problem = problem(
        "x^2/2",
        "exp(-(x - 1)^2/2)",
        &[(-10.0, 10.0, 1024)],
        20_000.0,
    );
    let solver = Solver::new(&problem).tolerance(1e-6).sample_motion();
    let mut run = solver.start().unwrap();
    while run.advance().unwrap() {
        while run.next_output().is_some() {}
    }
    let notes = run.notes();
    assert!(
        matches!(notes[..], [Warning::MotionUnresolved { interval, .. }] if interval < 0.6),
        "{notes:?}"
    );
}
