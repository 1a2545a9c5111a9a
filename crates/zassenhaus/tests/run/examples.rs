//! The problems in `examples/` and in the manual.

use std::fs;

use crate::folder::{Folder, repository};

/// These take seconds or more, and are run only for a moment.
const LARGE: [(&str, &str); 5] = [
    ("chirped-laser-2d.toml", "--set end=0.002"),
    ("driven-trap-3d.toml", "--set end=0.01 --times 0.01"),
    ("five-photons.toml", "--set end=500"),
    ("helium.toml", "--set end=0.1 --set points=96"),
    ("pyrazine.toml", "--set end=1 --set points=16 --steps 1"),
];

#[track_caller]
fn assert_clean(folder: &Folder, line: &str) {
    let stderr = folder.run(line).exits(0).stderr;
    assert!(!stderr.contains("warning:"), "{line}: {stderr}");
}

#[test]
fn every_small_example_runs_without_a_warning() {
    let folder = Folder::new();
    let examples = folder.files("examples").into_keys();
    let is_small = |name: &String| LARGE.iter().all(|large| large.0 != name);
    let problems: Vec<_> = examples
        .filter(|name| name.ends_with(".toml") && is_small(name))
        .collect();
    assert!(problems.len() >= 7);
    for name in problems {
        assert_clean(&folder, &format!("run examples/{name} --no-plots"));
    }
}

#[test]
fn every_large_example_starts() {
    let folder = Folder::new();
    for (name, flags) in LARGE {
        folder.output(&format!("run examples/{name} --no-plots {flags}"));
    }
}

#[test]
fn the_harmonics_have_their_survival_and_their_cutoff() {
    let folder = Folder::new();
    folder.output("run examples/harmonics.toml");
    // With no absorber, in a box of 8,192 points that is too wide for anything to reach its ends.
    let survival = folder.summary("results")["populations"]["eigenstates"][0]
        .as_f64()
        .unwrap();
    assert!((survival - 0.785_705).abs() < 2e-4, "{survival}");

    let [orders, powers] =
        ["harmonic", "acceleration"].map(|name| folder.column("results/spectra.csv", name));
    let near = |order: f64| {
        let lines = orders
            .iter()
            .zip(&powers)
            .filter(|(at, _)| (*at - order).abs() < 1.0);
        lines.map(|(_, power)| *power).fold(0.0, f64::max)
    };
    assert!(near(21.0) > 0.03 * near(15.0) && near(33.0) < 1e-4 * near(21.0));
}

#[test]
#[ignore = "takes some seconds"]
fn five_photons_fill_level_five() {
    let folder = Folder::new();
    assert_clean(&folder, "run examples/five-photons.toml --no-plots");
    let level = folder.summary("results")["populations"]["eigenstates"][5]
        .as_f64()
        .unwrap();
    assert!((level - 0.999_94).abs() < 1e-5, "{level}");
}

#[test]
fn the_problems_in_the_documentation_run_without_a_warning() {
    let folder = Folder::new();
    let page = fs::read_to_string(repository().join("docs/problems.md")).unwrap();
    let help = folder.output("run --help");
    let in_page = page
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("toml")
        .unwrap();
    let in_help = help.split_once("V u:").unwrap().1;
    for problem in [in_page, in_help] {
        folder.write("p.toml", problem);
        assert_clean(&folder, "run p.toml --no-plots");
    }
}
