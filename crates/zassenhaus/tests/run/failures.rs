//! A run that is refused or fails says why, and leaves earlier results as they were.

use std::fs;

use crate::oscillator;

#[test]
fn bad_input_is_refused_before_anything_is_written() {
    let folder = oscillator::folder();
    folder.write("short.csv", "0,0\n1,1\n");
    folder.write(
        "table.toml",
        folder.read("p.toml") + "tables.g = 'short.csv'",
    );
    for (arguments, reason) in [
        ("absent.toml", "no such file"),
        ("p.toml --set g=1", "unknown name `g`"),
        ("p.toml --set f", "NAME=VALUE"),
        ("p.toml --set f=i", "p.toml:3:21: the potential is complex"),
        ("table.toml --set potential=x*g(t)", "runs from 0 to 1"),
        ("p.toml --steps 0", "number of steps"),
        ("p.toml --steps 5 --tolerance 1e-3", "cannot be used with"),
        ("p.toml --tolerance 1e-20", "round-off"),
        ("p.toml --set tolerance=2", "between 0 and 1"),
        ("p.toml --scheme mz7", "even"),
        ("p.toml --times 4", "outside the run"),
        ("p.toml --checkpoint-every nan", "number of seconds"),
        ("p.toml --resume", "there is no checkpoint"),
    ] {
        folder.refuses(&format!("run {arguments}"), reason);
    }
    assert!(!folder.path("results").exists());
}

#[test]
fn earlier_results_survive_a_failed_run() {
    let folder = oscillator::folder();
    folder.output("run p.toml --snapshots");
    let earlier = folder.files("results");

    let singular = "run p.toml --steps 30 --snapshots --set potential=x^2*sqrt(2-t)";
    folder.run(singular).exits(1).says("not finite at x = ");
    assert!(folder.files("results") == earlier);
    #[cfg(unix)]
    folder.run_out_of_room("run p.toml --every 0.1 --snapshots");
    assert!(folder.files("results") == earlier);
}

#[test]
fn a_folder_that_cannot_take_the_results_is_found_before_the_work() {
    let folder = oscillator::folder();
    let endless = "run p.toml --steps 1000000000000";
    (folder.run(&format!("{endless} --out p.toml")).exits(1)).says("a file has that name");
    fs::create_dir_all(folder.path("results/final.npy")).unwrap();
    (folder.run(endless).exits(1)).says("final.npy: it is a directory");
}

#[test]
fn results_that_were_half_published_are_completed() {
    let folder = oscillator::folder();
    folder.output("run p.toml --steps 10");
    for out in ["new", "results/unfinished-run"] {
        folder.output(&format!("run p.toml --steps 20 --no-plots --out {out}"));
    }
    let moved = ["results/unfinished-run/final.npy", "results/final.npy"];
    fs::rename(folder.path(moved[0]), folder.path(moved[1])).unwrap();
    fs::remove_file(folder.path("results/unfinished-run/.zassenhaus.lock")).unwrap();

    folder.refuses("run p.toml --resume", "already complete");
    folder.assert_same_results(["results", "new"]);
}
