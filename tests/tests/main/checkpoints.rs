//! A resumed run is the unbroken run.

use zassenhaus::runtime::{Checkpoint, Run};
use zassenhaus::{Evaluated, Scheme, Solver, schemes};
use zassenhaus_tests::build::problem;
use zassenhaus_tests::problems::{Case, LATE_START, SHAKEN_WELL, SPLINE_PULSE, STATIC_WELL};

fn checkpoint_after(solver: &Solver, advances: usize) -> Vec<u8> {
    let mut run = solver.start().unwrap();
    for _ in 0..advances {
        assert!(run.advance().unwrap());
    }
    run.checkpoint().to_bytes()
}

#[test]
fn a_resumed_run_ends_in_the_same_bits() {
    let large = Case {
        points: 1 << 15,
        time: (0.0, 0.1),
        ..STATIC_WELL
    };
    let short = Case {
        time: (0.0, 0.3),
        ..SHAKEN_WELL
    };
    for case in [LATE_START, SPLINE_PULSE, STATIC_WELL, short, large] {
        let problem = case.problem();
        for scheme in ["gauss8", "lobatto6", "srkn11b"] {
            let solver = Solver::new(&problem).scheme(schemes::named(scheme).unwrap());
            for solver in [solver.clone().steps(20), solver.tolerance(1e-7)] {
                let checkpoint = Checkpoint::from_bytes(&checkpoint_after(&solver, 2)).unwrap();
                let resumed = Solver::new(&problem)
                    .resume(&checkpoint)
                    .unwrap()
                    .finish()
                    .unwrap();
                let unbroken = solver.run().unwrap();
                assert!(
                    resumed.state() == unbroken.state(),
                    "{scheme} on {}",
                    case.name
                );
                assert_eq!(
                    (resumed.steps(), resumed.ffts()),
                    (unbroken.steps(), unbroken.ffts())
                );
            }
        }
    }
}

#[test]
fn a_checkpoint_from_another_run_is_refused_with_the_difference() {
    let problem = LATE_START.problem();
    let bytes = checkpoint_after(&Solver::new(&problem).scheme(schemes::Mz4).steps(10), 1);
    let checkpoint = Checkpoint::from_bytes(&bytes).unwrap();
    for (case, what) in [
        (
            Case {
                epsilon: 0.21,
                ..LATE_START
            },
            "epsilon",
        ),
        (
            Case {
                points: 256,
                ..LATE_START
            },
            "grid",
        ),
        (
            Case {
                time: (1000.0, 1005.0),
                ..LATE_START
            },
            "span of time",
        ),
        (
            Case {
                potential: "x^2 + 0.1*x^4 + x*sin(6*t)",
                ..LATE_START
            },
            "potential",
        ),
        (
            Case {
                initial: "exp(-(x + 1)^2/0.2)",
                ..LATE_START
            },
            "initial state",
        ),
    ] {
        let message = Solver::new(&case.problem())
            .resume(&checkpoint)
            .unwrap_err()
            .to_string();
        assert!(message.contains(what), "{message}");
    }
    assert!(Solver::new(&problem).steps(11).resume(&checkpoint).is_err());
    assert!(
        Solver::new(&problem)
            .scheme(schemes::Mz6)
            .resume(&checkpoint)
            .is_err()
    );
}

#[test]
fn damage_to_any_part_of_a_checkpoint_is_noticed() {
    let bytes = checkpoint_after(&Solver::new(&LATE_START.problem()).steps(10), 1);
    for index in (0..bytes.len()).step_by(7) {
        let mut altered = bytes.clone();
        altered[index] ^= 1;
        assert!(Checkpoint::from_bytes(&altered).is_err());
        assert!(Checkpoint::from_bytes(&bytes[..index]).is_err());
    }
}

#[test]
fn a_scheme_that_differs_in_any_coefficient_is_refused_even_under_a_compiled_name() {
    let stepper = |step: &str| {
        let text = format!("name = strang\norder = 1\nT = i h eps dx^2\nstep = {step}");
        Evaluated::new(&Scheme::parse(&text).unwrap()).unwrap()
    };
    let problem = LATE_START.problem();
    let solver = |step| Solver::new(&problem).scheme(stepper(step)).steps(10);
    let own = "exp(0.4 T) exp(-i h/eps V(1/2)) exp(0.6 T)";
    let checkpoint = Checkpoint::from_bytes(&checkpoint_after(&solver(own), 1)).unwrap();
    assert!(solver(own).resume(&checkpoint).is_ok());
    for other in [
        solver("exp(0.6 T) exp(-i h/eps V(1/2)) exp(0.4 T)"),
        solver("exp(0.4 T) exp(-i h/eps V(1/3)) exp(0.6 T)"),
        Solver::new(&problem),
    ] {
        assert!(
            other
                .resume(&checkpoint)
                .unwrap_err()
                .to_string()
                .contains("scheme")
        );
    }
}

#[test]
fn an_exact_method_and_its_samples_resume_too() {
    let problem = problem(
        "1e5*step(abs(x) - 1)",
        "exp(-x^2/0.05)",
        &[(-1.2, 1.2, 96)],
        2.0,
    );
    let solver = Solver::new(&problem).sample_motion();
    let samples = |run: &mut Run, advances: usize| {
        let mut samples = Vec::new();
        for _ in 0..advances {
            run.advance().unwrap();
            while let Some(frame) = run.next_output() {
                samples.push((frame.time(), frame.energy()));
            }
        }
        samples
    };
    let mut run = solver.start().unwrap();
    samples(&mut run, 30);
    let checkpoint = Checkpoint::from_bytes(&run.checkpoint().to_bytes()).unwrap();
    assert_eq!(checkpoint.scheme(), "diagonalisation");
    let rest = samples(&mut run, 200);
    assert!(rest.len() > 50 && rest == samples(&mut solver.resume(&checkpoint).unwrap(), 200));
}
