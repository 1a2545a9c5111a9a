//! A resumed run is the unbroken run.

use zassenhaus::runtime::Checkpoint;
use zassenhaus::{Solver, schemes};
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
