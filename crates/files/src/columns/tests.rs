use proptest::prelude::*;

use super::error::MAX_COLUMNS;
use super::*;

/// The real parts of all the columns.
fn read(text: &str) -> Result<Vec<Vec<f64>>, ColumnsError> {
    let table = parse(text)?;
    let columns = table.values(0..table.width())?.into_iter();
    Ok(columns
        .map(|column| column.iter().map(|z| z.re).collect())
        .collect())
}

#[track_caller]
fn assert_reads(text: &str, expected: &[&[f64]]) {
    let values = read(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(values, expected, "{text:?}");
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    let message = read(text).expect_err(text).to_string();
    assert!(message.contains(expected), "{text:?}: {message}");
}

#[test]
fn the_same_numbers_result_however_they_were_saved() {
    for text in [
        "0,-1.5\n0.5,0.002",
        "0, -1.5\n0.5 , 0.002\n",
        "0\t-1.5\n0.5 \t\t0.002",
        "  0    -1.5\n  .5\t2e-3",
        "0;-1,5\n0,5;0,002",
        "0; -1.5\n0.5; 0.002",
        "0\t-1,5\n0,5\t2,0E-03",
        "0,0 -1,5\n0,5 0,002",
        "\"0\",\"-1,5\"\n\"0,5\",\"0,002\"",
        "\"0\" \"-1.5\"\n\"0.5\" \"0.002\"",
        "sep=;\nt;E\n0;-1,5\n0,5;0,002",
        "Pulse 3, saved 2024-05-01\n\ntime,field\nfs,1/cm\n0,-1.5\n0.5,0.002",
        "800 nm pulse\n0 -1.5\n0.5 0.002",
        "Model,DPO4104\nPoints,2\nTIME,CH1\n0,-1.5\n0.5,0.002",
        "# a\n% b\n0 -1.5 # start\n! c\n// d\n0.5 0.002 % end\n\"# e, f\",",
        ",,\n0,-1.5,\n,,\n\n\"\",\"\"\n0.5,0.002,,\n",
        ",,t,E\n,,0,-1.5\n,,0.5,0.002",
        "t,E,notes\n0,-1.5,\"on, at last\"\n0.5,0.002,",
        "t\tE\tnotes\n0\t-1,5\n0,5\t0,002\tsee run 7",
        "０，－１．５\n0.5,0.002",
        "0,,-1.5\n0.5,,0.002",
        "0 -1.5;\n0.5 0.002;",
        "0\u{A0}−1.5\n\u{A0}+0.5\u{A0}2e−3",
        "0.0D+00 -1.5d0\n5.0D-1 2.0-003",
        ",t,E\n0,0,-1.5\n1,0.5,0.002",
        "\tt\tE\n0\t0\t-1.5\n1\t0.5\t0.002",
        "\"\",\"t\",\"E\"\n\"1\",0,-1.5\n\"2\",0.5,0.002",
    ] {
        assert_reads(text, &[&[0.0, 0.5], &[-1.5, 0.002]]);
    }
}

#[test]
fn fortran_exponents_may_lack_their_letter() {
    assert_reads("1.0-100\n-2.5+101", &[&[1e-100, -2.5e101]]);
    assert_refused("0 1\n1 1.0-2.0", "line 2: `1.0-2.0` is not a number");
    assert_refused("0 1\n1 10-100", "line 2: `10-100` is not a number");
}

#[test]
fn thousands_are_read_only_where_they_can_be_nothing_else() {
    for text in [
        "\"1,234.5\",2",
        "1.234,5;2",
        "1 234,5;2",
        "1 234,5\t2",
        "1\u{202F}234,5 2",
        "1'234.5,2",
    ] {
        assert_reads(text, &[&[1234.5], &[2.0]]);
    }
    assert_reads("1,234\t0,5", &[&[1.234], &[0.5]]);
    assert_reads("1.234,5", &[&[1.234], &[5.0]]);
    assert_refused(
        "0\t999\n1\t1,234",
        "line 2: the `,` in `1,234` may mark decimals or thousands",
    );
    assert_refused(
        "0;999\n1;1.234",
        "write `1.2340` for decimals, or `1234` for thousands",
    );
    assert_refused(
        "0.5,2\n1,\"1,234\"",
        "line 2: `1,234` has a decimal comma, but `0.5` on line 1",
    );
    assert_refused(
        "t,E\n0,5,1,5",
        "line 1: `t,E` names 2 columns, but commas split the rows into 4",
    );
}

#[test]
fn names_and_line_numbers_are_kept() {
    for text in [
        "A title\ntime (fs),field\n0,1\n\n2,3",
        "time (fs);field\n[fs];[V/m]\n0;1\n# note\n2;3",
        "Optimised pulse\ntime (fs)\tfield\n0\t1\n\n2\t3",
        "# A title\n# time (fs)   field\n0 1\n\n2 3",
        "\n\"time (fs)\" \"field\"\n0 1\n\n2 3",
    ] {
        let table = parse(text).unwrap();
        assert_eq!(table.names.expect(text), ["time (fs)", "field"], "{text:?}");
        assert_eq!(table.lines, [3, 5]);
    }
    assert_eq!(parse("A title\n0,1").unwrap().names, None);
}

#[test]
fn a_damaged_first_row_is_not_taken_for_a_header() {
    for row in ["0.0,1.O", "O.0,1.0", "0.0 1.O", "0 fs,1 V", "0,1,x"] {
        let cause = format!("`{row}` is neither a header nor a row");
        assert_refused(&format!("{row}\n1,2\n2,3"), &format!("line 1: {cause}"));
        assert_refused(
            &format!("t,E\n{row}\n1,2\n2,3"),
            &format!("line 2: {cause}"),
        );
    }
    assert_refused("0.0,n/a\n1,2", "line 1: `n/a` is not a number");
    assert_refused("t,E\n#N/A,1\n1,2", "line 2: `#N/A` is not a number");
    assert_refused("NaN,NaN\n1,2", "line 1: `NaN` is not a finite number");
    assert_refused("0,\n1,2\n2,3", "line 1: column 2 of `0,` is empty");
    assert_refused("0,5;\n1,5;2\n2;3", "line 1: column 2 of `0,5;` is empty");
}

#[test]
fn damage_is_reported_with_its_line_and_value() {
    assert_refused("", "no rows of numbers");
    assert_refused("t,E\n# nothing yet", "no rows of numbers");
    assert_refused("0,1\n1\n2,3", "line 2: `1` has 1 value, but line 1 has 2");
    assert_refused("0 1\n1 2 3", "line 2: `1 2 3` has 3 values");
    assert_refused("0,1\n,2", "line 2: column 1 of `,2` is empty");
    assert_refused("0,1,2\n1,,3", "line 2: column 2 of `1,,3` is empty");
    assert_refused("t,re,im\n0,,1\n1,,2", "line 2: column 2 of `0,,1` is empty");
    assert_refused("t\tre\tim\n0\t\t1", "line 2: column 2 of `0  1` is empty");
    assert_refused("t,re,im\n0,1,2\n1,2,n/a", "line 3: `n/a` is not a number");
    assert_refused("0,1\nt,E\n2,3", "line 2: `t` is not a number");
    assert_refused("0,1\n#DIV/0!,2", "line 2: `#DIV/0!` is not a number");
    assert_refused("0 1\n1 5 %", "line 2: `%` is not a number");
    assert_refused("0,1,on\n1,2,off", "line 1: `on` is not a number");
    assert_refused("0,1\n1,-inf", "line 2: `-inf` is not a finite number");
    assert_refused("0,1\n1,1e999", "line 2: `1e999` is not a finite number");
    assert_refused(&"1,".repeat(MAX_COLUMNS + 1), "more than 1000 values");
}

#[test]
fn damage_spoils_only_its_own_column() {
    for gap in ["nan", "-inf", "NA", "#DIV/0!", "****", "-nan(ind)", ""] {
        for [first, second] in [[gap, "7"], ["7", gap], [gap, gap]] {
            for separator in [",", "\t", ";"] {
                let text = format!("t,b,E\n0,{first},1\n2,{second},3").replace(',', separator);
                let table = parse(&text).expect(&text);
                let expected = [[0.0, 2.0], [1.0, 3.0]].map(|column| column.map(Complex64::from));
                assert_eq!(table.values([0, 2].into_iter()).expect(&text), expected);
                assert!(table.values(0..2).is_err(), "{text}");
            }
        }
    }
}

#[test]
fn complex_cells_are_read_in_each_language() {
    for text in [
        " (0.0e+00+0.0e+00j)  (1.5e+00-2.0e-01j)",
        " (0.0e+00+0.0e+00j),  (1.5e+00+-2.0e-01j)",
        "x,u\n0,(1.5-0.2j)",
        "0j 1.5-0.2j",
        "0,1.5-0.2i",
        "0.0\t1.5 - 0.2im",
        "0.0   ( 1.5D0, -0.2D0)",
        "0,(1.5,-0.2)",
    ] {
        let table = parse(text).expect(text);
        let expected = [[Complex64::ZERO], [Complex64::new(1.5, -0.2)]];
        assert_eq!(table.values(0..table.width()).expect(text), expected);
    }
    assert_refused(
        "0 1\n1 (nan+1j)",
        "line 2: `(nan+1j)` is not a finite number",
    );
    assert_refused("0 1\n1 1+2+3j", "line 2: `1+2+3j` is not a number");
}

proptest! {
    #![proptest_config(crate::seeded_cases())]

    #[test]
    fn written_numbers_read_back_exactly(
        rows in prop::collection::vec((-1e4..1e4f64, prop::num::f64::NORMAL), 1..5),
        (separator, mark) in prop::sample::select(&[(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), (" ", ","), ("  ", ".")][..]),
        exponent in "[eED]",
        header in prop::sample::select(&["", "# pulse\n", "An optimised pulse\n\n"][..]),
    ) {
        let mut text = header.to_owned();
        for (t, value) in &rows {
            let cells = [format!("{t}"), format!("{value:e}")];
            text += &cells.map(|cell| cell.replace('.', mark).replace('e', &exponent)).join(separator);
            text += "\n";
        }
        let (times, values): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        prop_assert_eq!(read(&text).unwrap(), [times, values]);
    }

    #[test]
    fn no_line_after_the_first_row_is_dropped(text in "(sep=;\n)?([0-9]{1,3}|[-+.,;\"' \t\n\neD#%é−\u{A0}]){0,16}") {
        if let Ok(table) = parse(&text) {
            for column in table.values(0..table.width()).unwrap_or_default() {
                prop_assert_eq!(column.len(), table.lines.len());
                prop_assert!(column.iter().all(|value| value.is_finite()));
            }
            for (line, number) in text.lines().zip(1..).skip(table.lines[0]) {
                let is_data = line.contains(|c: char| c.is_ascii_digit()) && !line.contains(['#', '%']);
                prop_assert!(!is_data || table.lines.contains(&number));
            }
        }
    }
}
