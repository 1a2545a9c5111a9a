mod data;
mod physics;

use std::fs;
use std::path::Path;

use num_complex::Complex64;
use proptest::prelude::*;

use zassenhaus_runtime::{Grid, Problem};

use super::*;

const WELL: &str = r#"potential = "k*x^2"
initial = "exp(-x^2)"
[constants]
k = 2
[grid]
x = { min = -2, max = 2, points = 4 }
[time]
end = 1
"#;

fn parse(text: &str, overrides: &[(&str, &str)]) -> Result<ProblemFile, ProblemError> {
    parse_at(Path::new("p.toml"), text, overrides)
}

fn parse_at(
    path: &Path,
    text: &str,
    overrides: &[(&str, &str)],
) -> Result<ProblemFile, ProblemError> {
    let mut tree = ProblemTree::parse(text, path)?;
    (overrides.iter()).try_for_each(|(name, value)| tree.set(name, value))?;
    ProblemFile::evaluate(&tree)
}

fn edited(from: &str, to: &str) -> Result<ProblemFile, ProblemError> {
    assert!(WELL.contains(from));
    parse(&WELL.replacen(from, to, 1), &[])
}

fn with_constants(lines: &str, overrides: &[(&str, &str)]) -> Problem {
    let file = parse(&WELL.replace("k = 2", lines), overrides);
    file.unwrap().into_problem()
}

/// The well with `keys` overridden, beside a file `data.csv` that holds `data`.
fn with_data(data: &str, tables: &str, keys: &[(&str, &str)]) -> Result<Problem, ProblemError> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("data.csv"), data).unwrap();
    let text = match tables.strip_prefix("initial = ") {
        Some(initial) => WELL.replace("\"exp(-x^2)\"", initial),
        None => format!("{WELL}[tables]\n{tables}").replace("k*x^2", "field(t)"),
    };
    parse_at(&folder.path().join("p.toml"), &text, keys).map(ProblemFile::into_problem)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, ProblemError>, part: &str) {
    let report = result.unwrap_err().to_string();
    assert!(report.contains(part), "{report}");
}

#[test]
fn the_defaults_are_the_documented_ones() {
    let problem = with_constants("k = 2", &[]);
    assert_eq!(
        [problem.epsilon(), problem.mass(), problem.start()],
        [1.0, 0.5, 0.0]
    );
    assert_eq!(problem.potential_at(0.0), [8.0, 2.0, 0.0, 2.0]);
}

#[test]
fn constants_come_in_any_order_and_alphabet() {
    let lines = "k = 'ω₀^2 * mass * ramp'\nω₀ = '2*e'\ne = 3\nramp = 't'\np = 'i*epsilon'";
    let problem = with_constants(lines, &[("initial", "p")]);
    assert_eq!(problem.potential_at(2.0)[1], 36.0);
    assert_eq!(problem.initial(), [Complex64::I; 4]);
}

#[test]
fn overrides_come_before_what_depends_on_them() {
    let overrides = [
        ("a", "1/4"),
        ("mass", "8*a"),
        ("time.start", "-1"),
        ("end", "k"),
        ("points", "2^3"),
        ("grid.x.max", "6"),
    ];
    let problem = with_constants("k = 'mass + a'\na = 1", &overrides);
    assert_eq!(
        [problem.mass(), problem.start(), problem.end()],
        [2.0, -1.0, 2.25]
    );
    assert_eq!(*problem.grid(), Grid::new(-2.0, 6.0, 8).unwrap());
}

#[test]
fn a_constant_that_repeats_epsilon_follows_its_override() {
    let text = format!(
        "epsilon = 3\n{}",
        WELL.replace("k = 2", "k = 'epsilon'\nepsilon = 3")
    );
    let problem = parse(&text, &[("epsilon", "5")]).unwrap().into_problem();
    assert_eq!([problem.epsilon(), problem.potential_at(0.0)[1]], [5.0; 2]);
}

#[test]
fn errors_point_at_their_place() {
    let reports = [
        edited("k*x^2", "k*sinn(x)"),
        edited("\"k*x^2\"", "\"\"\"\n\\u03c0 * \\\n   x +\n  2x\"\"\""),
        edited("k*x^2", "k*(x"),
        edited("potential", "potental"),
        edited("potential", "#"),
        edited("end = 1", "end = 2*pi"),
        edited("end = 1", "end = \"2*t\""),
        edited("end = 1", "end = 1\nmass = 1"),
        edited("end = 1", "start = 1"),
        edited("k = 2", "k = 'a'\na = 'b + 1'\nb = 'a'"),
        edited("k = 2", "k = 2\nmass = 1"),
        edited("k = 2", "k = '1/0'"),
        edited("k = 2", "k = “2”"),
        edited("k = 2", "k = nan"),
        edited("k = 2", "k = 2\nt = 1"),
        edited("points = 4", "points = 1e12"),
        edited("max = 2", "max = -3"),
        edited("exp(-x^2)", "1/x"),
        edited("exp(-x^2)", "exp(-(x - 99)^2)"),
        edited("potential", "format = 2\nspin = 1\npotential"),
        parse(WELL, &[("epsilom", "1")]),
        parse(WELL, &[("epsilon", "-1")]),
        parse(WELL, &[("k", "2*pie")]),
        parse(WELL, &[("times", "0.5,max(1,7)")]),
        parse(WELL, &[("every", "1e-9")]),
    ];
    insta::assert_snapshot!(
        reports
            .map(|result| result.unwrap_err().to_string())
            .join("\n\n")
    );
}

#[test]
fn output_times_are_sorted_and_land_on_round_numbers() {
    let times = |overrides: &[(&str, &str)]| {
        let file = parse(&format!("{WELL}[output]\ncount = 3"), overrides);
        file.unwrap().output().times.clone()
    };
    assert_eq!(times(&[]), [0.0, 0.5, 1.0]);
    assert_eq!(
        times(&[("every", "0.1"), ("end", "0.45")]),
        [0.0, 0.1, 0.2, 0.3, 0.4]
    );
    assert_eq!(
        times(&[("every", "0.1"), ("end", "-0.3")]),
        [0.0, -0.1, -0.2, -0.3]
    );
    assert_eq!(times(&[("times", "1, 1/k, 0.5")]), [0.5, 1.0]);
    assert_eq!(times(&[("times", "[0.25]")]), [0.25]);
    let both = format!("{WELL}[output]\ncount = 3\nevery = 1");
    assert_refused(parse(&both, &[]), "only one of");
}

#[test]
fn other_words_for_epsilon_and_mass_point_to_them() {
    let called = "`epsilon`";
    assert_refused(edited("potential", "hbar = 1\npotential"), called);
    assert_refused(edited("k*x^2", "hbar*x^2"), called);
    assert_refused(parse(WELL, &[("ħ", "1")]), called);
    for (constants, warnings, notes) in [
        ("k = 2\nhbar = 1", 0, 1),
        ("k = 2\nhbar = 0.1", 1, 0),
        ("k = 'hbar'\nhbar = 0.1", 1, 0),
        ("k = 'hbar'\nhbar = 1", 0, 0),
        ("k = 2\nm = 1", 1, 0),
        ("k = 'm'\nm = 1", 0, 1),
    ] {
        let file = edited("k = 2", constants).unwrap();
        let counts = (file.warnings().len(), file.notes().len());
        assert_eq!(counts, (warnings, notes), "{constants}");
    }
    let file = edited("k = 2", "k = 2\nhbar = 1").unwrap();
    assert!(file.notes()[0].starts_with("p.toml:5:1: ") && file.notes()[0].contains("`epsilon`"));
}

#[test]
fn an_unquoted_foreign_name_hides_no_other_error() {
    assert_eq!(
        with_constants("k = 'aωbΩ'\naωbΩ = 3", &[]).potential_at(0.0)[1],
        3.0
    );
    assert_refused(edited("k = 2", "k = 2\nω = 1\nω = 2"), "p.toml:6:1:");
    assert_refused(edited("k = 2", "k = ω"), "p.toml:4:5:");
    assert_refused(edited("k = 2", "k = 2\n€ = 1"), "p.toml:5:1:");
}

#[test]
fn limits_hold() {
    let chain = |length: usize| {
        let links = (1..length - 1).map(|j| format!("c{j} = 'c{} + 1'\n", j + 1));
        format!("k = 'c1'\n{}c{} = 1", links.collect::<String>(), length - 1)
    };
    assert_eq!(
        with_constants(&chain(1000), &[]).potential_at(0.0)[1],
        999.0
    );
    assert_refused(edited("k = 2", &chain(1001)), "more than 1000 constants");
    let tables: String = (0..101).map(|j| format!("f{j} = 'data.csv'\n")).collect();
    assert_refused(with_data("", &tables, &[]), "more than 100 tables");
    let long = "\n".repeat(4_000_001);
    assert_refused(with_data(&long, "field = 'data.csv'", &[]), "4000000 lines");
    assert_refused(edited("2\n", &"[".repeat(100_000)), "p.toml:4:");
}

#[rustfmt::skip]
const PIECES: [&str; 32] = [
    "\"", "'", "\"\"\"", "\\", "\\u00e9", "\n", "=", "[", "]", "{", "}", ",", ".", "#", "(", "ω", "−",
    "k", "x", "i", "0", "1e400", "-", "true", "mass", "end", "initial.file", "times", "every",
    "\n[output]\n", "\n[tables]\n", "1979-05-27",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_damaged_file_is_read_or_refused_with_its_place(
        edits in prop::collection::vec((0..WELL.len(), 0..4usize, 0..PIECES.len()), 0..4),
        set in prop::option::of((20..PIECES.len(), prop::collection::vec(0..PIECES.len(), 0..4))),
    ) {
        let mut text: Vec<char> = WELL.chars().collect();
        for (at, cut, piece) in edits {
            text.splice(at.min(text.len())..(at + cut).min(text.len()), PIECES[piece].chars());
        }
        let set = set.map(|(name, value)| (PIECES[name], value.iter().map(|&j| PIECES[j]).collect::<String>()));
        let overrides = Vec::from_iter(set.as_ref().map(|(name, value)| (*name, value.as_str())));
        match parse(&String::from_iter(text), &overrides) {
            Ok(file) => prop_assert_eq!(file.problem().initial().len(), file.problem().grid().points()),
            Err(error) => {
                let report = error.to_string();
                prop_assert!(report.starts_with("p.toml:") || report.starts_with("in an override"));
            }
        }
    }
}
