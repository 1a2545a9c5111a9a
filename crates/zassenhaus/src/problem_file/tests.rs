use std::fs;

use num_complex::Complex64;
use proptest::prelude::*;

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
    ProblemFile::parse(text, Path::new("p.toml"), overrides)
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
    ProblemFile::parse(&text, &folder.path().join("p.toml"), keys).map(ProblemFile::into_problem)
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
        file.unwrap().output.times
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
fn tables_take_their_options() {
    let field = |options: &str, t| {
        let tables = format!("field = {{ file = 'data.csv', {options} }}");
        let problem = with_data("a,t,b\n1,0,0\n3,1,1\n5,2,4\n7,3,9\n", &tables, &[]);
        problem.unwrap().potential_at(t)[0]
    };
    assert!((field("columns = [2, 3]", 1.5) - 2.25).abs() < 1e-15);
    assert_eq!(
        field("columns = ['t', 'b'], interpolation = 'linear'", 1.5),
        2.5
    );
    assert_eq!(
        field("columns = [2, 'a'], interpolation = 'constant'", 1.5),
        3.0
    );
    assert_eq!(field("columns = [2, 1], outside = 'zero'", 4.0), 0.0);

    let constant = [("tables.field.interpolation", "constant")];
    let problem = with_data("0 1\n1 2\n", "field = 'data.csv'", &constant);
    assert_eq!(problem.unwrap().potential_at(0.5)[0], 1.0);
}

#[test]
fn doubtful_tables_are_refused() {
    for (data, part) in [
        ("0,1,2\n1,1,2\n", "there are 3 columns"),
        ("0\n1\n", "one column"),
        ("E (V/m),Time (s)\n0,0\n1,1\n", "columns = [2, 1]"),
        ("field,tau\n0,0\n1,1\n", "columns = [2, 1]"),
        (
            "# pulse\n0,1\n\n1,2\n1,3\n",
            "line 5: the abscissa 1.0 follows 1.0 on line 4",
        ),
        ("0,1\n2,2\n1,3\n", "line 3: the abscissa 1.0 follows 2.0"),
        ("0,1\n1,oops\n", "data.csv: line 2"),
    ] {
        assert_refused(with_data(data, "field = 'data.csv'", &[]), part);
    }
    assert_refused(with_data("", "field = 'none.csv'", &[]), "no such file");
    let wide = "field = { file = 'data.csv', columns = [0, 1] }";
    assert_refused(with_data("0,1\n1,2\n", wide, &[]), "columns 1 to 2");
}

#[test]
fn an_initial_table_is_exact_on_the_grid_and_interpolated_off_it() {
    let rounded = "x,re,im\n-2,1,5\n-0.6667,2,6\n0.6667,3,7\n";
    let problem = with_data(rounded, "initial = 'data.csv'", &[("points", "3")]).unwrap();
    let exact = [(1.0, 5.0), (2.0, 6.0), (3.0, 7.0)].map(|(re, im)| Complex64::new(re, im));
    assert_eq!(problem.initial(), exact);

    let (short, zero) = ("-1.5 1\n0.5 5\n", [("initial.outside", "zero")]);
    let problem = with_data(short, "initial = 'data.csv'", &zero).unwrap();
    assert_eq!(problem.initial(), [0.0, 2.0, 4.0, 0.0].map(Complex64::from));
    assert_refused(
        with_data(short, "initial = 'data.csv'", &[]),
        "outside = \"zero\"",
    );
    let blank = with_data("x,re,im\n-2,1,\n2,1,\n", "initial = 'data.csv'", &[]);
    assert_refused(blank, "`im` holds no numbers");
    for header in ["x,im,re", "x,modulus,phase", "re,im,x"] {
        let data = format!("{header}\n-2,1,0\n2,1,1\n");
        assert_refused(
            with_data(&data, "initial = 'data.csv'", &[]),
            "say which hold",
        );
    }
}

#[test]
fn a_state_may_be_one_value_for_each_grid_point() {
    let state = [(1.0, 5.0), (2.0, 0.0), (3.0, -7.0)].map(|(re, im)| Complex64::new(re, im));
    let read = |data, initial| with_data(data, initial, &[("points", "3")]);
    for data in [
        " (1.0e+00+5.0e+00j)\n (2.0e+00+0.0e+00j)\n (3.0e+00-7.0e+00j)\n",
        "1+5i,2+0i,3-7i",
        "# Re(u) Im(u)\n1 5\n2 0\n3 -7",
        "(-2+0j) (1+5j)\n(-0.6667+0j) (2+0j)\n(0.6667+0j) (3-7j)",
    ] {
        assert_eq!(
            read(data, "initial = 'data.csv'").expect(data).initial(),
            state
        );
    }
    let second = read(
        "9 1\n9 2\nnan 3",
        "initial = { file = 'data.csv', columns = [2] }",
    );
    assert_eq!(second.unwrap().initial(), state.map(|z| z.re.into()));
    let both_shapes = "shape (2,), but the problem needs shape (3,)";
    assert_refused(read("1\n2", "initial = 'data.csv'"), both_shapes);
    assert_refused(
        read("1j 1\n2 2", "initial = 'data.csv'"),
        "line 1: the argument is complex",
    );
}

#[test]
fn a_table_needs_numbers_only_in_its_own_columns() {
    let data = "0 0 1 (0+2j)\n1 1 nan (1+4j)\n";
    let field = |options| {
        with_data(
            data,
            &format!("field = {{ file = 'data.csv', {options} }}"),
            &[],
        )
    };
    assert_eq!(field("columns = [1, 2]").unwrap().potential_at(0.5)[0], 0.5);
    assert_refused(field("columns = [1, 3]"), "line 2: `nan` is not a finite");
    assert_refused(field("columns = [1, 4]"), "line 1: the value is complex");
    let imaginary = field("columns = [1, 4], part = 'imaginary'");
    assert_eq!(imaginary.unwrap().potential_at(0.5)[0], 3.0);
}

#[test]
fn other_words_for_epsilon_and_mass_point_to_them() {
    let called = "here that is called `epsilon`";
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
    #![proptest_config(crate::files::seeded_cases())]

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
            Ok(file) => prop_assert_eq!(file.problem.initial().len(), file.problem.grid().points()),
            Err(error) => {
                let report = error.to_string();
                prop_assert!(report.starts_with("p.toml:") || report.starts_with("in an override"));
            }
        }
    }
}
