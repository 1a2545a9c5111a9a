//! Schemes whose potential stages are flows in time, for levels under a carrier.

use std::f64::consts::PI;

use zassenhaus::runtime::{Checkpoint, Error, Interpolation, Outside, Table};
use zassenhaus::{Absorber, Complex64, Expr, Objective, Problem, Solver, schemes};
use zassenhaus_tests::build::{expr, problem, problem_in, scope};
use zassenhaus_tests::dense;
use zassenhaus_tests::work::fixed;

use crate::files::read;

const LINE: [(f64, f64, usize); 1] = [(-8.0, 8.0, 40)];

/// A resonant pulse of 100 cycles between two wells, whose dipole depends on position.
fn pulsed_wells(strength: &str) -> String {
    let coupling = format!("{strength}*(1 + 0.1*x)*sin(pi*t/3)^2*cos(200*t)");
    format!("x^2/2 | {coupling}; {coupling} | (x - 0.5)^2/2 + 200")
}

fn pulsed() -> Problem {
    problem(&pulsed_wells("1"), "exp(-x^2/2); 0", &LINE, 3.0)
}

fn sampled(problem: &Problem, tolerance: f64) -> Vec<Complex64> {
    let solver = Solver::new(problem)
        .scheme(schemes::S10)
        .tolerance(tolerance);
    solver.run().unwrap().into_state()
}

#[test]
fn a_detuned_pulse_shifts_a_level_by_its_counter_rotating_part_too() {
    let (g, omega, end) = (0.01, 0.5, 4000.0);
    let pulse = format!("{g}*sin(pi*t/{end})^2*cos({omega}*t)");
    let atom = problem(
        &format!("0 | {pulse}; {pulse} | 1"),
        "1; 0",
        &[(0.0, 1.0, 4)],
        end,
    );
    // Second order in the field. The second term is the shift of Bloch and Siegert.
    let shift = |gap: f64| g * g / 4.0 * (3.0 * end / 8.0) / gap;
    let phase = fixed(&atom, schemes::S6_FLOWS, 1).state()[0].arg();
    assert!(
        (phase - shift(1.0 - omega) - shift(1.0 + omega)).abs() < 1e-4,
        "{phase}"
    );
    assert!(shift(1.0 + omega) > 0.02);
}

#[test]
fn a_strong_rabi_pulse_is_taken_in_one_step() {
    let pulse = "sin(pi*t/50)^2*cos(t)";
    let atom = problem(
        &format!("0 | {pulse}; {pulse} | 1"),
        "1; 0",
        &[(0.0, 100.0, 4)],
        50.0,
    );
    let element = |row, column, _, t: f64| match (row, column) {
        (0, 1) => ((PI * t / 50.0).sin().powi(2) * t.cos()).into(),
        _ => (row as f64).into(),
    };
    let (exact, run) = (
        dense::solve(&atom, element, 40_000),
        fixed(&atom, schemes::S6_FLOWS, 1),
    );
    assert!(run.distance_from(&exact.state) < 1e-9);
    // The rotating-wave approximation would give sin²(area/2).
    assert!((run.state()[4].norm_sqr() - 12.5_f64.sin().powi(2)).abs() > 1e-2);
}

#[test]
fn flows_keep_the_order_of_their_splitting() {
    let coupling = "(1 + 0.3*x)*cos(3*t)";
    let potential = format!("x^2/2 | {coupling}; {coupling} | (x - 1)^2/2 + 2");
    let wells = problem(&potential, "exp(-x^2/2); 0", &LINE, 2.0);
    let exact = sampled(&wells, 1e-12);
    for (scheme, order) in [(schemes::S6_FLOWS, 4.0), (schemes::S10_FLOWS, 6.0)] {
        let [coarse, fine] =
            [8, 16].map(|steps| fixed(&wells, scheme, steps).distance_from(&exact));
        let found = (coarse / fine).log2();
        assert!((found - order).abs() < 0.5, "{}: {found}", scheme.name());
    }
}

#[test]
fn every_kind_of_term_agrees_with_a_dense_solution() {
    // A chirp with a complex dipole, a second colour, a static coupling, a driven level, and decays.
    let chirp = "0.8*(1 + 0.1*x)*sin(pi*t/2)^2";
    let potential = format!(
        "x^2/2 | {chirp}*exp(i*(30*t + t^2 + 0.2*x)) | 0.5*exp(-x^2);
         {chirp}*exp(-i*(30*t + t^2 + 0.2*x)) | (x - 0.5)^2/2 + 31 + 0.5*x*sin(20*t) | 2*cos(17*t);
         0.5*exp(-x^2) | 2*cos(17*t) | x^2/3 + 48"
    );
    let decays = ["0", "0.1", "0.05*x^2"].map(expr);
    let ladder = problem(&potential, "exp(-x^2/2); 0; 0", &LINE, 2.0)
        .with_absorber(Absorber::on_levels(decays));
    let element = |row, column, x: f64, t: f64| match (row, column) {
        (0, 0) => (x * x / 2.0).into(),
        (0, 1) => Complex64::from_polar(
            0.8 * (1.0 + 0.1 * x) * (PI * t / 2.0).sin().powi(2),
            30.0 * t + t * t + 0.2 * x,
        ),
        (0, 2) => (0.5 * (-x * x).exp()).into(),
        (1, 1) => Complex64::new(
            (x - 0.5).powi(2) / 2.0 + 31.0 + 0.5 * x * (20.0 * t).sin(),
            -0.1,
        ),
        (1, 2) => (2.0 * (17.0 * t).cos()).into(),
        _ => Complex64::new(x * x / 3.0 + 48.0, -0.05 * x * x),
    };
    let exact = dense::solve(&ladder, element, 8000);
    for scheme in [schemes::S6_FLOWS, schemes::S10_FLOWS, &schemes::S10] {
        for tolerance in [1e-3, 1e-6] {
            let run = Solver::new(&ladder)
                .scheme(scheme)
                .tolerance(tolerance)
                .run()
                .unwrap();
            assert!(
                run.distance_from(&exact.state) < tolerance,
                "{}",
                scheme.name()
            );
            for (level, loss) in run.absorbed_by_level().iter().zip(&exact.losses) {
                assert!(
                    (level[0][0] + level[0][1] - loss).abs() < tolerance,
                    "{}",
                    scheme.name()
                );
            }
        }
    }
}

#[test]
fn eight_levels_more_axes_a_table_and_backward_time_keep_the_tolerance() {
    let entry = |row: usize, column: usize| match row.abs_diff(column) {
        0 => format!("(x - {row}/8)^2/2 + 100*{row}"),
        1 => "3*sin(pi*t)^2*cos(100*t)".into(),
        _ => "0".into(),
    };
    let rows = (0..8).map(|row| Vec::from_iter((0..8).map(|column| entry(row, column))).join("|"));
    let ladder = problem(
        &Vec::from_iter(rows).join(";"),
        "exp(-x^2/2); 0; 0; 0; 0; 0; 0; 0",
        &LINE,
        1.0,
    );

    let in_space = pulsed_wells("(1 + 0.1*y*z)").replace("x^2/2", "(x^2 + y^2 + z^2)/2");
    let cube = problem(
        &in_space,
        "exp(-(x^2 + y^2 + z^2)/2); 0",
        &[(-5.0, 5.0, 16); 3],
        0.5,
    );

    let (mut scope, times) = (
        scope(),
        Vec::from_iter((0..=600).map(|n| 0.005 * f64::from(n))),
    );
    let values = times
        .iter()
        .map(|t| (-8.0 * (t - 1.0).powi(2)).exp() * (100.0 * t).cos());
    let table = Table::new(
        times.clone(),
        values.collect(),
        Interpolation::Cubic,
        Outside::Error,
    );
    scope.define_table("pulse", table.unwrap()).unwrap();
    let formulas = [
        "x^2/2 | 2*pulse(t); 2*pulse(t) | (x - 0.5)^2/2 + 100",
        "exp(-x^2/2); 0",
    ];
    let tabulated = problem_in(&scope, formulas, &LINE, 3.0);

    let backwards = problem(&pulsed_wells("1"), "exp(-x^2/2); 0", &LINE, 0.0).with_start(3.0);
    for (n, case) in [ladder, cube, tabulated, backwards].iter().enumerate() {
        let run = Solver::new(case).tolerance(1e-4).run().unwrap();
        assert!(
            run.scheme().ends_with("flows"),
            "case {n}: {}",
            run.scheme()
        );
        assert!(run.distance_from(&sampled(case, 1e-6)) < 1e-4, "case {n}");
    }
}

#[test]
fn steps_span_many_cycles_and_the_time_between_pulses_costs_what_a_static_potential_does() {
    let ffts = |problem: &Problem, scheme| {
        Solver::new(problem)
            .scheme(scheme)
            .tolerance(1e-3)
            .run()
            .unwrap()
            .ffts()
    };
    let molecule = read("pump-probe", &[]);
    assert!(10 * ffts(&molecule, schemes::S6_FLOWS) < ffts(&molecule, &schemes::S10));

    let pulse = "exp(-(t - 1)^2/0.1)*cos(200*t)";
    let wells = |pulse: &str, initial, end| {
        let potential = format!("x^2/2 | {pulse}; {pulse} | (x - 0.5)^2/2 + 200");
        problem(&potential, initial, &LINE, end)
    };
    let [short, long] =
        [3.0, 200.0].map(|end| ffts(&wells(pulse, "exp(-x^2/2); 0", end), schemes::S6_FLOWS));
    let still = ffts(
        &wells("0", "exp(-x^2/2); 0.3*exp(-x^2/2)", 200.0),
        &schemes::S6,
    );
    assert!(long < 3 * short + still * 3 / 2, "{short}, {long}, {still}");
}

#[test]
fn a_short_pulse_in_a_long_run_gets_steps_of_its_own() {
    for centre in [0.7, 2.9, 4.1, 8.3] {
        let pulse = format!("30*exp(-((t - {centre})/0.02)^2)*cos(2000*t)");
        let potential = format!("x^2/2 | {pulse}; {pulse} | (x - 0.5)^2/2 + 2000");
        let wells = problem(&potential, "exp(-x^2/2); 0", &LINE, 10.0);
        let run = Solver::new(&wells)
            .scheme(schemes::S6_FLOWS)
            .tolerance(1e-3)
            .run()
            .unwrap();
        assert!(run.distance_from(&sampled(&wells, 1e-5)) < 1e-3, "{centre}");
    }
}

#[test]
fn rows_and_checkpoints_leave_the_result_as_it_is_and_no_step_allocates() {
    let wells = pulsed().with_absorber(Absorber::on_levels(["0", "0.2"].map(expr)));
    let solver = Solver::new(&wells).tolerance(1e-5);
    let unbroken = solver.run().unwrap();
    let mut run = solver.clone().output_times([1.234]).start().unwrap();
    let row = loop {
        run.advance().unwrap();
        if let Some(frame) = run.next_output() {
            break frame.state().to_vec();
        }
    };
    let shorter = problem(&pulsed_wells("1"), "exp(-x^2/2); 0", &LINE, 1.234);
    let shorter = Solver::new(&shorter.with_absorber(Absorber::on_levels(["0", "0.2"].map(expr))))
        .tolerance(1e-7)
        .run();
    assert!(shorter.unwrap().distance_from(&row) < 1e-5);

    let checkpoint = Checkpoint::from_bytes(&run.checkpoint().to_bytes()).unwrap();
    let resumed = solver.resume(&checkpoint).unwrap().finish().unwrap();
    assert!(resumed.state() == unbroken.state());
    assert_eq!(resumed.absorbed_by_level(), unbroken.absorbed_by_level());

    let unitary = pulsed();
    let mut run = Solver::new(&unitary)
        .scheme(schemes::S6_FLOWS)
        .steps(20)
        .start()
        .unwrap();
    let counted =
        allocation_counter::measure(|| (0..3).for_each(|_| assert!(run.advance().unwrap())));
    assert_eq!(counted.count_total, 0);
}

fn with_strength(strength: f64) -> Problem {
    let mut scope = scope();
    scope.define("g", Expr::parameter("g", strength)).unwrap();
    let wells = problem_in(&scope, [&pulsed_wells("g"), "exp(-x^2/2); 0"], &LINE, 1.5);
    wells.with_absorber(Absorber::on_levels([
        expr("0"),
        0.2 * Expr::parameter("g", strength),
    ]))
}

#[test]
fn a_gradient_through_flows_agrees_with_differences() {
    let excited = |strength| {
        sampled(&with_strength(strength), 1e-9)[40..]
            .iter()
            .map(|u| 0.4 * u.norm_sqr())
            .sum::<f64>()
    };
    let (slope, wells) = (
        (excited(1.001) - excited(0.999)) / 0.002,
        with_strength(1.0),
    );
    let solver = Solver::new(&wells).scheme(schemes::S6_FLOWS);
    for solver in [solver.clone().tolerance(1e-5), solver.steps(20)] {
        let gradient = solver
            .gradient(Objective::expectation_on_level(1.0.into(), 1), &["g"])
            .unwrap();
        let found = gradient.by("g").unwrap()[0];
        assert!((found - slope).abs() < 2e-4, "{found}, not {slope}");
    }
}

#[test]
fn a_gate_has_the_fidelity_and_the_slope_of_its_closed_form() {
    // With no gap, the pulse is exp(−i·area·σₓ), and the target is that for an area of π/2.
    let (mut scope, area) = (scope(), 1.2_f64);
    scope.define("area", Expr::parameter("area", area)).unwrap();
    let pulse = "2*area*sin(pi*t)^2";
    let qubit = problem_in(
        &scope,
        [&format!("0 | {pulse}; {pulse} | 0"), "1; 0"],
        &[(0.0, 1.0, 4)],
        1.0,
    );
    let on = |level: usize, value| {
        Vec::from_iter((0..8).map(|n| {
            if n / 4 == level {
                value
            } else {
                Complex64::ZERO
            }
        }))
    };
    let (initial, targets) = (
        [0, 1].map(|level| on(level, Complex64::ONE)),
        [1, 0].map(|level| on(level, -Complex64::I)),
    );
    let solver = Solver::new(&qubit).tolerance(1e-8);
    let gradient = solver
        .joint_gradient(&initial, Objective::gate(targets.to_vec()), &["area"])
        .unwrap();
    assert!((gradient.value() - area.sin().powi(2)).abs() < 1e-7);
    assert!((gradient.by("area").unwrap()[0] - (2.0 * area).sin()).abs() < 1e-6);
    assert!((gradient.solutions()[1].state()[4] - area.cos()).norm() < 1e-7);
    assert!(gradient.error_estimate().unwrap() < 1e-8);

    let refusal =
        solver.joint_gradient(&initial, Objective::gate(targets[..1].to_vec()), &["area"]);
    assert!(refusal.unwrap_err().to_string().contains("2 states"));
}

#[test]
fn what_flows_cannot_take_is_refused_or_sampled() {
    let travelling = problem(
        "x^2/2 | exp(-(x - sin(40*t))^2); exp(-(x - sin(40*t))^2) | 40",
        "exp(-x^2/2); 0",
        &LINE,
        1.0,
    );
    let scalar = problem("x^2/2 + x*sin(40*t)", "exp(-x^2/2)", &LINE, 1.0);
    for unfit in [&travelling, &scalar] {
        let refusal = Solver::new(unfit).scheme(schemes::S6_FLOWS).run();
        assert!(matches!(refusal, Err(Error::UnsuitableScheme { .. })));
    }
    assert_eq!(
        Solver::new(&travelling)
            .tolerance(1e-4)
            .run()
            .unwrap()
            .scheme(),
        "s10"
    );

    let pole = problem(
        "0 | sqrt(1 - t)*cos(40*t); sqrt(1 - t)*cos(40*t) | 40",
        "exp(-x^2/2); 0",
        &LINE,
        2.0,
    );
    assert!(Solver::new(&pole).scheme(schemes::S6_FLOWS).run().is_err());
}
