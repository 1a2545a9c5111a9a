//! Tables, and states from files.

use num_complex::Complex64;

use super::{assert_refused, with_data};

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
