//! The manual's commands work, and its generated page is current.

use std::fs;

use crate::folder::{Folder, repository};

pub(crate) fn page(name: &str) -> String {
    fs::read_to_string(repository().join("docs").join(name)).unwrap()
}

/// The contents of each fenced block in this language.
pub(crate) fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn the_tutorial_goes_from_a_layout_to_a_measured_scheme() {
    let (folder, page) = (Folder::new(), page("tutorial.md"));
    let layout = blocks(&page, "toml").next().unwrap();
    assert!(folder.read("examples/layouts/boole.toml").ends_with(layout));
    for line in blocks(&page, "sh").flat_map(str::lines) {
        folder.output(line.strip_prefix("zassenhaus ").unwrap());
    }
    assert_eq!(folder.json("verify boole6.txt")["order"], 6);
    assert!(folder.read("boole6.rs").contains("impl Stepper for Boole6"));

    let table = folder.read("boole/compare.csv");
    let finest = table
        .lines()
        .find(|line| line.starts_with("boole6,80,"))
        .unwrap();
    let order: f64 = finest.split(',').nth(3).unwrap().parse().unwrap();
    assert!((order - 6.0).abs() < 0.2, "{table}");
}

#[test]
fn the_page_of_order_8_is_what_the_tool_prints() {
    let page = page("order-8.md");
    let printed = Folder::new().output("derive --order 8");
    assert!(
        blocks(&page, "text").any(|block| block == printed),
        "paste `derive --order 8` into it"
    );
}
