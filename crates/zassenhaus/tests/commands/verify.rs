//! `verify`, and the verification within `codegen`

use crate::folder::Folder;

const PRINTED: &str = "examples/schemes/mz6-as-printed.txt";

#[test]
fn a_scheme_below_its_claim_exits_with_1() {
    let folder = Folder::new();
    let outcome = folder.run(&format!("verify {PRINTED} --format json"));
    let outcome = outcome.exits(1).says("falls short of the order 6");
    let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!([&report["order"], &report["claimed"]], [4, 6]);
    assert_eq!(report["defects"].as_array().unwrap().len(), 3);

    let corrected = folder.json("verify examples/schemes/mz6-corrected.txt");
    assert_eq!(corrected["order"], 6);
}

#[test]
fn a_scheme_is_judged_for_the_class_that_is_asked_for() {
    let folder = Folder::new();
    folder.output("derive --order 4 --potential static -o static.txt");
    assert_eq!(folder.json("verify static.txt")["potential"], "static");
    let general = folder.run("verify static.txt --potential general").exits(1);
    assert!(general.stdout.contains("It has order 4 for a static V"));

    let report = folder.json("verify s10 --potential matrix --error-term");
    assert_eq!([&report["order"], &report["effective_order"]], [6, 6]);
    assert!(report["error_norm"].as_f64().unwrap() > 0.0);
    assert_eq!(report["leading_error"][0]["h"], 7);
    folder.refuses("derive --order 4 --potential matrix", "assume a scalar");
}

#[test]
fn a_run_refuses_a_scheme_outside_its_class() {
    let folder = Folder::new();
    folder.output("derive --order 4 --potential laser -o laser.txt");
    let problem = |potential: &str| {
        let rest = "initial = 'exp(-x^2)'\n[grid]\nx = { min = -8, max = 8, points = 64 }\n[time]\nend = 1";
        folder.write(
            "p.toml",
            format!("epsilon = 1\nmass = 1\npotential = '{potential}'\n{rest}"),
        );
        "run p.toml --scheme laser.txt --steps 10 --no-plots"
    };
    folder.output(problem("x^2 + x*sin(t)"));
    folder.refuses(problem("x^2*(2 + sin(t))"), "mz4-laser");
}

#[test]
fn a_scheme_that_cannot_be_found_or_read_is_bad_input() {
    let folder = Folder::new();
    folder.write("broken.txt", "order = 2\nstep = exp(");
    for (scheme, reason) in [
        ("guass8", "did you mean `gauss8`?"),
        ("mz7", "has an even order"),
        ("absent.txt", "no such file"),
        ("examples", "it is a directory"),
        ("broken.txt", "broken.txt: line 2"),
    ] {
        folder.refuses(&format!("verify {scheme}"), reason);
    }
}

#[test]
fn a_scheme_saved_by_windows_reads_the_same() {
    let folder = Folder::new();
    let text = format!("\u{feff}{}", folder.read(PRINTED).replace('\n', "\r\n"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("windows.txt", bytes);
    assert_eq!(
        folder.run("verify windows.txt").exits(1).stdout,
        folder.run(&format!("verify {PRINTED}")).stdout
    );
}

#[test]
fn a_scheme_that_falls_short_is_still_emitted_with_its_defects() {
    let folder = Folder::new();
    let outcome = folder.run(&format!("codegen {PRINTED} -o printed.rs"));
    outcome
        .exits(1)
        .says("but claims 6")
        .says("1/72 i h⁵ ε⁻¹ V'² V''");
    assert!(folder.read("printed.rs").contains("It falls short"));
}

#[test]
fn the_header_of_generated_code_remakes_the_file() {
    let folder = Folder::new();
    folder.output(r#"derive --order 4 -o "Jo's scheme.txt""#);
    folder.output(r#"codegen "Jo's scheme.txt" -o own.rs"#);
    let first = folder.read("own.rs");
    folder.write("own.rs", "stale");

    let command = first.split('`').nth(1).unwrap();
    folder.output(command.strip_prefix("zassenhaus ").unwrap());
    assert_eq!(folder.read("own.rs"), first);
}
