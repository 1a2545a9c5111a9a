//! Problems, checkpoints and results of the release.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::folder::{Folder, copy};

/// Round-off, with room for iterations and quadratures that stop at a threshold.
pub(crate) const ROUND_OFF: f64 = 1e-11;

/// A folder with a copy of `stored`, whose runs are at the top.
pub(crate) fn stored() -> Folder {
    let folder = Folder::new();
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/stored");
    for name in ["problems", "runs"] {
        copy(&stored.join(name), &folder.path(name));
    }
    folder
}

/// The header of a `.npy` file, and its content as doubles.
pub(crate) fn npy(folder: &Folder, name: &str) -> (String, Vec<f64>) {
    let bytes = fs::read(folder.path(name)).unwrap();
    let length = u16::from_le_bytes([bytes[8], bytes[9]]);
    let (header, data) = bytes[10..].split_at(length.into());
    let double = |bytes: &[u8]| f64::from_le_bytes(bytes.try_into().unwrap());
    let header = String::from_utf8_lossy(header).replace([' ', ',', '\n'], "");
    (header, data.chunks(8).map(double).collect())
}

#[track_caller]
pub(crate) fn assert_close(folder: &Folder, name: &str, released: &str, bound: f64) {
    let [(header, values), (old_header, old)] = [name, released].map(|name| npy(folder, name));
    assert_eq!((header, values.len()), (old_header, old.len()), "{name}");
    let squares: f64 = values.iter().zip(&old).map(|(a, b)| (a - b).powi(2)).sum();
    let error = (squares / old.iter().map(|b| b * b).sum::<f64>()).sqrt();
    assert!(error < bound, "{name} is {error:e} from {released}");
}

/// Runs a command in `runs`, since a checkpoint may hold the names of files.
#[track_caller]
fn run_well(folder: &Folder, flags: &str) {
    let mut command = folder.command(&format!("run well.toml {flags}"));
    let output = command.current_dir(folder.path("runs")).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{flags}: {errors}");
}

#[test]
fn problems_keep_their_meaning() {
    let folder = stored();
    let overrides = "--set y=x/2 --set potential=x^2/3 --set absorber=0.1 --set units=2 \
                     --set fs=0.2 --set observables=x/20";
    for (problem, flags, result) in [
        ("tables", "", "tables"),
        ("functions", "", "functions"),
        ("table-names", "", "table-names"),
        ("constant-names", "", "constant-names"),
        ("constant-names", overrides, "overrides"),
    ] {
        let method = "--scheme srkn6b --steps 10 --no-plots";
        folder.output(&format!("run problems/{problem}.toml {method} {flags}"));
        let released = format!("problems/{result}.final.npy");
        assert_close(&folder, "results/final.npy", &released, ROUND_OFF);
    }
}

#[test]
fn checkpoints_resume() {
    let folder = stored();
    for (name, method, tolerance) in [
        ("fixed", "--scheme mz6 --steps 40", None),
        (
            "overridden",
            "--scheme mz4 --steps 40 --nodes 3 --lanczos-iterations 4",
            None,
        ),
        ("derived", "--scheme gauss6 --steps 40", None),
        ("file-fixed", "--scheme chin-chen.txt --steps 40", None),
        ("named", "--scheme lobatto6 --tolerance 1e-7", Some(1e-7)),
        ("chosen", "", Some(1e-8)),
        (
            "file-tolerance",
            "--scheme chin-chen.txt --tolerance 1e-6",
            Some(1e-6),
        ),
    ] {
        let outputs = "--every 0.5 --snapshots --no-plots";
        run_well(
            &folder,
            &format!("{method} {outputs} --out {name} --resume"),
        );
        let (released, bound) = match tolerance {
            Some(tolerance) => ("runs/exact.npy".into(), tolerance),
            None => (format!("runs/{name}.final.npy"), ROUND_OFF),
        };
        assert_close(&folder, &format!("runs/{name}/final.npy"), &released, bound);

        let times: Vec<_> = (0..=16).map(|n| 0.5 * f64::from(n)).collect();
        assert_eq!(npy(&folder, &format!("runs/{name}/times.npy")).1, times);
        let snapshots = npy(&folder, &format!("runs/{name}/snapshots.npy")).1;
        assert_eq!(snapshots.len(), times.len() * 2 * 48);
        let table = folder.read(&format!("runs/{name}/observables.csv"));
        let widths: Vec<_> = table.lines().map(|row| row.split(',').count()).collect();
        assert_eq!(widths, [widths[0]; 18]);
    }
}

#[test]
fn a_checkpoint_with_a_density_map_resumes() {
    let folder = stored();
    run_well(
        &folder,
        "--scheme strang --steps 300 --snapshots --out plotted --resume",
    );
    assert_close(
        &folder,
        "runs/plotted/final.npy",
        "runs/plotted.final.npy",
        ROUND_OFF,
    );
    for plot in ["density", "states", "observables"] {
        assert!(
            folder
                .read(&format!("runs/plotted/{plot}.svg"))
                .contains("</svg>")
        );
    }
}

/// Whether `new` has each key of `old`, with a value of the same kind.
pub(crate) fn extends(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(old) => {
            (old.iter()).all(|(key, old)| new.get(key).is_some_and(|new| extends(new, old)))
        }
        _ => std::mem::discriminant(new) == std::mem::discriminant(old),
    }
}

#[test]
fn results_keep_their_form() {
    let folder = stored();
    run_well(
        &folder,
        "--scheme strang --steps 8 --every 4 --snapshots --no-plots",
    );
    let both = |name: &str| ["results", "finished"].map(|out| format!("runs/{out}/{name}"));
    for name in ["final.npy", "x.npy", "times.npy", "snapshots.npy"] {
        let [new, old] = both(name);
        assert_close(&folder, &new, &old, ROUND_OFF);
    }
    let [new, old] = both("summary.json").map(|name| folder.read(&name).parse::<Value>().unwrap());
    assert!(extends(&new, &old), "{new:#}");
    for key in [
        "format", "epsilon", "mass", "grid", "time", "scheme", "steps",
    ] {
        assert_eq!(new[key], old[key], "{key}");
    }
    let [new, old] = both("observables.csv").map(|name| folder.read(&name));
    assert_eq!(new.lines().count(), old.lines().count());
    for (new, old) in new.lines().zip(old.lines()) {
        assert!(new.split(',').count() >= 5);
        for (new, old) in new.split(',').zip(old.split(',')) {
            match old.parse::<f64>() {
                Ok(old) => assert!((new.parse::<f64>().unwrap() - old).abs() < ROUND_OFF),
                Err(_) => assert_eq!(new, old),
            }
        }
    }
}

#[test]
fn a_folder_of_results_is_recognised_and_replaced() {
    let folder = stored();
    let run = "run runs/well.toml --scheme strang --steps 8 --no-plots --out runs/finished";
    folder.run(&format!("{run} --resume")).exits(2);
    folder.write("runs/finished/notes.txt", "mine");
    folder.output(run);
    assert!(!folder.path("runs/finished/snapshots.npy").exists());
    assert_eq!(folder.read("runs/finished/notes.txt"), "mine");
}
