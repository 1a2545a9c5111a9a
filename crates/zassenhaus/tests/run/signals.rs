//! Runs that are interrupted, killed or in each other's way.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Output, Stdio};
use std::thread;
use std::time::Duration;

use crate::folder::Folder;
use crate::oscillator;

/// Long with a checkpoint at each step, and quick without.
const RUN: &str = "run p.toml --scheme strang --steps 100000 --every 0.001 --snapshots";

/// Starts a run, and waits until a checkpoint has counted this many lines of observables.
fn under_way(folder: &Folder, flags: &str, lines: usize) -> Child {
    started(Stdio::null(), folder, &format!("{RUN} {flags}"), lines)
}

fn started(input: Stdio, folder: &Folder, line: &str, lines: usize) -> Child {
    let mut command = folder.command(&format!("{line} --checkpoint-every 0"));
    command.stdin(input).stdout(Stdio::null());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let log = folder.path("results/unfinished-run/observables.csv");
    while fs::read_to_string(&log).map_or(0, |text| text.lines().count()) <= lines {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(2));
    }
    child
}

fn stop(child: Child, signal: &str) -> Output {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    child.wait_with_output().unwrap()
}

#[test]
fn a_run_ends_in_the_same_bits_however_often_it_is_stopped() {
    let folder = oscillator::folder();
    folder.output("run p.toml");
    let earlier = folder.files("results");

    for (signal, flags, lines) in [("INT", "", 2), ("TERM", "--resume", 5)] {
        let output = stop(under_way(&folder, flags, lines), signal);
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("with --resume"));
    }
    assert_eq!(
        stop(under_way(&folder, "--resume", 8), "KILL")
            .status
            .code(),
        None
    );
    assert!(folder.files("results") == earlier);

    folder.output(&format!("{RUN} --resume"));
    folder.output(&format!("{RUN} --out unbroken"));
    folder.assert_same_results(["results", "unbroken"]);
    assert!(!folder.path("results/unfinished-run").exists());
}

#[test]
fn levels_absorbers_spectra_and_stills_resume_to_the_same_bits() {
    let folder = oscillator::folder();
    let flags = "--set points=16 --set 'grid.y={min=-9,max=9,points=12}' --set width=7 --set of=a \
                 --set observables.a=x*y --set \"potential=[['x^2/2','t'],['t','y^2']]\" \
                 --set \"initial=['exp(-x^2-y^2)',0]\"";
    let line = format!("run p.toml --scheme strang --steps 3000 --every 0.01 --snapshots {flags}");
    stop(started(Stdio::null(), &folder, &line, 3), "INT");
    folder.refuses(
        &format!("{line} --resume --set observables.a=x"),
        "observables",
    );
    folder.output(&format!("{line} --resume"));
    folder.output(&format!("{line} --out unbroken"));
    folder.assert_same_results(["results", "unbroken"]);
}

#[test]
fn a_folder_takes_one_run_at_a_time() {
    let folder = oscillator::folder();
    let first = under_way(&folder, "", 2);
    let others = ["run p.toml", "run p.toml --resume"].map(|line| folder.run(line));
    stop(first, "KILL");
    for outcome in others {
        outcome.exits(1).says("another run is writing to results");
    }
}

#[test]
fn at_a_terminal_ctrl_c_saves_and_then_ends_by_the_signal() {
    let folder = oscillator::folder();
    let mut options = fs::File::options();
    let terminal = options.read(true).write(true).open("/dev/ptmx").unwrap();
    let output = stop(started(terminal.into(), &folder, RUN, 2), "INT");
    assert_eq!(output.status.signal(), Some(2));
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(stderr.matches("with --resume").count(), 1);
    folder.output(&format!("{RUN} --resume"));
}

#[test]
fn a_flux_and_the_yields_of_levels_resume_to_the_same_bits() {
    let folder = Folder::new();
    let line =
        "run examples/photodissociation.toml --set flux.count=200 --set flux.x=8 --set end=40*fs";
    stop(started(Stdio::null(), &folder, line, 50), "TERM");
    folder.refuses(
        &format!("{line} --set flux.count=201 --resume"),
        "in its flux",
    );
    folder.output(&format!("{line} --resume"));
    folder.output(&format!("{line} --out unbroken"));
    folder.assert_same_results(["results", "unbroken"]);
}
