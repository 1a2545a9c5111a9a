//! What a run says of its grid and of its memory.

use crate::oscillator;

#[test]
fn a_check_gives_the_distance_and_the_change_in_each_figure() {
    let folder = oscillator::folder();
    let coarse = "run p.toml --set points=28 --set observables.mean=x --tolerance 1e-9";
    let plain = folder.run(coarse).exits(0).says("`--check`");
    assert!(folder.summary("results").get("grid_error").is_none());
    assert!(!plain.stdout.contains("change"));

    let report = folder.output(&format!("{coarse} --check --out checked"));
    assert!(report.contains("change    observed: mean = "), "{report}");
    let summary = folder.summary("checked");
    let mean = |figures: &serde_json::Value| figures["observables"]["mean"].as_f64().unwrap();
    let corrected = mean(&summary) + mean(&summary["check"]["changes"]);
    let exact = oscillator::exact(3.0)[3];
    assert!((mean(&summary) - exact).abs() > 1e-7 && (corrected - exact).abs() < 1e-8);
    assert!(summary["grid_error"].as_f64().unwrap() > 1e-4);
    assert!(folder.files("results")["final.npy"] == folder.files("checked")["final.npy"]);
}

#[test]
fn one_run_suggests_one_size() {
    let folder = oscillator::folder();
    let rough = "--set 'potential=x^2/2 + 30*cos(20*x)' --set 'initial=exp(-x^2 + 9*i*x)'";
    let said = folder
        .run(&format!("run p.toml {rough} --tolerance 1e-6"))
        .stderr;
    let sizes = Vec::from_iter(
        said.split("try ")
            .skip(1)
            .map(|rest| rest.split(' ').next()),
    );
    assert!(
        sizes.len() > 1 && sizes.iter().all(|size| *size == sizes[0]),
        "{said}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_cannot_get_its_memory_fails_at_once_and_loses_nothing() {
    let folder = oscillator::folder();
    folder.output("run p.toml");
    let earlier = folder.files("results");
    let plane =
        "--set grid.y.min=-9 --set grid.y.max=9 --set grid.y.points=4096 --set x.points=4096";
    for line in [
        "run p.toml --set points=2^23",
        "run p.toml --set points=2^23 --steps 1",
        "run p.toml --set points=2^24 --set initial={eigenstate=0}",
        &format!("run p.toml {plane}"),
        &format!("eigen p.toml --count 1 {plane}"),
    ] {
        folder.fails_under("ulimit -v 2000000", line, "MB of memory");
    }
    assert!(folder.files("results") == earlier);
}
