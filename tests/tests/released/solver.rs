//! Every public item of problems, solvers and their results.

use std::f64::consts::PI;

use zassenhaus::runtime::{Checkpoint, Error, Frame, Potential, Run, Warning};
use zassenhaus::{
    Complex64, Expr, Grid, Problem, ProblemError, ProblemFile, Solution, Solver, schemes,
};

struct Oscillator;

impl Potential for Oscillator {
    fn at(&self, x: Expr, _t: Expr) -> Expr {
        x.powi(2) / 2.0
    }
}

/// A coherent state about x = 1, which the oscillator returns with its sign changed after 2π.
fn packet_in(potential: impl Potential, reach: f64, points: usize) -> Problem {
    let grid = Grid::new(-reach, reach, points).unwrap();
    let packet = |x: f64| Complex64::from(PI.powf(-0.25) * (-(x - 1.0).powi(2) / 2.0).exp());
    let initial = grid.positions().into_iter().map(packet).collect();
    Problem::new(grid, potential, initial, 2.0 * PI).with_mass(1.0)
}

#[test]
fn a_problem_gives_back_its_parts() {
    let grid = Grid::new(-1.0, 3.0, 8).unwrap();
    let parts: (f64, f64, usize, f64) = (grid.min(), grid.max(), grid.points(), grid.spacing());
    assert_eq!(parts, (-1.0, 3.0, 8, 0.5));
    const { assert!(Grid::MAX_POINTS >= 1 << 24) };

    let problem = Problem::new(grid, |x: Expr, t: Expr| x * t, vec![Complex64::ONE; 8], 3.0);
    let numbers = |p: &Problem| [p.epsilon(), p.mass(), p.start(), p.end()];
    assert_eq!(numbers(&problem), [1.0, 0.5, 0.0, 3.0]);
    let problem = problem.with_epsilon(0.1).with_mass(2.0).with_start(1.0);
    assert_eq!(numbers(&problem), [0.1, 2.0, 1.0, 3.0]);
    assert_eq!(
        (problem.grid(), problem.initial()),
        (&grid, &[Complex64::ONE; 8][..])
    );
    let potential: Vec<f64> = problem.potential_at(1.0);
    assert_eq!(potential, grid.positions());
}

#[test]
fn a_solver_meets_its_tolerance_or_takes_its_steps() -> Result<(), Error> {
    let problem = packet_in(Oscillator, 10.0, 64);
    let exact: Vec<_> = problem.initial().iter().map(|u| -u).collect();
    let solution: Solution = Solver::new(&problem).run()?;
    assert_eq!(Solver::DEFAULT_TOLERANCE, 1e-8);
    assert_eq!(solution.tolerance(), Some(1e-8));
    assert!(solution.distance_from(&exact) < 1e-8 && solution.error_estimate().unwrap() <= 1e-8);
    assert_eq!(solution.warnings(), []);
    let loose = Solver::new(&problem)
        .scheme(schemes::Srkn6b)
        .tolerance(1e-5);
    assert!(loose.run()?.distance_from(&exact) < 1e-5);

    let solver = Solver::new(&problem).scheme(schemes::Mz4).steps(200);
    let solution = solver.nodes(3).lanczos_iterations([4]).run()?;
    let counts: [u64; 3] = [solution.steps(), solution.rejected_steps(), solution.ffts()];
    assert!(counts[..2] == [200, 0] && counts[2] >= 400);
    assert_eq!((solution.scheme(), solution.tolerance()), ("mz4", None));
    assert!(solution.distance_from(&exact) < 1e-5);
    assert_eq!(solution.state().to_vec(), solution.into_state());
    Ok(())
}

#[test]
fn a_run_shows_frames_and_saves_checkpoints() -> Result<(), Error> {
    let problem = packet_in(Oscillator, 10.0, 64);
    // The run borrows the problem, and outlives its solver.
    let mut run: Run<'_> = Solver::new(&problem)
        .scheme(schemes::A19)
        .steps(50)
        .output_times([1.0, 2.0])
        .start()?;
    let state: &[Complex64] = {
        let frame: Frame<'_> = run.frame();
        frame.state()
    };
    assert_eq!(state.len(), 64);
    let mut times = Vec::new();
    while run.advance()? {
        while let Some(frame) = run.next_output() {
            let t = frame.time();
            let seen = [
                frame.norm(),
                frame.energy(),
                frame.position(),
                frame.momentum(),
            ];
            for (seen, exact) in seen.into_iter().zip([1.0, 1.0, t.cos(), -t.sin()]) {
                assert!((seen - exact).abs() < 1e-8);
            }
            times.push(t);
        }
    }
    assert_eq!(times, [1.0, 2.0]);
    assert_eq!(
        (run.is_finished(), run.time(), run.steps()),
        (true, 2.0 * PI, 50_u64)
    );
    assert_eq!(
        (run.scheme(), run.warnings()),
        ("a19", Vec::<Warning>::new())
    );
    let bytes: Vec<u8> = run.checkpoint().to_bytes();
    let checkpoint = Checkpoint::from_bytes(&bytes)?;
    assert_eq!((checkpoint.scheme(), checkpoint.time()), ("a19", 2.0 * PI));
    let resumed = Solver::new(&problem).resume(&checkpoint)?;
    assert_eq!(resumed.finish()?.state(), run.finish()?.state());

    let foreign = Solver::new(&problem).steps(7).resume(&checkpoint);
    assert!(matches!(foreign, Err(Error::ForeignCheckpoint(_))));
    let damaged = Checkpoint::from_bytes(&bytes[1..]);
    assert!(matches!(damaged, Err(Error::DamagedCheckpoint(_))));
    Ok(())
}

/// The numbers and the words of an error, which pins the name and type of each field.
fn error_fields(error: Error) -> (Vec<f64>, String) {
    match error {
        Error::Setting {
            name,
            value,
            requirement,
            ..
        } => {
            let name: &'static str = name;
            (vec![], [name.into(), value, requirement].join::<&str>(" "))
        }
        Error::Expression(error) => (vec![], zassenhaus::runtime::ExprError::to_string(&error)),
        Error::NonFiniteInitial { x, .. } => (vec![x], String::new()),
        Error::NonFinitePotential { x, t, cause, .. } => (vec![x, t], cause),
        Error::NonFiniteState { x, t, .. } => (vec![x, t], String::new()),
        Error::StepCollapsed { t, step, .. } => (vec![t, step], String::new()),
        Error::OutOfMemory { megabytes, .. } => (vec![], usize::to_string(&megabytes)),
        Error::ForeignCheckpoint(why) | Error::DamagedCheckpoint(why) => (vec![], why),
        _ => Default::default(),
    }
}

#[test]
fn errors_keep_their_variants_and_fields() {
    let error = |problem: Problem| Solver::new(&problem).steps(4).run().unwrap_err();
    let setting = error(packet_in(Oscillator, 8.0, 32).with_mass(-1.0));
    assert!(setting.is_bad_input() && error_fields(setting).1.contains("mass"));
    let complex = error(packet_in(Expr::i() * Expr::x(), 8.0, 32));
    assert!(matches!(complex, Error::ComplexPotential));
    let pole = error(packet_in(1.0 / (Expr::x() - 1.0), 8.0, 32));
    assert!(matches!(pole, Error::NonFinitePotential { .. }) && error_fields(pole).0[0] == 1.0);
    let grid = Grid::new(2.0, 3.0, 8).unwrap();
    let initial = error(Problem::new(
        grid,
        Oscillator,
        vec![f64::NAN.into(); 8],
        1.0,
    ));
    assert_eq!(error_fields(initial).0, [2.0]);
}

/// As [`error_fields`].
fn warning_fields(warning: Warning) -> (Vec<f64>, Vec<usize>) {
    match warning {
        Warning::SpectrumAtEdge {
            t,
            amplitude,
            suggested_points,
            ..
        } => (vec![t, amplitude], vec![suggested_points]),
        Warning::PacketAtBoundary { t, amplitude, .. } => (vec![t, amplitude], vec![]),
        Warning::LanczosUnconverged { t, error, .. }
        | Warning::QuadratureUnconverged { t, error, .. } => (vec![t, error], vec![]),
        Warning::Kink {
            cause,
            derivative,
            needed,
            ..
        } => (vec![], vec![String::len(&cause), derivative, needed]),
        Warning::ToleranceMissed {
            estimate,
            tolerance,
            ..
        } => (vec![estimate, tolerance], vec![]),
        Warning::PulsesUncharted { .. } => Default::default(),
        _ => panic!("the release had no such warning"),
    }
}

#[test]
fn warnings_keep_their_variants_and_fields() {
    let find = |problem: Problem, is_wanted: fn(&Warning) -> bool| {
        let solution = Solver::new(&problem)
            .scheme(schemes::Mz4)
            .steps(40)
            .run()
            .unwrap();
        warning_fields(
            solution
                .warnings()
                .iter()
                .find(|w| is_wanted(w))
                .unwrap()
                .clone(),
        )
    };
    let coarse = find(packet_in(Oscillator, 10.0, 16), |w| {
        matches!(w, Warning::SpectrumAtEdge { .. })
    });
    assert!(coarse.1[0] > 16);
    let narrow = find(packet_in(Oscillator, 3.0, 64), |w| {
        matches!(w, Warning::PacketAtBoundary { .. })
    });
    assert!(narrow.0[1] > 1e-6);
    let kinked = find(packet_in(Expr::x().abs(), 10.0, 64), |w| {
        matches!(w, Warning::Kink { .. })
    });
    assert_eq!(kinked.1[2], 4);
}

#[test]
fn a_problem_file_reads_with_overrides() -> Result<(), ProblemError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("problem.toml");
    assert!(ProblemFile::read(&path).is_err());
    let text = "potential = 'ω * x'\ninitial = '1'\nconstants.ω = 2\n\
                grid.x = { min = 1, max = 2, points = 8 }\ntime.end = 3";
    std::fs::write(&path, text).unwrap();
    assert_eq!(
        ProblemFile::read(&path)?.problem().potential_at(0.0)[0],
        2.0
    );
    let problem: Problem =
        ProblemFile::read_with(path, &[("ω", "5"), ("end", "4")])?.into_problem();
    assert_eq!((problem.potential_at(0.0)[0], problem.end()), (5.0, 4.0));
    Ok(())
}
