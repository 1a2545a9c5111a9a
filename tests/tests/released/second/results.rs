//! Eigenstates, observables, spectra and gradients, on problems whose answers are known.

use std::f64::consts::{FRAC_PI_2, PI};
use std::rc::Rc;

use zassenhaus_runtime::{
    Absorber, Complex64, Error, Expr, Grid, Interpolation, Objective, Observable, Outside, Problem,
    Scope, Solver, Spectrum, Table, Window,
};

use super::cases::{formula, on_a_line};

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], bound: f64) {
    let is_close = found
        .iter()
        .zip(expected)
        .all(|(f, e)| (f - e).abs() < bound);
    assert!(
        is_close && found.len() == expected.len(),
        "{found:?}, not {expected:?}"
    );
}

/// The oscillator's ground state, moved to x = 1.
const COHERENT: &str = "pi^(-1/4) * exp(-(x - 1)^2/2)";

#[test]
fn the_oscillator_has_its_eigenstates() -> Result<(), Error> {
    let problem = on_a_line("x^2/2", COHERENT, 10.0, 64, 1.0);
    let states = problem.eigenstates(3)?;
    assert_close(states.energies(), &[0.5, 1.5, 2.5], 1e-10);
    assert_close(states.residuals(), &[0.0; 3], 1e-8);
    assert!(!states.is_confined_by_box(2) && states.warnings().is_empty());
    let overlap: Complex64 = (problem.with_eigenstate(1)?.initial().iter())
        .zip(states.state(1))
        .map(|(a, b)| a.conj() * b * 20.0 / 64.0)
        .sum();
    assert!((overlap - 1.0).norm() < 1e-10);
    Ok(())
}

#[test]
fn frames_follow_the_motion_and_hold_the_observables() -> Result<(), Error> {
    let problem = on_a_line("x^2/2", COHERENT, 10.0, 64, PI);
    let ground = problem.eigenstates(1)?.state(0).to_vec();
    let observables = [
        Observable::expectation(Expr::x().powi(2)),
        Observable::population(ground),
        Observable::acceleration(0),
    ];
    let observables = observables.into_iter().chain(Observable::autocorrelation());
    let solver = Solver::new(&problem).observe(observables);
    let (mut run, mut frames) = (solver.sample_motion().start()?, 0);
    while run.advance()? {
        while let Some(frame) = run.next_output() {
            let (sin, cos) = frame.time().sin_cos();
            let exponent = Complex64::new(cos - 1.0, -sin - frame.time()) / 2.0;
            let Complex64 { re, im } = exponent.exp();
            let expected = [0.5 + cos * cos, (-0.5_f64).exp(), -cos, re, im];
            assert_close(frame.observables(), &expected, 1e-4);
            assert_close(frame.positions(), &[cos], 1e-4);
            assert_close(frame.momenta(), &[-sin], 1e-4);
            assert!(frame.absorbed().is_empty());
            frames += 1;
        }
    }
    assert!(frames > 10 && run.notes().is_empty());
    assert_eq!(run.finish()?.notes(), []);
    Ok(())
}

#[test]
fn two_levels_exchange_their_population() -> Result<(), Error> {
    let rows = [["x^2/2", "1"], ["1", "x^2/2"]].map(|row| row.map(formula).to_vec());
    let problem = Problem::coupled(Grid::new(-10.0, 10.0, 64)?, rows.into(), Vec::new(), 1.0)
        .with_mass(1.0)
        .with_initial_formulas(vec![formula(COHERENT), 0.0.into()])?;
    let observables = [Observable::level(1), Observable::adiabatic_level(0)];
    let mut run = Solver::new(&problem).observe(observables).start()?;
    while run.advance()? {}
    let expected = [1.0_f64.sin().powi(2), 0.5];
    assert_close(run.frame().observables(), &expected, 1e-7);
    Ok(())
}

#[test]
fn an_absorber_counts_what_it_takes_at_each_end() -> Result<(), Error> {
    let free = on_a_line("0", "(2*pi)^(-1/4) * exp(-x^2/4 + 5*i*x)", 16.0, 128, 6.0);
    let formula = formula("0.5 * max(abs(x) - 8, 0)^2");
    for absorber in [Absorber::layer(8.0), Absorber::new(formula)] {
        let problem = free.clone().with_absorber(absorber);
        let solution = Solver::new(&problem).tolerance(1e-4).run()?;
        assert_close(solution.absorbed().as_flattened(), &[0.0, 1.0], 1e-2);
    }
    Ok(())
}

#[test]
fn a_spectrum_peaks_at_the_frequency_of_its_signal() -> Result<(), Error> {
    assert_eq!(Window::default(), Window::Hann);
    let wave: Vec<Complex64> = (0..400)
        .map(|n| Complex64::cis(-0.3 * f64::from(n)))
        .collect();
    let real: Vec<f64> = wave.iter().map(|value| value.re).collect();
    for window in [Window::Hann, Window::Blackman, Window::Rectangular] {
        for spectrum in [
            Spectrum::power(&real, 0.1, window)?,
            Spectrum::absorption(&wave, 0.1, window)?,
        ] {
            let lines = spectrum.values().iter().zip(spectrum.frequencies());
            let (_, peak) = lines.max_by(|a, b| a.0.total_cmp(b.0)).unwrap();
            assert!((peak.abs() - 3.0).abs() < 0.1, "{window:?}: {peak}");
        }
    }
    Ok(())
}

/// The ground state under the force −(a + field(t)), for a quarter of a period. With a = 1/2 and
/// no field it ends with the position and the momentum −a.
fn pushed_oscillator() -> Result<Problem, Error> {
    let (times, values) = (vec![0.0, FRAC_PI_2], vec![0.0, 0.0]);
    let field = Table::new(times, values, Interpolation::Linear, Outside::Zero).unwrap();
    let mut scope = Scope::new();
    scope.define("a", Expr::parameter("a", 0.5))?;
    scope.define_table("field", field.into_parameter())?;
    let potential = scope.parse("x^2/2 + x * (a + field(t))")?;
    let grid = Grid::new(-10.0, 10.0, 64)?;
    let ground = grid.sample(&formula("pi^(-1/4) * exp(-x^2/2)"))?;
    Ok(Problem::new(grid, potential, ground, FRAC_PI_2).with_mass(1.0))
}

#[test]
fn each_objective_has_its_gradient() -> Result<(), Error> {
    let problem = pushed_oscillator()?;
    let solver = Solver::new(&problem).tolerance(1e-9);
    let position = solver.gradient(Objective::expectation(Expr::x()), &["a", "field"])?;
    assert_close(&[position.value()], &[-0.5], 1e-7);
    assert_close(position.by("a").unwrap(), &[-1.0], 1e-6);
    let by_rows = [-2.0 / PI, 2.0 / PI - 1.0];
    assert_close(position.by("field").unwrap(), &by_rows, 1e-6);
    assert!(position.by("b").is_none() && position.solution().steps() > 0);

    // The ground state keeps the population exp(−a²).
    let survival = solver.gradient(Objective::overlap(problem.initial().to_vec()), &["a"])?;
    assert_close(survival.by("a").unwrap(), &[-(-0.25_f64).exp()], 1e-6);

    // An Rc, since the function need be neither Send nor Sync.
    let grid = Rc::new(*problem.grid());
    let own = Objective::new(move |u: &[Complex64]| {
        let xu: Vec<Complex64> = u.iter().zip(grid.positions()).map(|(u, x)| u * x).collect();
        let sum: f64 = u.iter().zip(&xu).map(|(u, xu)| (u.conj() * xu).re).sum();
        Some((sum * grid.spacing(), xu))
    });
    let mut done = 0.0;
    let gradient = solver.gradient_with(own, &["a"], |part: f64| {
        done = part;
        true
    })?;
    assert_close(gradient.by("a").unwrap(), &[-1.0], 1e-6);
    assert!(done > 0.5);
    Ok(())
}
