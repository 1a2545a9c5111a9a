//! Axes, levels, absorbers, units, arrays and what may be recorded.

use num_complex::Complex64;
use zassenhaus_runtime::Expr;

use super::{WELL, assert_refused, parse};
use crate::ProblemValue::{self, Array, Expression, Number, Section, Text};
use crate::{ProblemError, ProblemFile, ProblemTree};

const PLANE: &str = r#"
    mass = [1, "2*k"]
    potential = [["x", "i*y"], ["-i*y", "k"]]
    initial = ["1 + x + 10*y", 0]
    constants.k = 2
    grid.x = { min = 0, max = 2, points = 2 }
    grid.y = { min = 0, max = 3, points = 3 }
    time.end = 1
"#;

fn section(pairs: Vec<(&str, ProblemValue)>) -> ProblemValue {
    Section(
        pairs
            .into_iter()
            .map(|(key, value)| (key.into(), value))
            .collect(),
    )
}

fn array(shape: &[usize], values: impl IntoIterator<Item = u8>) -> ProblemValue {
    Array(
        shape.into(),
        values
            .into_iter()
            .map(|value| f64::from(value).into())
            .collect(),
    )
}

/// These keys, on a grid of 2 by 3 points.
fn from_values(mut keys: Vec<(&str, ProblemValue)>) -> Result<ProblemFile, ProblemError> {
    let axis = |n| {
        section(vec![
            ("min", Number(0.0)),
            ("max", Number(n)),
            ("points", Number(n)),
        ])
    };
    keys.push(("grid", section(vec![("x", axis(2.0)), ("y", axis(3.0))])));
    keys.push(("time", section(vec![("end", Number(1.0))])));
    ProblemFile::evaluate(&ProblemTree::from_values(section(keys))?)
}

#[test]
fn a_state_has_its_level_first_and_then_its_axes() {
    let problem = parse(PLANE, &[]).unwrap().into_problem();
    assert_eq!((problem.levels(), problem.masses()), (2, &[1.0, 4.0][..]));
    let values = [
        1.0, 11.0, 21.0, 2.0, 12.0, 22.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
    ];
    assert_eq!(problem.initial(), values.map(Complex64::from));
    assert_eq!(
        problem.potential_at(0.0)[2..8],
        [0.0, 1.0, 1.0, 1.0, 2.0, 2.0]
    );
}

#[test]
fn overrides_reach_every_key() {
    let overrides = [
        ("points", "4"),
        ("y.points", "6"),
        ("grid.z", "{ min = 0, max = 4, points = 2 }"),
        ("mass", "1, k, 3"),
        ("absorber", "x"),
        ("width", "0.5"),
        ("observables.a.b", "z"),
        ("populations", "1"),
        ("eigenstate", "1"),
        ("of", "a.b,acceleration_y"),
    ];
    let file = parse(PLANE, &overrides).unwrap();
    assert_eq!(file.problem().grid().shape(), [4, 6, 2]);
    assert_eq!(file.problem().masses(), [1.0, 2.0, 3.0]);
    assert_eq!(
        file.output().columns.names.join(" "),
        "time norm energy position momentum position_y momentum_y position_z momentum_z \
         absorbed_x_min absorbed_x_max absorbed_y_min absorbed_y_max absorbed_z_min absorbed_z_max \
         level_0 level_1 adiabatic_0 adiabatic_1 acceleration acceleration_y acceleration_z a.b \
         population_0 \
         absorbed_x_min_0 absorbed_x_max_0 absorbed_y_min_0 absorbed_y_max_0 \
         absorbed_z_min_0 absorbed_z_max_0 \
         absorbed_x_min_1 absorbed_x_max_1 absorbed_y_min_1 absorbed_y_max_1 \
         absorbed_z_min_1 absorbed_z_max_1"
    );
}

#[test]
fn mistakes_are_named() {
    for (name, value, reason) in [
        ("mass", "[1, 2, 3]", "length 3, but needs 2"),
        ("mass", "[1, -2]", "`mass` is -2.0"),
        ("potential", "[[1, 2], [3]]", "must be square"),
        ("potential", "['x', 'y']", "a row of the matrix"),
        ("potential", "z", "unknown name `z`"),
        ("initial", "x", "a state for each level"),
        ("initial", "[1, 2, 3]", "the potential has 2 levels"),
        ("initial", "[0, 0]", "zero at every grid point"),
        ("initial", "{ eigenstat = 1 }", "did you mean `eigenstate`"),
        ("eigenstate", "12", "from 0 to 11"),
        ("absorber", "-i*x", "must be real"),
        ("absorber", "t", "must not depend on `t`"),
        ("width", "1", "less than 1.0"),
        ("units", "SI", "expected `atomic`"),
        ("observables.energy", "x", "already"),
        ("observables.f", "i*x", "must be real"),
        ("of", "positon", "did you mean `position`"),
    ] {
        assert_refused(parse(PLANE, &[(name, value)]), reason);
    }
    assert_refused(
        parse(&PLANE.replace("constants.k", "constants.y"), &[]),
        "`y` is an axis",
    );
    assert_refused(
        parse(&PLANE.replace("grid.y", "grid.z"), &[]),
        "`y` is missing",
    );
}

#[test]
fn atomic_units_yield_to_the_files_own_names() {
    let value = |expression, constants| {
        let text = WELL.replace("k = 2", constants);
        let problem = parse(&text, &[("units", "atomic"), ("potential", expression)]);
        problem.unwrap().problem().potential_at(0.0)[0]
    };
    for (expression, expected) in [
        ("mass * epsilon", 1.0),
        ("fs", 41.341_373),
        ("1.8*angstrom", 3.401_507),
        ("photon_energy(800*nm) / eV", 1.549_802),
        ("peak_field(3.509445e16*W_per_cm2)", 1.0),
    ] {
        assert!(
            (value(expression, "") - expected).abs() < 1e-6,
            "{expression}"
        );
    }
    assert_eq!(
        value("eV * photon_energy", "eV = 3\nphoton_energy = 2"),
        6.0
    );
    assert_refused(parse(WELL, &[("k", "fs")]), "units = \"atomic\"");
}

#[test]
fn arrays_stand_for_states_potentials_and_tables() {
    let file = from_values(vec![
        ("potential", Text("twice + field(t)".into())),
        ("initial", array(&[2, 3], 1..7)),
        ("constants", section(vec![("twice", Text("2*well".into()))])),
        ("arrays", section(vec![("well", array(&[2, 3], 0..6))])),
        (
            "tables",
            section(vec![("field", array(&[2, 3], [0, 1, 2, 0, 10, 20]))]),
        ),
    ]);
    let problem = file.unwrap().into_problem();
    assert_eq!(problem.initial()[3].re, 4.0);
    for (found, expected) in problem
        .potential_at(0.5)
        .iter()
        .zip([5.0, 7.0, 9.0, 11.0, 13.0, 15.0])
    {
        assert!((found - expected).abs() < 1e-12);
    }
    let coupled = from_values(vec![
        ("potential", array(&[2, 2, 2, 3], [1; 24])),
        ("initial", array(&[2, 2, 3], 0..12)),
    ]);
    assert_eq!(coupled.unwrap().problem().levels(), 2);
}

#[test]
fn errors_in_values_name_their_key() {
    let with_initial = |initial| {
        from_values(vec![
            ("potential", Expression(Expr::y())),
            ("initial", initial),
        ])
    };
    assert_refused(
        with_initial(array(&[3, 2], 0..6)),
        "in `initial`: it has shape (3, 2), but the problem needs shape (2, 3); the order is",
    );
    assert_refused(
        with_initial(array(&[2, 3], 0..5)),
        "5 values cannot have shape (2, 3)",
    );
    assert_refused(
        with_initial(Text("2*sinn(x)".into())),
        "1 | 2*sinn(x)\n  |   ^^^^",
    );
}
