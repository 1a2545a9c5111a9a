//! The equation with `V − iW`, and what its absorber takes.

use std::f64::consts::PI;

use zassenhaus::runtime::{Absorber, Error, Observable, Warning};
use zassenhaus::{Complex64, Problem, Solver, schemes};
use zassenhaus_tests::build::{expr, problem};
use zassenhaus_tests::problems::CHIRPED_LASER;
use zassenhaus_tests::reference::{self, distance};

#[test]
fn an_eckart_barrier_transmits_as_its_closed_form_says() {
    let problem = problem(
        "2*sech(x)^2",
        "exp(-(x + 20)^2/32 + 2*i*x)",
        &[(-70.0, 70.0, 640)],
        90.0,
    );
    let solution = Solver::new(&problem.with_absorber(Absorber::layer(25.0)))
        .run()
        .unwrap();
    let weight = |k: f64| (-16.0 * (k - 2.0).powi(2)).exp();
    let transmission =
        |k: f64| 1.0 / (1.0 + ((0.5 * PI * 15.0_f64.sqrt()).cosh() / (PI * k).sinh()).powi(2));
    let waves = || (1..400).map(|n| 0.01 * f64::from(n));
    let exact = waves().map(|k| weight(k) * transmission(k)).sum::<f64>()
        / waves().map(weight).sum::<f64>();
    let [[reflected, transmitted]] = solution.absorbed() else {
        panic!("one axis has two sides")
    };
    assert!(
        (transmitted - exact).abs() < 1e-6 && (reflected + exact - 1.0).abs() < 1e-6,
        "{transmitted} against {exact}"
    );
    assert_eq!(solution.warnings(), []);
}

fn damped() -> (Problem, Vec<Complex64>) {
    let problem = problem(
        "x^2/2 + 0.3*cos(x)*sin(2*t)",
        "exp(-(x - 1)^2/2)",
        &[(-10.0, 10.0, 80)],
        2.0,
    );
    let problem = problem.with_absorber(Absorber::new(expr("0.5 - 0.5*cos(x/2)")));
    let exact = reference::solve_coupled(&problem, 60, |[x, ..], t| {
        vec![Complex64::new(
            x * x / 2.0 + 0.3 * x.cos() * (2.0 * t).sin(),
            0.5 * (x / 2.0).cos() - 0.5,
        )]
    });
    (problem, exact)
}

#[test]
fn every_scheme_keeps_its_order_and_accounts_for_what_is_lost() {
    let (problem, exact) = damped();
    let squares = |u: &[Complex64]| u.iter().map(Complex64::norm_sqr).sum::<f64>();
    for scheme in schemes::all().filter(|scheme| scheme.order() <= 8) {
        let steps = if scheme.order() < 8 { 12 } else { 5 };
        let [coarse, fine] = [steps, 2 * steps].map(|steps| {
            Solver::new(&problem)
                .scheme(scheme)
                .steps(steps)
                .run()
                .unwrap()
        });
        let errors = [&coarse, &fine].map(|run| run.distance_from(&exact));
        assert!(
            (errors[0] / errors[1]).log2() > f64::from(scheme.order()) - 0.7 || errors[1] < 1e-11,
            "{}: {errors:?}",
            scheme.name()
        );
        let total = squares(fine.state()) / squares(problem.initial())
            + fine.absorbed()[0].iter().sum::<f64>();
        assert!((total - 1.0).abs() < 1e-9, "{}: {total}", scheme.name());
    }
}

#[test]
fn the_tolerance_holds_with_a_kink_in_the_absorber_and_at_every_output() {
    let on = |end| {
        problem(
            "-1/sqrt(x^2 + 2) + 0.2*x*sin(t)",
            "exp(-x^2/2 + 2*i*x)",
            &[(-20.0, 20.0, 160)],
            end,
        )
        .with_absorber(Absorber::new(expr("0.1*max(abs(x) - 10, 0)^2")))
    };
    let exact = |end| reference::solve(&on(end), 500, |t| on(end).potential_at(t));
    let (problem, exact) = (on(9.0), [exact(6.3), exact(9.0)]);
    for tolerance in [1e-4, 1e-7] {
        let mut run = Solver::new(&problem)
            .tolerance(tolerance)
            .output_times([6.3, 9.0])
            .start()
            .unwrap();
        // Outputs that are asked for late must not need a step back.
        while run.advance().unwrap() {}
        for exact in &exact {
            let frame = run.next_output().unwrap();
            assert!(distance(frame.state(), exact) * frame.norm() / PI.powf(0.25) < tolerance);
        }
    }
}

#[test]
fn a_fast_pulse_stays_cheap() {
    let plain = CHIRPED_LASER.problem();
    let ffts = |problem: &Problem| Solver::new(problem).run().unwrap().ffts();
    for absorber in [
        Absorber::layer(0.7),
        Absorber::new(expr("5*max(abs(x) - 4.3, 0)^2")),
    ] {
        assert!(ffts(&plain.clone().with_absorber(absorber)) < 2 * ffts(&plain));
    }
}

#[test]
fn decay_within_a_well_is_not_taken_for_reflection() {
    let well = problem("x^2/2", "exp(-(x - 2)^2/2)", &[(-10.0, 10.0, 96)], 10.0);
    let decaying = well.with_absorber(Absorber::new(expr("0.02*x^2")));
    let solution = Solver::new(&decaying).run().unwrap();
    assert!(solution.absorbed()[0][0] > 0.1 && solution.tolerance() == Some(1e-8));
    assert_eq!(solution.warnings(), []);
}

#[test]
fn a_layer_that_reflects_loosens_the_default_tolerance() {
    let open = problem("0", "exp(-x^2/2 + i*x)", &[(-20.0, 20.0, 128)], 20.0);
    let solution = Solver::new(&open.with_absorber(Absorber::layer(8.0)))
        .run()
        .unwrap();
    assert_eq!(solution.tolerance(), Some(1e-3));
    assert!(
        solution.notes()[0]
            .to_string()
            .contains("layer in x returns")
    );
}

#[test]
fn a_poor_absorber_is_reported_with_about_what_it_returns() {
    for (w, is_reflecting) in [
        ("50*step(abs(x) - 20)", true),
        ("0.002*max(abs(x) - 20, 0)^2", false),
    ] {
        let problem = problem("0", "exp(-x^2/18 + 3*i*x)", &[(-30.0, 30.0, 512)], 17.0)
            .with_absorber(Absorber::new(expr(w)));
        let solution = Solver::new(&problem).tolerance(1e-3).run().unwrap();
        let left = 1.0 - solution.absorbed()[0].iter().sum::<f64>();
        let found = solution
            .warnings()
            .iter()
            .find_map(|warning| match *warning {
                Warning::AbsorberReturns {
                    reflected, leaked, ..
                } => Some(if is_reflecting { reflected } else { leaked }),
                _ => None,
            });
        assert!(
            found.is_some_and(|found| (0.5..2.0).contains(&(found / left))),
            "{w}: {found:?} against {left}"
        );
    }
}

#[test]
fn an_atom_in_a_laser_survives_as_it_does_in_a_huge_box() {
    let end = 16.0 * PI / 0.057;
    let potential = format!("-1/sqrt(x^2 + 2) + x*0.0534*sin(pi*t/{end})^2*sin(0.057*t)");
    let problem = problem(&potential, "0", &[(-120.0, 120.0, 512)], end)
        .with_absorber(Absorber::layer(50.0))
        .with_eigenstate(0)
        .unwrap();
    let mut run = Solver::new(&problem)
        .tolerance(1e-4)
        .observe([Observable::population(problem.initial().to_vec())])
        .start()
        .unwrap();
    while run.advance().unwrap() {}
    assert!((run.frame().observables()[0] - 0.785705).abs() < 2e-4);
}

#[test]
fn an_absorber_that_would_amplify_is_refused() {
    let error = |absorber, end| {
        Solver::new(&problem("0", "exp(-x^2)", &[(-8.0, 8.0, 64)], end).with_absorber(absorber))
            .run()
            .unwrap_err()
    };
    assert!(matches!(
        error(Absorber::new(expr("x")), 1.0),
        Error::NegativeAbsorber { .. }
    ));
    for (absorber, end, cause) in [
        (Absorber::layer(2.0), -1.0, "backwards"),
        (Absorber::layer(9.0), 1.0, "width"),
        (Absorber::new(expr("i*x^2")), 1.0, "complex"),
        (Absorber::new(expr("t")), 1.0, "time"),
    ] {
        assert!(error(absorber, end).to_string().contains(cause));
    }
}

#[test]
fn waves_that_are_counted_at_the_wrong_end_are_reported_at_their_size() {
    let free = problem("0", "exp(-x^2/36 + 2.5*i*x)", &[(-60.0, 60.0, 512)], 50.0);
    let weak = free.with_absorber(Absorber::new(expr("0.0015*max(abs(x) - 40, 0)^2")));
    let solution = Solver::new(&weak).tolerance(1e-5).run().unwrap();
    let miscounted = solution.absorbed()[0][0];
    let [Warning::YieldsMixed { crossed, .. }] = solution.warnings() else {
        panic!("{:?}", solution.warnings());
    };
    assert!(
        (0.5..2.0).contains(&(crossed / miscounted)),
        "{crossed}, {miscounted}"
    );
}

#[test]
fn steps_that_let_an_absorber_amplify_are_an_error() {
    let shaken = problem("380*x*cos(6*t)", "exp(-x^2/8)", &[(-24.0, 24.0, 2048)], 2.0);
    let shaken = shaken.with_absorber(Absorber::layer(8.0));
    let error = Solver::new(&shaken).steps(16).run().unwrap_err();
    assert!(matches!(error, Error::Unstable { .. }), "{error}");
}

#[test]
fn a_default_run_foresees_what_its_layer_will_lose_and_no_more() {
    let run = |initial: &str| {
        let well = problem("-1/sqrt(x^2 + 2)", initial, &[(-60.0, 60.0, 384)], 150.0);
        let well = well.with_absorber(Absorber::layer(10.0));
        let solver = Solver::new(&well);
        let rough = solver.clone().tolerance(1e-3).run().unwrap();
        (solver.run().unwrap(), rough.ffts())
    };
    let (spreading, least) = run("exp(-x^2)");
    assert_eq!(spreading.tolerance(), Some(1e-3));
    assert!(spreading.ffts() < 2 * least);
    let (bound, _) = run("(1 + sqrt(x^2 + 2))*exp(-sqrt(x^2 + 2))");
    assert_eq!(bound.tolerance(), Some(1e-8));
}
