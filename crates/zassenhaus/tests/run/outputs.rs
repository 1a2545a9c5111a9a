//! What a successful run writes.

use std::io;

use serde_json::json;

use crate::folder::Folder;
use crate::oscillator::{self, POINTS, exact};

#[track_caller]
fn assert_exact(rows: &[Vec<f64>]) {
    for row in rows {
        let is_near = row
            .iter()
            .zip(exact(row[0]))
            .all(|(a, b)| (a - b).abs() < 1e-7);
        assert!(is_near, "{row:?} is not {:?}", exact(row[0]));
    }
}

fn times(folder: &Folder) -> Vec<f64> {
    (folder.observables("results").iter().map(|row| row[0])).collect()
}

#[test]
fn a_plain_run_matches_the_closed_form() {
    let folder = oscillator::folder();
    let outcome = folder.run("run p.toml").exits(0);
    assert_eq!(outcome.stderr, "");
    assert!(outcome.stdout.contains("warnings  none"));
    assert_eq!(
        Vec::from_iter(folder.files("results").into_keys()).join(" "),
        "density.svg final.npy observables.csv observables.svg states.svg summary.json x.npy"
    );
    assert!(!folder.path("results/unfinished-run").exists());

    assert_exact(&folder.observables("results"));
    let times = times(&folder);
    assert_eq!([times[0], times[times.len() - 1]], [0.0, 3.0]);
    let x = folder.array("results/x.npy", "<f8", "(64,)");
    let state = folder.array("results/final.npy", "<c16", "(64,)");
    for (x, u) in x.iter().zip(state.chunks(2)) {
        let modulus = std::f64::consts::PI.powf(-0.25) * (-(x - exact(3.0)[3]).powi(2) / 2.0).exp();
        assert!((u[0].hypot(u[1]) - modulus).abs() < 1e-8);
    }
}

#[test]
fn the_summary_records_the_request_and_the_work() {
    let folder = oscillator::folder();
    folder.output("run p.toml --scheme strang --steps 10 --set f=1/2 --set end=1 --no-plots");
    let mut summary = folder.summary("results");
    assert!(summary["seconds"].take().is_f64());
    assert!((20..=22).contains(&summary["ffts"].take().as_u64().unwrap()));
    let expected = json!({
        "format": 1, "version": env!("CARGO_PKG_VERSION"), "problem": "p.toml",
        "overrides": {"f": "1/2", "end": "1"}, "epsilon": 1.0, "mass": 1.0,
        "grid": {"x": {"min": -10.0, "max": 10.0, "points": 64}}, "time": {"start": 0.0, "end": 1.0},
        "scheme": "strang", "steps": 10, "rejected_steps": 0, "ffts": null, "seconds": null,
        "tolerance": null, "error_estimate": null, "warnings": [], "notes": [],
        "files": ["final.npy", "x.npy", "observables.csv"],
    });
    assert_eq!(summary, expected);
}

#[test]
fn output_times_are_met_exactly_and_leave_the_final_state_alone() {
    let folder = oscillator::folder();
    folder.output("run p.toml --out plain");
    folder.output("run p.toml --times 3,0.1,1/4 --snapshots");
    assert_eq!(times(&folder), [0.1, 0.25, 3.0]);
    assert_exact(&folder.observables("results"));
    assert_eq!(
        folder.array("results/times.npy", "<f8", "(3,)"),
        times(&folder)
    );
    let snapshots = folder.array("results/snapshots.npy", "<c16", "(3, 64)");
    let last = folder.array("plain/final.npy", "<c16", "(64,)");
    assert_eq!(snapshots[4 * POINTS..], last);
    assert_eq!(folder.array("results/final.npy", "<c16", "(64,)"), last);
}

#[test]
fn rows_do_not_grow_with_the_steps() {
    let folder = oscillator::folder();
    for (flags, rows) in [
        ("", 100..1000),
        ("--set end=-3", 100..1000),
        ("--set end=0", 1..2),
    ] {
        folder.output(&format!(
            "run p.toml --scheme mz4 --steps 20000 --snapshots {flags}"
        ));
        let times = times(&folder);
        assert!(rows.contains(&times.len()), "{flags}: {}", times.len());
        assert_eq!(
            folder.array("results/times.npy", "<f8", &format!("({},)", times.len())),
            times
        );
        assert_exact(&folder.observables("results"));
    }
}

#[test]
fn a_final_state_starts_another_run() {
    let folder = oscillator::folder();
    folder.output("run p.toml --set end=1 --out first");
    folder.output("run p.toml --set start=1 --set initial=first/final.npy --every 1");
    assert_eq!(times(&folder), [1.0, 2.0, 3.0]);
    assert_exact(&folder.observables("results"));
}

#[test]
fn only_an_earlier_runs_files_are_removed() {
    let folder = oscillator::folder();
    folder.output("run p.toml");
    folder.write("results/notes.txt", "mine");
    folder.write("results/times.npy", "mine too");
    folder.output("run p.toml --no-plots");
    assert_eq!(
        Vec::from_iter(folder.files("results").into_keys()).join(" "),
        "final.npy notes.txt observables.csv summary.json times.npy x.npy"
    );
}

#[test]
fn warnings_go_to_standard_error_once_and_to_the_summary() {
    let folder = oscillator::folder();
    let outcome = folder.run("run p.toml --set points=24 --steps 50").exits(0);
    assert_eq!(outcome.stderr.matches("warning: the spectrum").count(), 1);
    let summary = folder.summary("results");
    assert!(
        summary["warnings"][0]
            .as_str()
            .unwrap()
            .contains("too coarse")
    );
}

#[test]
fn a_closed_pipe_loses_no_result() {
    let folder = oscillator::folder();
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command("run p.toml --set points=24 --steps 50");
    command.stdout(writer.try_clone().unwrap()).stderr(writer);
    assert!(command.status().unwrap().success());
    assert_eq!(folder.summary("results")["steps"], 50);
}

#[test]
fn a_file_gives_the_tolerance_unless_a_flag_does() {
    let folder = oscillator::folder();
    folder.write("q.toml", folder.read("p.toml") + "time.tolerance = 1e-4");
    for (flags, tolerance) in [
        ("", Some(1e-4)),
        ("--set tolerance=1e-5", Some(1e-5)),
        ("--tolerance 1e-6", Some(1e-6)),
        ("--steps 40", None),
    ] {
        folder.output(&format!("run q.toml --no-plots {flags}"));
        assert_eq!(folder.summary("results")["tolerance"].as_f64(), tolerance);
    }
}
