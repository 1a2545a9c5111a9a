//! Two and three axes.

use rayon::prelude::*;
use zassenhaus::runtime::{Absorber, Checkpoint, Error, Observable, Warning};
use zassenhaus::{Problem, Solver, schemes};
use zassenhaus_tests::build::{expr, problem};
use zassenhaus_tests::reference;

/// Potentials that couple the axes. Only the first separates in time.
const DRIVEN: &str =
    "(x^2 + y^2)/2 + 0.3*cos(x + y/2)*(1 + sin(2*t)) + 0.2*x*sin(y) + y*cos(3*t)/2";
const MOVING: &str = "(x^2 + y^2)/2 + 0.4*sin(x/2 + 0.7*y*cos(t)) + 0.1*x*y";

fn plane(potential: &str) -> Problem {
    problem(
        potential,
        "exp(-((x - 0.5)^2 + 1.2*y^2)/2 + 0.3*i*y)",
        &[(-8.5, 8.5, 48), (-7.5, 7.5, 45)],
        1.0,
    )
    .with_masses([1.0, 1.5])
}

fn observe_orders(problem: &Problem, highest: u32) {
    let exact = reference::solve(problem, 16, |t| problem.potential_at(t));
    let chosen: Vec<_> = schemes::all()
        .filter(|scheme| scheme.order() <= highest)
        .collect();
    chosen.into_par_iter().for_each(|scheme| {
        let steps = if scheme.order() < 8 { 4 } else { 3 };
        let runs =
            [steps, 2 * steps].map(|steps| Solver::new(problem).scheme(scheme).steps(steps).run());
        if ["lobatto8", "gauss8"].contains(&scheme.name()) {
            return assert!(matches!(runs[0], Err(Error::UnsuitableScheme { .. })));
        }
        let [coarse, fine] = runs.map(|run| run.unwrap().distance_from(&exact));
        assert!(
            (coarse / fine).log2() > f64::from(scheme.order()) - 0.6 || fine < 3e-11,
            "{}: {coarse:e}, {fine:e}",
            scheme.name()
        );
    });
}

#[test]
fn each_order_shows_in_a_plane() {
    observe_orders(&plane(DRIVEN), 8);
    observe_orders(&plane(MOVING), 8);
    observe_orders(
        &plane(DRIVEN).with_absorber(Absorber::new(expr("0.2*(1 - cos(x/2 - y/3))"))),
        6,
    );
}

#[test]
fn a_laser_ramp_acts_along_every_axis_whether_or_not_phases_recur() {
    const LASER: &str = "(x^2 + y^2)/2 + 0.3*cos(x + y/2) + (0.4*x - y/2 + 3)*cos(3*t) + y*t/4";
    observe_orders(&plane(LASER), 8);
    let absorber = Absorber::new(expr("0.2*(1 - cos(x/2 - y/3))"));
    observe_orders(&plane(LASER).with_absorber(absorber), 6);

    // With nothing but a ramp, the momentum changes by the force's integral.
    let axes = [(-7.0, 8.0, 36), (-8.0, 7.0, 40), (-7.5, 7.5, 35)];
    for well in ["", "+ 1e-12*cos(x*y)"] {
        let ramp = format!("(x - 2*y + 3*z + 5)*t {well}");
        let free = problem(&ramp, "exp(-(x^2 + y^2 + z^2)/2)", &axes, 0.5);
        let solver = Solver::new(&free).scheme(schemes::Srkn6b).steps(3);
        let mut run = solver.start().unwrap();
        while run.advance().unwrap() {}
        for (momentum, slope) in run.frame().momenta().iter().zip([1.0, -2.0, 3.0]) {
            assert!((momentum + slope / 8.0).abs() < 1e-9, "{momentum}");
        }
    }
}

#[test]
fn each_order_shows_in_space() {
    let potential = "(x^2 + y^2 + z^2)/2 + 0.3*sin(x/2 + 0.4*y*cos(t) - z/3) + 0.1*y*z";
    let axes = [(-6.8, 6.8, 30), (-6.8, 6.8, 32), (-6.5, 6.5, 30)];
    observe_orders(
        &problem(potential, "exp(-(x^2 + y^2 + 1.1*z^2)/2)", &axes, 1.0)
            .with_masses([1.0, 0.9, 1.2]),
        6,
    );
}

#[test]
fn a_tolerance_is_met_and_each_axis_moves_with_its_own_mass() {
    let problem = problem(
        "(x^2 + y^2)/2",
        "exp(-(x - 1)^2/2 - (y + 1)^2)",
        &[(-9.0, 9.0, 48), (-7.0, 7.0, 54)],
        2.0,
    )
    .with_masses([1.0, 4.0]);
    let observables = [
        Observable::expectation(expr("x*y")),
        Observable::acceleration(1),
    ];
    let mut run = Solver::new(&problem)
        .observe(observables)
        .output_times([1.3])
        .start()
        .unwrap();
    while run.advance().unwrap() {}
    let (frame, x, y) = (run.next_output().unwrap(), 1.3_f64.cos(), -0.65_f64.cos());
    let found = [frame.positions(), frame.momenta(), frame.observables()].concat();
    let exact = [x, y, -1.3_f64.sin(), 2.0 * 0.65_f64.sin(), x * y, -y / 4.0];
    assert!(
        found.iter().zip(exact).all(|(a, b)| (a - b).abs() < 2e-8),
        "{found:?}"
    );

    let density = problem.momentum_density(frame.state()).unwrap();
    let mean = density
        .iter()
        .zip(problem.momenta(1).iter().cycle())
        .map(|(d, p)| d * p)
        .sum::<f64>()
        / density.iter().sum::<f64>();
    assert!((mean - exact[3]).abs() < 2e-8);
}

#[test]
fn a_warning_names_its_axis_and_an_absorber_its_side() {
    let leaving = problem(
        "x^2/2",
        "exp(-(x^2 + y^2)/2 - 4*i*y)",
        &[(-8.0, 8.0, 40), (-16.0, 16.0, 128)],
        9.0,
    );
    let solution = Solver::new(&leaving).run().unwrap();
    assert!(
        matches!(
            solution.warnings(),
            [Warning::PacketAtBoundary { axis: 1, .. }]
        ),
        "{:?}",
        solution.warnings()
    );
    let absorbing = leaving.with_absorber(Absorber::new(expr("0.3*max(abs(y) - 8, 0)^2")));
    let solution = Solver::new(&absorbing).tolerance(1e-4).run().unwrap();
    assert!(solution.absorbed()[1][0] > 0.999 && solution.absorbed()[0] == [0.0; 2]);
}

#[test]
fn threads_and_checkpoints_change_no_bit() {
    let axes = [(-8.0, 8.0, 144), (-8.0, 8.0, 128)];
    let scalar = problem(DRIVEN, "exp(-(x^2 + y^2)/2)", &axes, 1.0);
    let coupled = problem(
        "x^2/2 | y*cos(t); y*cos(t) | y^2/2",
        "exp(-(x^2 + y^2)/2); 0",
        &axes,
        1.0,
    )
    .with_absorber(Absorber::layer(3.0));
    for solver in [
        Solver::new(&scalar).scheme(schemes::Mz4).steps(4),
        Solver::new(&coupled).tolerance(1e-5),
    ] {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let unbroken = pool.install(|| solver.run().unwrap());
        let mut run = solver.start().unwrap();
        assert!(run.advance().unwrap() && run.advance().unwrap());
        let checkpoint = Checkpoint::from_bytes(&run.checkpoint().to_bytes()).unwrap();
        let resumed = solver.resume(&checkpoint).unwrap().finish().unwrap();
        assert!(resumed.state() == unbroken.state() && resumed.absorbed() == unbroken.absorbed());
    }
}
