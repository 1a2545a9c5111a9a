//! `conditions` and `design`.

use std::fs;

use serde_json::json;

use crate::folder::{Folder, repository};

#[test]
fn conditions_come_in_three_formats() {
    let (folder, line) = (Folder::new(), "conditions examples/ansatz/triple-jump.txt");
    let page = fs::read_to_string(repository().join("docs/design.md")).unwrap();
    assert!(page.contains(&folder.output(line)));

    let document = folder.json(line);
    assert_eq!(document["unknowns"], json!(["v", "w"]));
    let cubes = json!([
        {"coefficient": "-1/24", "powers": {"v": 3}},
        {"coefficient": "-1/12", "powers": {"w": 3}},
    ]);
    assert_eq!(document["conditions"][1]["terms"], cubes);

    let latex = folder.output(&format!("{line} --format latex"));
    assert!(latex.contains(r"\tfrac{1}{24}\,{v}^{3}") && latex.ends_with("\\end{document}\n"));
}

#[test]
fn each_example_gives_a_scheme_that_verifies_and_generates_code() {
    let folder = Folder::new();
    for (file, unknown, value) in [
        ("triple-jump.txt", "w", "1.35120719195965763404768780897"),
        ("chin-4a.txt", "b1", "0.166666666666666666666666666667"),
        (
            "commutator-free.txt",
            "c",
            "0.288675134594812882254574390251",
        ),
        ("two-nodes.toml", "c", "0.211324865405187117745425609749"),
    ] {
        let found = folder.json(&format!(
            "design examples/ansatz/{file} --starts 20 -o best.txt"
        ));
        let (best, verdict) = (&found["solutions"][0], folder.json("verify best.txt"));
        assert_eq!(best["values"][unknown], value);
        assert_eq!(verdict["order"], 4, "{file}");
        let norms = [best, &verdict].map(|document| document["error_norm"].as_f64().unwrap());
        assert!((norms[0] / norms[1] - 1.0).abs() < 1e-6, "{norms:?}");
        assert!(folder.output("codegen best.txt").contains("impl Stepper"));
    }
}

#[test]
fn with_no_solution_the_status_is_1_and_no_file_is_written() {
    let folder = Folder::new();
    let ansatz = folder.read("examples/ansatz/chin-4a.txt");
    folder.write(
        "short.txt",
        ansatz.replace(" + c [U, [T, U]]", "").replace(", c", ""),
    );
    let outcome = folder.run("design short.txt --starts 8 --format json -o best.txt");
    let outcome = outcome.exits(1).says("these conditions conflict");
    assert_eq!(outcome.stdout, "{\"solutions\": []}\n");
    assert!(!folder.path("best.txt").exists());
}

#[test]
fn bad_input_is_refused() {
    let (folder, ansatz) = (Folder::new(), "examples/ansatz/chin-4a.txt");
    folder.refuses("design examples/schemes/lie.txt", "has no unknowns");
    folder.refuses("conditions examples/layouts/boole.toml", "has no unknowns");
    folder.refuses(&format!("verify {ansatz}"), "use `design`");
    folder.refuses(&format!("design {ansatz} --starts 0"), "at least one start");
    folder.refuses(
        &format!("design {ansatz} --starts 2000000"),
        "past the limit",
    );
    folder.refuses(
        &format!("design {ansatz} -o {ansatz}"),
        "would replace the input",
    );
}
