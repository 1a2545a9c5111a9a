//! Axes, levels, absorbers, observables and spectra, against closed forms.

use std::f64::consts::TAU;

use crate::folder::Folder;
use crate::oscillator;

const OBSERVABLES: &str = "results/observables.csv";

/// Two levels in the same well, which Rabi's flopping at frequency 1 mixes, and a packet that swings
/// along y at frequency 2.
const COUPLED: &str = r#"
    mass = [1, 2]
    potential = [["well", "i/2"], ["-i/2", "well"]]
    initial = ["exp(-x^2/2 - 2*(y - 1/2)^2)", 0]
    constants.well = "x^2/2 + 4*y^2"
    grid.x = { min = -7, max = 7, points = 32 }
    grid.y = { min = -4, max = 4, points = 36 }
    time.end = 1
    observables.height = "y"
"#;

#[track_caller]
fn assert_follows(folder: &Folder, name: &str, exact: impl Fn(f64) -> f64) {
    let [times, values] = ["time", name].map(|name| folder.column(OBSERVABLES, name));
    for (time, value) in times.into_iter().zip(values) {
        assert!(
            (value - exact(time)).abs() < 1e-7,
            "{name} is {value} at {time}"
        );
    }
}

#[test]
fn levels_on_a_plane_are_recorded_and_drawn() {
    let folder = Folder::new();
    folder.write("p.toml", COUPLED);
    folder.output("run p.toml --every 0.25 --snapshots --animation");
    assert_follows(&folder, "level_1", |t| (t / 2.0).sin().powi(2));
    assert_follows(&folder, "adiabatic_0", |_| 0.5);
    assert_follows(&folder, "position", |_| 0.0);
    assert_follows(&folder, "height", |t| (2.0 * t).cos() / 2.0);
    assert_follows(&folder, "momentum_y", |t| -2.0 * (2.0 * t).sin());

    let last = folder.array("results/final.npy", "<c16", "(2, 32, 36)");
    assert!(
        folder
            .array("results/snapshots.npy", "<c16", "(5, 2, 32, 36)")
            .ends_with(&last)
    );
    assert_eq!(folder.array("results/y.npy", "<f8", "(36,)")[18], 0.0);
    let summary = folder.summary("results");
    let upper = summary["populations"]["diabatic"][1].as_f64().unwrap();
    assert!((upper - 0.5f64.sin().powi(2)).abs() < 1e-7);
    assert_eq!(
        (&summary["mass"][1], &summary["grid"]["y"]["points"]),
        (&2.0.into(), &36.into())
    );
    assert_eq!(
        folder
            .read("results/density.svg")
            .matches("level 1, t = ")
            .count(),
        4
    );
    assert_eq!(
        folder
            .read("results/animation.svg")
            .matches("<animate ")
            .count(),
        61
    );

    folder
        .output("run p.toml --set initial=results/final.npy --set start=1 --set end=2 --no-plots");
    assert_follows(&folder, "level_1", |t| (t / 2.0).sin().powi(2));
    let shapes = "shape (2, 32, 36), but the problem needs shape (2, 32, 32)";
    folder.refuses(
        "run p.toml --set initial=results/final.npy --set points=32",
        shapes,
    );
}

#[test]
fn compare_chooses_schemes_that_suit_levels() {
    let folder = Folder::new();
    folder.write("p.toml", COUPLED);
    let line = "compare p.toml --set points=16 --set end=0.2 --steps 2,4";
    assert!(folder.output(line).contains("s10"));
    folder.refuses(&format!("{line} --schemes s6,mz4"), "mz4");
}

#[test]
fn an_absorber_tells_what_left_at_each_end() {
    let folder = Folder::new();
    let problem = r#"
        mass = 1
        potential = 0
        initial = "exp(-x^2/8) * (2*exp(4*i*x) + exp(-4*i*x))"
        absorber = { width = 12 }
        grid.x = { min = -25, max = 25, points = 192 }
        time.end = 20
    "#;
    folder.write("p.toml", problem);
    assert!(folder.output("run p.toml").contains("at the low end of x"));
    let absorbed = &folder.summary("results")["absorbed"]["x"];
    for (end, share) in [("min", 0.2), ("max", 0.8)] {
        assert!(
            (absorbed[end].as_f64().unwrap() - share).abs() < 1e-3,
            "{absorbed}"
        );
    }
    folder.refuses(
        "run p.toml --set absorber=x",
        "in an override: the absorber is",
    );
}

#[test]
fn a_coherent_state_has_poissons_populations_and_lines() {
    let folder = oscillator::folder();
    let line = "run p.toml --set f=0 --set end=100 --set populations=3 --every 50";
    folder.output(&format!("{line} --set of=autocorrelation,acceleration"));
    assert_follows(&folder, "acceleration", |t| -t.cos());
    let [frequencies, lines, power] = ["frequency", "autocorrelation", "acceleration"]
        .map(|name| folder.column("results/spectra.csv", name));
    let area = |values: &[f64], centre: f64| {
        let near = frequencies
            .iter()
            .zip(values)
            .filter(|(at, _)| (*at - centre).abs() < 0.5);
        near.map(|(_, value)| value * (frequencies[1] - frequencies[0]))
            .sum::<f64>()
    };
    for (n, weight) in [1.0, 0.5, 0.125].into_iter().enumerate() {
        let population = weight * f64::exp(-0.5);
        assert_follows(&folder, &format!("population_{n}"), |_| population);
        assert!((area(&lines, n as f64 + 0.5) - population).abs() < 1e-3);
    }
    // By Parseval's theorem, with 3/8 for the mean square of Hann's window.
    assert!((area(&power, 1.0) / (TAU * 100.0 * 3.0 / 8.0 / 4.0) - 1.0).abs() < 1e-3);
    assert_eq!(folder.summary("results")["warnings"], serde_json::json!([]));
}

#[test]
fn too_few_samples_for_a_spectrum_are_noticed() {
    let folder = oscillator::folder();
    let line = "run p.toml --set potential=x^2/2+50*x*cos(50*t) --set end=20 --set of=momentum";
    folder
        .run(&format!("{line} --set spectra.max=3"))
        .exits(0)
        .says("raise `spectra.max`");
    assert!(
        !folder
            .run(&format!("{line} --set spectra.max=60"))
            .exits(0)
            .stderr
            .contains("spectra.max")
    );
}
