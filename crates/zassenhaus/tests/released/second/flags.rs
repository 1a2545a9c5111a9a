//! The commands and flags that the release added, with their exit status and the keys of their JSON.
//!
//! `eigen` is in `problems.rs`, and `--animation` in `checkpoints.rs`.

use serde_json::json;

use super::results::stored;
use crate::folder::Folder;
use crate::runs::extends;

#[test]
fn the_algebra_commands_take_dimensions() {
    let folder = Folder::new();
    for (flag, stated) in [
        ("1", json!(1)),
        ("2", json!(2)),
        ("3", json!(3)),
        ("any", json!("any")),
    ] {
        let flag = format!("--dimensions {flag}");
        for command in ["derive", "magnus"] {
            folder.write(
                "scheme.txt",
                folder.output(&format!("{command} --order 4 {flag}")),
            );
            assert_eq!(folder.json("verify scheme.txt")["dimensions"], stated);
        }
        assert_eq!(
            folder.json(&format!("verify mz4 {flag}"))["dimensions"],
            stated
        );
        let source = folder.output(&format!("codegen mz4 {flag}"));
        assert_eq!(source.contains("in_any_dimension"), stated != 1);
        let laplacian = if stated == 1 { "dx^2" } else { "lap" };
        let terms = &folder.json(&format!("simplify '[{laplacian}, V]' {flag}"))["terms"];
        assert_eq!(
            terms.as_array().unwrap().len() as u64,
            stated.as_u64().unwrap_or(1)
        );
    }
}

#[test]
fn the_algebra_commands_take_a_class_of_potentials() {
    let folder = Folder::new();
    for class in ["general", "static", "laser"] {
        for command in ["derive", "magnus"] {
            let scheme = folder.output(&format!("{command} --order 4 --potential {class}"));
            folder.write("scheme.txt", scheme);
            assert_eq!(folder.json("verify scheme.txt")["potential"], class);
        }
        assert_eq!(
            folder.json(&format!("verify s6 --potential {class}"))["potential"],
            class
        );
    }
    folder.run("derive --order 4 --potential matrix").exits(2);
    folder.output("verify s10 --potential matrix");
    folder.run("verify srkn11b --potential matrix").exits(1);

    let verdict = json!({"potential": "", "dimensions": 1, "error_norm": 0.0,
        "error_per_work": 0.0, "effective_order": 4, "leading_error": []});
    assert!(extends(
        &folder.json("verify gradient4 --error-term"),
        &verdict
    ));
    let listing = folder.output("schemes");
    for name in ["gradient4", "gradient6", "gradient8", "s6", "s10"] {
        assert!(listing.lines().any(|line| line.starts_with(name)), "{name}");
    }
}

#[test]
fn conditions_and_design_take_their_flags() {
    let folder = Folder::new();
    let step = "step = palindrome exp(a i h eps dx^2) exp(-i h/eps V(t))";
    folder.write("strang.txt", format!("order = 2\nunknowns = a\n{step}"));
    let conditions = folder.json("conditions strang.txt");
    assert_eq!(conditions["unknowns"], json!(["a"]));
    let condition = &conditions["conditions"][0];
    assert!(extends(
        condition,
        &json!({"commutator": "", "h": 1, "terms": []})
    ));
    let term = json!({"coefficient": "", "powers": {"a": 1}});
    assert!(extends(&condition["terms"][0], &term));
    for (flags, words) in [
        ("--format text -o", "0 ="),
        ("--format latex --output", "document"),
    ] {
        assert_eq!(
            folder.output(&format!("conditions strang.txt {flags} out")),
            ""
        );
        assert!(folder.read("out").contains(words));
    }

    let found = folder.json("design strang.txt --seed 3 --starts 4 -o solved.txt");
    let solution = json!({"values": {"a": ""}, "error_norm": 0.0, "starts": 4});
    assert!(extends(&found["solutions"][0], &solution));
    let listed = folder.output("design strang.txt --format text --output solved.txt");
    assert!(listed.contains("0.5000"));
    assert_eq!(folder.json("verify solved.txt")["order"], 2);

    folder.write("short.txt", format!("order = 4\nunknowns = a\n{step}"));
    folder.run("design short.txt --starts 4").exits(1);
}

#[test]
fn compare_takes_levels_and_axes() {
    let folder = stored("problems");
    for problem in ["level-files", "three-axes"] {
        folder.output(&format!(
            "compare {problem}.toml --schemes s6,s10 --steps 4,8 --no-plots"
        ));
        assert_eq!(folder.read("results/compare.csv").lines().count(), 5);
    }
}
