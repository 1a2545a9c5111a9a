//! Cubic tables of smooth curves run as their formulas do, and the spline is still what is solved.

use zassenhaus_runtime::schemes::Srkn11b;
use zassenhaus_runtime::{Checkpoint, Interpolation, Outside, Problem, Solver, Table};
use zassenhaus_tests::build::{expr, grid, scope};

const WELL: &str = "-4*exp(-x^2/8)";
const SHAKEN: &str = "f(x) + 0.2*x*sin(300*t)";

/// A curve in `x`, printed to some digits at rows from −12 to 12 that stray by a share of their gap.
fn table(curve: &str, rows: u32, digits: usize, stray: f64) -> Table {
    let abscissa = |k: u32| {
        let offset = stray * ((f64::from(k * k) * 0.618_034).fract() - 0.5);
        24.0 * (f64::from(k) + if k.is_multiple_of(rows) { 0.0 } else { offset }) / f64::from(rows)
            - 12.0
    };
    let abscissae: Vec<f64> = (0..=rows).map(abscissa).collect();
    let values = (expr(curve).complex_values(&abscissae).unwrap().iter())
        .map(|value| format!("{:.*e}", digits - 1, value.re).parse().unwrap())
        .collect();
    Table::new(abscissae, values, Interpolation::Cubic, Outside::Zero).unwrap()
}

fn problem(potential: &str, f: Table, initial: &str, points: usize, end: f64) -> Problem {
    let (mut scope, grid) = (scope(), grid(&[(-12.0, 12.0, points)]));
    scope.define_table("f", f).unwrap();
    let initial = grid.sample(&expr(&format!("pi^(-1/4)*{initial}"))).unwrap();
    Problem::new(grid, scope.parse(potential).unwrap(), initial, end).with_mass(1.0)
}

/// Returns the transforms of a run. Fixed steps take the spline as it is, and so can check it.
#[track_caller]
fn check(problem: &Problem, tolerance: f64, reference_steps: u64) -> u64 {
    let solution = Solver::new(problem).tolerance(tolerance).run().unwrap();
    let reference = Solver::new(problem).scheme(Srkn11b).steps(reference_steps);
    let error = solution.distance_from(reference.run().unwrap().state());
    let (scheme, estimate) = (solution.scheme(), solution.error_estimate());
    assert!(
        error <= tolerance,
        "{scheme} errs by {error:e}, and estimates {estimate:?}"
    );
    solution.ffts()
}

#[track_caller]
fn check_against_formula(tabulated: &str, formula: &str, f: Table, points: usize, steps: u64) {
    let [tabulated, formula] =
        [tabulated, formula].map(|text| problem(text, f.clone(), "exp(-x^2/2)", points, 2.0));
    let ffts = check(&tabulated, 1e-8, steps);
    let least = Solver::new(&formula).tolerance(1e-8).run().unwrap().ffts();
    assert!(ffts <= 3 * least, "{ffts} transforms against {least}");
}

#[test]
fn a_tabulated_well_costs_little_more_than_its_formula() {
    let formula = SHAKEN.replace("f(x)", WELL);
    check_against_formula(SHAKEN, &formula, table(WELL, 256, 12, 0.0), 1024, 3000);
}

#[test]
fn uneven_rows_and_few_digits_do_too() {
    let formula = SHAKEN.replace("f(x)", WELL);
    check_against_formula(SHAKEN, &formula, table(WELL, 256, 12, 0.6), 256, 2000);
    check_against_formula(SHAKEN, &formula, table(WELL, 2000, 9, 0.0), 256, 2000);
}

#[test]
fn a_moving_table_and_a_tabulated_pulse_do_too() {
    let moving = WELL.replace("x^2", "(x - t)^2");
    check_against_formula("f(x - t)", &moving, table(WELL, 400, 12, 0.0), 256, 1000);
    let pulse = table("cos(x/2)", 1000, 12, 0.0);
    let trap = "-4*exp(-x^2/8)*(2 + f(5*t))";
    check_against_formula(
        trap,
        &trap.replace("f(5*t)", "cos(2.5*t)"),
        pulse,
        128,
        2000,
    );
}

#[test]
fn noise_and_roughness_that_matter_are_kept() {
    for (f, tolerance) in [
        (table(WELL, 256, 5, 0.0), 1e-8),
        (table(WELL, 24, 12, 0.0), 1e-7),
        (table("abs(x)", 256, 12, 0.0), 1e-6),
    ] {
        check(
            &problem("f(x) + x*sin(t)", f, "exp(-x^2/2)", 256, 1.0),
            tolerance,
            1000,
        );
    }
}

#[test]
fn a_faint_ripple_that_reflects_the_state_is_kept() {
    let grating = table(&format!("{WELL} + 1e-6*cos(20*x)"), 600, 12, 0.0);
    let packet = "exp(-(x + 3)^2/2 + 10*i*x)";
    check(
        &problem("f(x) + x*t", grating, packet, 512, 0.6),
        1e-8,
        1000,
    );
}

#[test]
fn a_run_with_a_fit_resumes_exactly() {
    let problem = problem(SHAKEN, table(WELL, 256, 12, 0.6), "exp(-x^2/2)", 256, 2.0);
    let mut run = Solver::new(&problem).start().unwrap();
    assert!(run.advance().unwrap());
    let checkpoint: Checkpoint = run.checkpoint();
    let resumed = Solver::new(&problem).resume(&checkpoint).unwrap();
    let [whole, resumed] = [run, resumed].map(|run| run.finish().unwrap());
    assert_eq!(
        (whole.state(), whole.ffts()),
        (resumed.state(), resumed.ffts())
    );
}
