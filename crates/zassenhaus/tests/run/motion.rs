//! What is recorded by default shows the true motion, however large the steps.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::folder::Folder;
use crate::oscillator;

fn sign_changes(folder: &Folder) -> usize {
    let momenta = folder.column("results/observables.csv", "momentum");
    let clear: Vec<_> = momenta.into_iter().filter(|p| p.abs() > 1e-6).collect();
    clear.windows(2).filter(|p| p[0] * p[1] < 0.0).count()
}

#[test]
fn every_oscillation_of_a_long_run_is_recorded() {
    let folder = oscillator::folder();
    // The momentum is −sin t.
    for method in ["", "--no-plots", "--scheme srkn6b --steps 3000"] {
        folder.output(&format!("run p.toml --set f=0 --set end=202*pi {method}"));
        assert_eq!(sign_changes(&folder), 201, "{method}");
    }
}

#[test]
fn a_fast_drive_within_a_step_is_recorded() {
    let folder = oscillator::folder();
    // The momentum is −sin 300t but for parts in 1e5.
    let drive = "--set potential=x^2/2+300*x*cos(300*t) --set initial=exp(-(x-1/300)^2/2)";
    folder.output(&format!(
        "run p.toml {drive} --set end=pi --scheme lobatto6 --steps 20"
    ));
    assert_eq!(sign_changes(&folder), 299);
    assert!(folder.read("results/observables.svg").contains("envelope"));
}

#[test]
fn plots_show_the_motion_between_the_times_that_were_asked_for() {
    let folder = oscillator::folder();
    folder.output("run p.toml --set f=0 --set end=400*pi --every 2*pi");
    assert_eq!(folder.observables("results").len(), 201);
    assert!(folder.read("results/observables.svg").contains("envelope"));
    assert!(!folder.path("results/unfinished-run").exists());
}

#[test]
fn a_long_run_says_so_in_a_log() {
    let folder = oscillator::folder();
    let mut command = folder.command("run p.toml --scheme strang --steps 1000000000000");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    let note = lines.find(|line| line.as_ref().unwrap().starts_with("note:"));
    child.kill().and_then(|()| child.wait()).unwrap();
    let note = note.unwrap().unwrap();
    assert!(
        note.contains("this run will take about") && note.contains(" days"),
        "{note}"
    );
}
