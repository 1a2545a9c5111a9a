//! `--dimensions`, and the page that describes it.

use crate::docs::{blocks, page};
use crate::folder::Folder;

#[test]
fn the_page_shows_what_the_tool_prints() {
    let (folder, page) = (Folder::new(), page("dimensions.md"));
    let formulas = |text: &str| -> Vec<String> {
        let lines = text
            .lines()
            .filter(|l| !l.is_empty() && !l.starts_with('#'));
        lines.map(str::to_owned).collect()
    };
    let printed = folder.output("derive --order 6 --dimensions any");
    assert_eq!(
        formulas(blocks(&page, "text").next().unwrap()),
        formulas(&printed)
    );

    let transcripts: String = blocks(&page, "console").collect();
    for transcript in transcripts.split("$ zassenhaus ").skip(1) {
        let (command, shown) = transcript.split_once('\n').unwrap();
        let printed = folder.output(command);
        assert!(printed.starts_with(shown), "{command}\n{printed}");
    }
}

#[test]
fn a_verdict_says_in_which_dimensions_it_holds() {
    let folder = Folder::new();
    folder.output("derive --order 4 --dimensions 3 --format json -o three.json");
    for (flag, expected) in [
        ("", "3"),
        ("--dimensions 1", "1"),
        ("--dimensions any", "\"any\""),
    ] {
        let verdict = folder.json(&format!("verify three.json {flag}"));
        assert_eq!(
            (
                verdict["order"].to_string(),
                verdict["dimensions"].to_string()
            ),
            ("4".into(), expected.into())
        );
    }
    folder.output("derive --order 4 -o one.txt");
    folder.refuses(
        "verify one.txt --dimensions 2",
        "known only in one dimension",
    );
}

#[test]
fn a_stepper_serves_every_dimension_that_its_scheme_is_known_in() {
    let folder = Folder::new();
    folder.output("derive --order 4 -o one.txt");
    folder.output("derive --order 4 --dimensions 2 -o two.txt");
    for (arguments, is_indexed) in [
        ("gauss4", true),
        ("examples/schemes/chin-chen.txt", true),
        ("two.txt", true),
        ("one.txt", false),
        ("gauss4 --dimensions 1", false),
    ] {
        let source = folder.output(&format!("codegen {arguments}"));
        assert_eq!(
            source.contains("Formulas::in_any_dimension"),
            is_indexed,
            "{arguments}"
        );
    }
    folder.refuses(
        "codegen one.txt --dimensions any",
        "known only in one dimension",
    );
}
