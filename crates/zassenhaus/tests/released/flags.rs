//! Every command and flag of the release, with its exit status and the keys of its JSON.

use serde_json::json;

use crate::runs::{extends, stored};

#[test]
fn the_algebra_commands_take_their_flags() {
    let folder = stored();
    folder.write(
        "layout.toml",
        "stages = [{ weight = '1/2' }, { kinetic = '1/2' }]",
    );
    for flags in [
        "--layout paper --basis integrals --semiclassical --format text -o",
        "--layout gauss --basis moments --error-term --format json --output",
        "--layout lobatto --basis taylor --error-term -o",
        "--layout layout.toml -o",
    ] {
        assert_eq!(
            folder.output(&format!("derive --order 4 {flags} scheme")),
            ""
        );
        let verdict = folder.json("verify scheme");
        assert!(verdict["order"] == 4 && verdict["holds"] == true, "{flags}");
    }
    let term = json!({"coefficient": "2", "i": 0, "h": 0, "eps": 0, "k": 1,
        "factors": [{"name": "f", "t": 0, "x": 0}, {"name": "g", "t": 0, "x": 1}]});
    let scheme = json!({"format": 1, "name": "", "order": 2, "semiclassical": false, "basis": "",
        "stages": [], "cost": {"exponentials": [], "ffts_outside_lanczos": 2, "samples": 0,
        "highest_x_derivative": 0, "highest_t_derivative": 0, "integrals": {"1": 1}}});
    for line in [
        "derive --order 2",
        "magnus --order 4 --semiclassical --basis moments",
    ] {
        assert!(extends(&folder.json(line), &scheme), "{line}");
    }
    let simplify = "simplify '-[<g>_0, <f>_2]'";
    assert_eq!(folder.json(simplify)["terms"], json!([term]));
    let series = folder.json("bch --degree 2");
    assert_eq!(
        series["terms"][2],
        json!({"word": "AB", "coefficient": "1/2"})
    );
    for line in [
        "derive --order 2",
        "magnus --order 2",
        simplify,
        "bch --degree 3 --symmetric",
    ] {
        assert!(!folder.output(&format!("{line} --format text")).is_empty());
        assert!(
            folder
                .output(&format!("{line} --format latex"))
                .contains(r"\end{document}")
        );
    }
    folder.run("derive --order 3").exits(2);
}

#[test]
fn schemes_are_listed_verified_and_generated() {
    let folder = stored();
    let listing = folder.output("schemes");
    for name in [
        "mz10", "gauss6", "lobatto4", "strang", "srkn14a", "a19", "cf6-5opt", "biks",
    ] {
        assert!(listing.contains(name), "{name}");
    }
    let verdict = json!({"order": 2, "claimed": 2, "holds": true, "semiclassical": false,
        "fixed_epsilon_order": 2, "semiclassical_order": 2, "defects": []});
    assert!(extends(&folder.json("verify strang"), &verdict));
    assert!(
        folder
            .output("codegen mz4")
            .contains("impl Stepper for Mz4")
    );
    folder.output("codegen strang -o strang.rs");
    assert!(folder.read("strang.rs").contains("pub struct Strang;"));

    folder.write(
        "short.txt",
        "order = 2\nstep = exp(i h eps dx^2) exp(-i h/eps V)",
    );
    folder.run("verify short.txt --format text").exits(1);
    folder.run("codegen short.txt --output short.rs").exits(1);
    assert!(folder.read("short.rs").contains("impl Stepper"));
}

#[test]
fn run_and_compare_take_their_flags() {
    let folder = stored();
    let problem = "runs/well.toml --set end=2 --set grid.x.points=2^6 --set epsilon=0.9";
    folder.output(&format!(
        "run {problem} --times 0.5,pi/2 --checkpoint-every 0.5 --no-plots"
    ));
    assert!(
        folder
            .read("results/observables.csv")
            .contains("\n1.570796")
    );
    folder.output(&format!(
        "run {problem} --set initial=results/final.npy --out next --no-plots"
    ));

    let compare =
        format!("compare {problem} --schemes mz4,runs/chin-chen.txt --steps 4,8 --nodes 3");
    folder.output(&format!("{compare} --out table --no-plots"));
    let table = folder.read("table/compare.csv");
    assert!(table.starts_with("scheme,steps,error,order,ffts,seconds,reference_accuracy"));
    assert_eq!(table.lines().count(), 5);
}

#[test]
fn the_other_commands_take_their_flags() {
    let folder = stored();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(
            folder
                .output(&format!("completions {shell}"))
                .contains("derive")
        );
    }
    for line in ["-V", "--version", "-h", "--help", "help derive"] {
        assert!(folder.output(line).contains("zassenhaus"), "{line}");
    }
    // An unknown flag is refused before help is given, so these parse without the long runs.
    folder.output("paper --quick --out paper --help");
    folder.output("paper --full --help");
    folder.run("paper --unknown --help").exits(2);
}
