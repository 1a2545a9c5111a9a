//! Resuming, and refusing to.

use std::fs;
use std::path::Path;

use crate::folder::Folder;

const RESUME: &str = "run p.toml --no-plots --resume";

/// A run that version 0.1.0 left unfinished. Every later version must finish it.
fn unfinished() -> Folder {
    let folder = Folder::new();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/run/fixture");
    fs::copy(fixture.join("p.toml"), folder.path("p.toml")).unwrap();
    let workspace = folder.path("results/unfinished-run");
    fs::create_dir_all(&workspace).unwrap();
    for name in ["checkpoint", "observables.csv", "snapshots.npy"] {
        fs::copy(fixture.join(name), workspace.join(name)).unwrap();
    }
    folder
}

#[test]
fn a_checkpoint_of_format_1_resumes() {
    let folder = unfinished();
    folder.output(RESUME);
    folder.output("run p.toml --no-plots --out unbroken");
    let [resumed, unbroken] = ["results", "unbroken"]
        .map(|out| folder.array(&format!("{out}/snapshots.npy"), "<c16", "(21, 64)"));
    assert!(
        resumed
            .iter()
            .zip(unbroken)
            .all(|(a, b)| (a - b).abs() < 2e-8)
    );
    assert_eq!(folder.observables("results").len(), 21);
    folder.refuses(RESUME, "already complete");
}

#[test]
fn another_request_is_refused_and_changes_nothing() {
    let folder = unfinished();
    let before = folder.files("results/unfinished-run");
    for (flags, reason) in [
        ("--set f=0.31", "its potential differs"),
        ("--set points=128", "its grid differs"),
        ("--set initial=exp(-x^2)", "its initial state differs"),
        ("--steps 100", "steps or tolerance"),
        ("--every 2", "output times"),
        ("--set snapshots=false", "snapshots"),
    ] {
        folder.refuses(&format!("{RESUME} {flags}"), reason);
    }
    folder.refuses("run p.toml --resume", "--no-plots");
    assert!(folder.files("results/unfinished-run") == before);
}

#[test]
fn damage_is_noticed() {
    let folder = unfinished();
    let whole = &folder.files("results/unfinished-run")["checkpoint"];
    let changed = |at: usize, bits: u8| {
        let mut bytes = whole.clone();
        bytes[at] ^= bits;
        bytes
    };
    let after = |key: &str| key.len() + String::from_utf8_lossy(whole).find(key).unwrap();
    for (bytes, reason) in [
        (Vec::new(), "cut short"),
        (whole[..whole.len() - 1].to_vec(), "cut short"),
        (changed(after("\"rows\":"), 2), "altered"),
        (changed(whole.len() - 100, 1), "altered"),
        (changed(after("\"format\":"), 3), "has format 2"),
    ] {
        folder.write("results/unfinished-run/checkpoint", bytes);
        folder.refuses(RESUME, reason);
    }
    folder.write("results/unfinished-run/checkpoint", whole);
    folder.write("results/unfinished-run/observables.csv", "");
    folder.refuses(RESUME, "lost rows");
}

#[test]
fn a_fresh_start_sets_an_unfinished_run_aside() {
    let folder = unfinished();
    let outcome = folder.run("run p.toml --set f=0").exits(0);
    outcome.says("--resume --out results").says("set-aside-1");
    folder.output(&format!("{RESUME} --out results/set-aside-1"));
    assert_eq!(folder.observables("results/set-aside-1").len(), 21);
}

#[cfg(unix)]
#[test]
fn a_run_that_ran_out_of_room_resumes_to_the_same_bits() {
    let folder = crate::oscillator::folder();
    // Default rows begin close together, so only a small first step ends before the room does.
    let requests = [
        "--every 0.2 --set end=20",
        "--scheme gauss8 --steps 2000 --no-plots",
        "--scheme gauss6 --tolerance 1e-9 --every 0.1 --no-plots",
        "--scheme srkn6b --steps 2000 --set end=-3",
    ];
    for request in requests {
        let line = format!("run p.toml --snapshots {request}");
        folder.run_out_of_room(&format!("{line} --checkpoint-every 0"));
        folder.output(&format!("{line} --resume"));
        folder.output(&format!("{line} --out unbroken"));
        folder.assert_same_results(["results", "unbroken"]);
    }
}
