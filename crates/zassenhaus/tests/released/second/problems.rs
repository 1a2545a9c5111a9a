//! Problem files and overrides that use what the release added, and the results that they gave.

use super::results::{assert_same_columns, assert_same_keys, json, stored};
use crate::runs::{ROUND_OFF, assert_close};

#[test]
fn problems_keep_their_meaning_and_results_their_form() {
    let folder = stored("problems");
    let plain = [
        "units",
        "functions",
        "outputs",
        "levels",
        "three-axes",
        "arrays",
        "level-files",
        "column-files",
    ];
    let overridden = [
        (
            "three-axes",
            "--set mass=2,3,1 --set y.points=8 --set 'observables.right=sin(x)' --set count=3",
            "overridden-axes",
        ),
        (
            "levels",
            r#"--set 'initial=[0, "exp(-x^2)"]' --set points=24"#,
            "overridden-levels",
        ),
        (
            "outputs",
            "--set eigenstate=0 --set absorber.width=3 --set spectra.window=hann",
            "overridden-outputs",
        ),
    ];
    for (problem, flags, result) in plain
        .map(|name| (name, "", name))
        .into_iter()
        .chain(overridden)
    {
        folder.output(&format!(
            "run {problem}.toml --scheme s6 --steps 30 --no-plots {flags}"
        ));
        for file in folder.path(result).read_dir().unwrap() {
            let file = file.unwrap().file_name().into_string().unwrap();
            let (new, released) = (format!("results/{file}"), format!("{result}/{file}"));
            match &*file {
                "final.npy" => assert_close(&folder, &new, &released, ROUND_OFF),
                "summary.json" => assert_same_keys(&folder, &new, &released),
                _ => assert_same_columns(&folder, &new, &released),
            }
        }
    }
}

#[test]
fn a_file_sets_the_tolerance_and_asks_for_plots_and_snapshots() {
    let folder = stored("problems");
    folder.output("run outputs.toml --set output.animation=true");
    assert_eq!(json(&folder, "results/summary.json")["tolerance"], 1e-5);
    for file in ["animation.svg", "spectra.svg", "snapshots.npy", "times.npy"] {
        assert!(folder.path(&format!("results/{file}")).exists(), "{file}");
    }
    folder.output("run three-axes.toml --steps 4 --no-plots");
    for file in ["x.npy", "y.npy", "z.npy"] {
        assert!(folder.path(&format!("results/{file}")).exists(), "{file}");
    }
}

#[test]
fn eigenstates_keep_their_files() {
    let folder = stored("runs");
    folder.output("eigen spectra.toml --count 2 --set points=32 --out new");
    for file in ["energies.npy", "states.npy", "x.npy"] {
        assert_close(
            &folder,
            &format!("new/{file}"),
            &format!("eigen/{file}"),
            ROUND_OFF,
        );
    }
    assert_same_keys(&folder, "new/eigen.json", "eigen/eigen.json");
    assert!(folder.read("new/eigenstates.svg").contains("</svg>"));
    folder.output("eigen spectra.toml --count 1 --no-plots");
    assert!(folder.path("results/states.npy").exists());
    assert!(!folder.path("results/eigenstates.svg").exists());
}
