//! Unfinished runs of the release, whose solver's checkpoints have format 2.

use super::results::{assert_same_columns, columns, json, stored};
use crate::folder::Folder;
use crate::runs::{ROUND_OFF, assert_close, npy};

/// Finishes a run to within `bound` of its stored end, and gives the times of its rows.
#[track_caller]
fn resume(folder: &Folder, name: &str, arguments: &str, bound: f64) -> Vec<f64> {
    let rows_so_far = folder.read(&format!("{name}/unfinished-run/observables.csv"));
    folder.output(&format!("run {arguments} --out {name} --resume"));
    let table = format!("{name}/observables.csv");
    assert!(folder.read(&table).starts_with(&rows_so_far), "{name}");
    let columns = columns(folder, &table);
    let (times, norms) = (&columns[0].1, &columns[1].1);
    assert!(times.is_sorted_by(|a, b| a < b), "{name}");

    // A tolerance is relative to the initial norm, which an absorber does not keep.
    let bound = bound * norms[0] / norms[norms.len() - 1];
    let (new, released) = (format!("{name}/final.npy"), format!("{name}.final.npy"));
    assert_close(folder, &new, &released, bound);
    times.clone()
}

#[test]
fn fixed_steps_resume_with_their_snapshots() {
    let folder = stored("runs");
    let arguments = "well.toml --scheme gradient6 --steps 200 --every 1 --snapshots --no-plots";
    let times = resume(&folder, "fixed", arguments, ROUND_OFF);
    assert_eq!(times, (0..=8).map(f64::from).collect::<Vec<_>>());
    assert_eq!(npy(&folder, "fixed/times.npy").1, times);
    assert_eq!(npy(&folder, "fixed/snapshots.npy").1.len(), 9 * 2 * 48);
}

#[test]
fn each_method_resumes_and_meets_its_tolerance() {
    let folder = stored("runs");
    for (name, arguments, tolerance, rows) in [
        (
            "file",
            "well.toml --scheme chin-4a.txt --times 1,2,7",
            1e-7,
            3,
        ),
        ("two-axes", "plane.toml --every 0.5", 1e-7, 9),
        ("changed-scheme", "faint-drive.toml --every 25", 1e-7, 9),
        ("chebyshev", "lattice.toml --every 10", 1e-9, 6),
        ("diagonalisation", "steep.toml --every 0.125", 1e-7, 9),
        ("eigenbasis", "driven-box.toml --every 0.125", 1e-4, 9),
    ] {
        let arguments = format!("{arguments} --tolerance {tolerance:e} --no-plots");
        assert_eq!(
            resume(&folder, name, &arguments, tolerance).len(),
            rows,
            "{name}"
        );
    }
}

#[test]
fn levels_under_a_carrier_resume_with_the_tolerance_of_their_file() {
    let times = resume(
        &stored("runs"),
        "levels",
        "carrier.toml --every 0.5 --no-plots",
        1e-7,
    );
    assert_eq!(times.len(), 9);
}

#[test]
fn a_run_with_the_defaults_resumes_and_still_follows_the_motion() {
    let times = resume(&stored("runs"), "default", "well.toml --no-plots", 1e-8);
    assert_eq!((times[0], times[times.len() - 1]), (0.0, 8.0));
    assert!(times.windows(2).all(|pair| pair[1] - pair[0] < 0.5));
}

#[test]
fn an_absorber_keeps_its_count() {
    let folder = stored("runs");
    let arguments = "leaving.toml --tolerance 1e-6 --every 0.5 --no-plots";
    resume(&folder, "absorber", arguments, 1e-6);
    let norms = columns(&folder, "absorber/observables.csv")
        .swap_remove(1)
        .1;
    let absorbed = &json(&folder, "absorber/summary.json")["absorbed"]["x"];
    let absorbed = absorbed["min"].as_f64().unwrap() + absorbed["max"].as_f64().unwrap();
    assert!(absorbed > 0.5 && ((norms[8] / norms[0]).powi(2) + absorbed - 1.0).abs() < 1e-6);
}

#[test]
fn spectra_are_those_of_the_unbroken_run() {
    let folder = stored("runs");
    let arguments = "spectra.toml --scheme gradient4 --steps 200 --no-plots";
    resume(&folder, "spectra", arguments, ROUND_OFF);
    for table in ["spectra.csv", "observables.csv"] {
        assert_same_columns(
            &folder,
            &format!("spectra/{table}"),
            &format!("spectra.{table}"),
        );
    }
}

#[test]
fn plots_resume_on_a_line_and_on_a_plane() {
    let folder = stored("runs");
    let animated = "carrier.toml --steps 400 --every 0.5 --animation";
    resume(&folder, "plotted", animated, ROUND_OFF);
    assert!(folder.read("plotted/animation.svg").contains("</svg>"));
    resume(
        &folder,
        "plotted-plane",
        "plane.toml --scheme gradient4 --steps 200",
        ROUND_OFF,
    );
    for name in ["plotted", "plotted-plane"] {
        for plot in ["density", "states", "observables"] {
            assert!(
                folder
                    .read(&format!("{name}/{plot}.svg"))
                    .contains("</svg>")
            );
        }
    }
}

#[test]
fn levels_that_were_counted_together_keep_their_sum_and_their_columns() {
    let folder = stored("runs");
    let arguments = "absorbing-levels.toml --scheme s6 --steps 4000 --every 1 --no-plots";
    assert_eq!(
        resume(&folder, "absorbing-levels", arguments, ROUND_OFF).len(),
        9
    );
    let (summary, rows) = (
        json(&folder, "absorbing-levels/summary.json"),
        columns(&folder, "absorbing-levels/observables.csv"),
    );
    let absorbed = ["min", "max"].map(|end| summary["absorbed"]["x"][end].as_f64().unwrap());
    assert!(
        ((rows[1].1[8] / rows[1].1[0]).powi(2) + absorbed[0] + absorbed[1] - 1.0).abs() < 1e-10
    );
    assert!(rows.len() == 11 && summary.get("absorbed_by_level").is_none());
}
