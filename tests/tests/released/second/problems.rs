//! Expressions, grids, levels, units and problem files.

use std::f64::consts::FRAC_PI_4;

use zassenhaus::{ProblemError, ProblemFile, ProblemTree};
use zassenhaus_runtime::{Complex64, Error, Expr, Grid, Objective, Problem, units};

#[test]
fn functions_of_three_axes_are_sampled_in_c_order() -> Result<(), Error> {
    let line = Grid::new(0.0, 4.0, 8)?;
    let grid = line.with_axis(1.0, 9.0, 8)?.with_axis(-3.0, 6.0, 9)?;
    assert_eq!((grid.dimensions(), grid.shape()), (3, vec![8, 8, 9]));
    assert_eq!((grid.points(), grid.cell_volume()), (576, 0.5));
    // The axes outlive the grid that gave them.
    let mut axes = { grid }.axes();
    let count: usize = ExactSizeIterator::len(&axes.clone());
    assert_eq!((count, axes.next()), (3, Some(line)));

    // The point (1.5, 3, −2).
    let index = (3 * 8 + 2) * 9 + 1;
    let (x, y, z) = (Expr::x(), Expr::y(), Expr::z());
    let squares = (0..8).map(|j| f64::from(j * j)).collect();
    for (expr, expected) in [
        (x.floor() + 10.0 * x.ceil() + 100.0 * x.round(), 221.0),
        (z.modulo(&y), 1.0),
        (y.atan2(3.0), FRAC_PI_4),
        (Expr::parameter("a", 0.25) * z, -0.5),
        (Expr::from_samples(&[(0.0, 4.0, 8)], squares)?, 9.0),
    ] {
        let value = grid.sample(&expr)?[index];
        assert!((value - expected).norm() < 1e-13, "{value}, not {expected}");
    }
    Ok(())
}

#[test]
fn a_problem_gives_back_its_levels_and_masses() -> Result<(), Error> {
    let grid = Grid::new(0.0, 1.0, 8)?.with_axis(0.0, 1.0, 8)?;
    let rows = vec![
        vec![3.0.into(), 4.0 * Expr::i()],
        vec![-4.0 * Expr::i(), (-3.0).into()],
    ];
    let problem = Problem::coupled(grid, rows, Vec::new(), 1.0).with_masses([2.0, 3.0]);
    assert_eq!((problem.levels(), problem.masses()), (2, &[2.0, 3.0][..]));
    assert_eq!(problem.potential_at(0.0), [[3.0; 64], [-3.0; 64]].concat());
    let adiabatic = problem.adiabatic_potential_at(0.0);
    assert!((adiabatic[0] + 5.0).abs() < 1e-14 && (adiabatic[64] - 5.0).abs() < 1e-14);

    let state = [[Complex64::ONE; 64], [Complex64::I; 64]].concat();
    assert_eq!(problem.clone().with_initial(state.clone()).initial(), state);
    let by_formulas = problem.with_initial_formulas(vec![1.0.into(), Expr::i()])?;
    assert_eq!(by_formulas.initial(), state);
    Ok(())
}

#[test]
fn units_have_their_values() {
    const PHOTON: f64 = units::photon_energy(800.0 * units::NANOMETRE);
    let pairs: [(f64, f64); 18] = [
        (units::ATTOSECOND, 0.041_341_37),
        (units::FEMTOSECOND, 41.341_37),
        (units::PICOSECOND, 41_341.37),
        (units::ANGSTROM, 1.889_726),
        (units::NANOMETRE, 18.897_26),
        (units::EV, 0.036_749_32),
        (units::WAVENUMBER, 4.556_335e-6),
        (units::KELVIN, 3.166_812e-6),
        (units::KJ_PER_MOL, 3.808_799e-4),
        (units::KCAL_PER_MOL, 1.593_601e-3),
        (units::DALTON, 1_822.888),
        (units::PROTON_MASS, 1_836.153),
        (units::SPEED_OF_LIGHT, 137.036),
        (units::VOLT_PER_METRE, 1.944_690e-12),
        (units::DEBYE, 0.393_430_3),
        (units::WATT_PER_CM2, 2.849_453e-17),
        (PHOTON, 0.056_954_19),
        (units::peak_field(1e14 * units::WATT_PER_CM2), 0.053_380_27),
    ];
    for (value, expected) in pairs {
        assert!((value / expected - 1.0).abs() < 1e-6, "{value:e}");
    }
}

#[test]
fn a_tree_is_changed_and_then_evaluated() -> Result<(), ProblemError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("problem.toml");
    let text = "mass = 1\npotential = 'x^2/2 + a*x'\nconstants.a = 2\n\
                grid.x = { min = -8, max = 8, points = 48 }";
    std::fs::write(&path, text).unwrap();
    let mut tree = ProblemTree::read(&path)?;
    tree.set("a", "0.5")?;
    let equation = ProblemFile::evaluate_equation(&tree)?;
    let energy = equation.problem().eigenstates(1).unwrap().energies()[0];
    assert!((energy - 0.375).abs() < 1e-9);
    assert!(ProblemFile::evaluate(&tree).is_err());

    tree.set("initial", "pi^(-1/4) * exp(-x^2/2)")?;
    tree.set("time.end", "pi")?;
    tree.set("time.tolerance", "1e-6")?;
    let file = ProblemFile::evaluate(&tree)?;
    assert!(file.warnings().is_empty() && file.notes().is_empty());
    assert_eq!(file.solver().run().unwrap().tolerance(), Some(1e-6));

    // Half a period takes the packet from 0 to −2a.
    let file = ProblemFile::evaluate_for_gradient(&tree, &["a"])?;
    let position = Objective::expectation(Expr::x());
    let gradient = file.solver().gradient(position, &["a"]).unwrap();
    assert!((gradient.by("a").unwrap()[0] + 2.0).abs() < 1e-4);
    Ok(())
}
