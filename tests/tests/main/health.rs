//! A run that may be wrong says so.

use zassenhaus::runtime::{Error, Warning};
use zassenhaus::schemes::{Gauss8, Mz6, Srkn6b};
use zassenhaus::{Solver, Stepper};
use zassenhaus_tests::build::problem;
use zassenhaus_tests::problems::{CHIRPED_LASER, Case, ROUGH_WELL, STATIC_WELL};
use zassenhaus_tests::work::fixed;

fn warnings(case: Case, scheme: &'static dyn Stepper, steps: u64) -> Vec<Warning> {
    fixed(&case.problem(), scheme, steps).warnings().to_vec()
}

#[test]
fn a_coarse_grid_is_reported_with_a_size_that_cures_it() {
    let found = warnings(
        Case {
            points: 900,
            ..CHIRPED_LASER
        },
        &Gauss8,
        50,
    );
    let [
        Warning::SpectrumAtEdge {
            suggested_points, ..
        },
        ..,
    ] = found[..]
    else {
        panic!("{found:?}");
    };
    assert_eq!(
        warnings(
            Case {
                points: suggested_points,
                ..CHIRPED_LASER
            },
            &Gauss8,
            50
        ),
        []
    );
}

#[test]
fn a_packet_that_leaves_is_reported_but_a_periodic_state_is_not() {
    let leaving = Case {
        potential: "0",
        initial: "exp(-x^2 + 5*i*x)",
        ..STATIC_WELL
    };
    assert!(matches!(
        warnings(leaving, &Gauss8, 40)[..],
        [Warning::PacketAtBoundary { .. }]
    ));
    let bloch = Case {
        potential: "cos(pi*x/5)",
        initial: "exp(i*pi*x)",
        ..STATIC_WELL
    };
    assert_eq!(warnings(bloch, &Gauss8, 200), []);
}

#[test]
fn a_kink_is_reported_only_for_schemes_that_differentiate() {
    assert!(matches!(
        warnings(ROUGH_WELL, &Gauss8, 100)[..],
        [Warning::Kink { needed: 12, .. }, ..]
    ));
    assert_eq!(warnings(ROUGH_WELL, &Srkn6b, 100), []);
}

#[test]
fn too_few_lanczos_iterations_are_reported() {
    let problem = CHIRPED_LASER.problem();
    let solution = Solver::new(&problem)
        .scheme(Mz6)
        .steps(60)
        .lanczos_iterations([2])
        .run()
        .unwrap();
    let is_lanczos = |warning: &Warning| matches!(warning, Warning::LanczosUnconverged { .. });
    assert!(solution.warnings().iter().any(is_lanczos));
}

#[test]
fn an_integral_that_cannot_be_resolved_is_reported() {
    let wild = Case {
        potential: "x^2/2 + x*sin(1/(t - 0.5001)^2)",
        time: (0.0, 1.0),
        ..STATIC_WELL
    };
    let found = warnings(wild, &zassenhaus::schemes::Mz2, 9);
    assert!(
        matches!(found[..], [Warning::QuadratureUnconverged { .. }]),
        "{found:?}"
    );
}

#[test]
fn a_pole_in_time_is_reported_but_a_mild_singularity_is_not() {
    let found = |potential| {
        warnings(
            Case {
                potential,
                time: (0.0, 2.0),
                ..STATIC_WELL
            },
            &Gauss8,
            100,
        )
    };
    let is_quadrature =
        |warning: &Warning| matches!(warning, Warning::QuadratureUnconverged { .. });
    assert!(
        found("x^2/2 + 0.01*x/abs(t - 0.777)")
            .iter()
            .any(is_quadrature)
    );
    assert_eq!(found("x^2/2 + 0.01*x*sqrt(abs(t - 0.777))"), []);
}

#[test]
fn a_step_that_time_cannot_resolve_is_refused() {
    let problem = Case {
        time: (1e16, 1e16 + 2.0),
        ..STATIC_WELL
    }
    .problem();
    assert!(
        Solver::new(&problem)
            .steps(100)
            .run()
            .unwrap_err()
            .is_bad_input()
    );
    assert!(matches!(
        Solver::new(&problem).run(),
        Err(Error::StepCollapsed { .. })
    ));
}

#[test]
fn a_potential_that_is_not_finite_stops_the_run_and_says_where_and_when() {
    for (potential, where_, when) in [
        ("1/x", 0.0, 0.0),
        ("x*sqrt(3 - t)", -10.0, 3.0),
        ("sqrt(x + 13 - t)", -10.0, 3.0),
    ] {
        let problem = Case {
            potential,
            ..STATIC_WELL
        }
        .problem();
        for scheme in [&Gauss8 as &dyn Stepper, &Srkn6b] {
            let solver = Solver::new(&problem).scheme(scheme);
            let error = solver.steps(101).run().unwrap_err();
            let Error::NonFinitePotential { x, t, .. } = error else {
                panic!("{potential}: {error}");
            };
            assert!(
                x == where_ && (t - when).abs() < 0.1,
                "{potential}: {error}"
            );
        }
    }
}

#[test]
fn bad_settings_are_refused_by_name() {
    for (case, name) in [
        (
            Case {
                epsilon: 0.0,
                ..STATIC_WELL
            },
            "epsilon",
        ),
        (
            Case {
                mass: -1.0,
                ..STATIC_WELL
            },
            "mass",
        ),
        (
            Case {
                time: (0.0, f64::NAN),
                ..STATIC_WELL
            },
            "end time",
        ),
        (
            Case {
                initial: "0",
                ..STATIC_WELL
            },
            "norm of the initial state",
        ),
        (
            Case {
                potential: "i*x",
                ..STATIC_WELL
            },
            "complex",
        ),
    ] {
        let error = Solver::new(&case.problem()).run().unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains(name),
            "{error}"
        );
    }
    let error = Solver::new(&STATIC_WELL.problem())
        .tolerance(1e-17)
        .run()
        .unwrap_err();
    assert!(error.to_string().contains("round-off"), "{error}");
}

#[test]
fn a_packet_that_one_stage_takes_across_a_limit_is_reported() {
    let kick = "-45*x*exp(-((t - 0.25)/0.002)^2)/(0.002*sqrt(pi))";
    let line = (-16.0, 16.0, 256);
    let sideways = kick.replace("45*x", "45*y");
    for (kicked, along) in [
        (problem(kick, "exp(-x^2/2)", &[line], 0.27), 0),
        (
            problem(
                &sideways,
                "exp(-(x^2 + y^2)/2)",
                &[(-8.0, 8.0, 48), line],
                0.27,
            ),
            1,
        ),
    ] {
        let solution = Solver::new(&kicked).run().unwrap();
        let found = solution.warnings();
        assert!(
            matches!(found, [Warning::SpectrumAtEdge { axis, .. }] if *axis == along),
            "{found:?}"
        );
    }

    let bullet = problem(
        "1e-3*x",
        "exp(-8*x^2 + 100*i*x)",
        &[(-16.0, 16.0, 1536)],
        0.3,
    );
    let found = fixed(&bullet, &Gauss8, 1).warnings().to_vec();
    assert!(!found.is_empty());
}
