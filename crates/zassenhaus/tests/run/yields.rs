//! Layers at chosen ends, the yields of levels, and a flux.

use crate::folder::Folder;

const BOND: &str = "run examples/photodissociation.toml";

#[test]
fn fragments_have_their_yields_and_their_kinetic_energy() {
    let folder = Folder::new();
    let report = folder.output(BOND);
    assert!(
        report.contains("on level 1, ") && report.contains("trusted at energies from"),
        "{report}"
    );
    let summary = folder.summary("results");
    let far = |absorbed: &serde_json::Value| absorbed["x"]["max"].as_f64().unwrap();
    assert!((far(&summary["absorbed"]) - 0.144516).abs() < 2e-4);

    let column = |name: &str| folder.column("results/flux.csv", name);
    let (energies, electronvolts) = (column("energy"), column("eV"));
    for level in 0..2 {
        let absorbed = far(&summary["absorbed_by_level"][level]);
        let rows = folder.column(
            "results/observables.csv",
            &format!("absorbed_x_max_{level}"),
        );
        let passed =
            column(&format!("yield_{level}")).iter().sum::<f64>() * (energies[1] - energies[0]);
        assert!(
            rows.last() == Some(&absorbed) && (passed - absorbed).abs() < 2e-4,
            "{passed}, {absorbed}"
        );
    }
    // One photon of 3.757 eV, from Morse's level v = 3 at −1.85 eV.
    let yields = column("yield_1");
    let peak = (0..yields.len())
        .max_by(|&a, &b| yields[a].total_cmp(&yields[b]))
        .unwrap();
    assert!(
        (electronvolts[peak] - 1.9).abs() < 0.1 && column("trusted")[peak] == 1.0,
        "{}",
        electronvolts[peak]
    );
    assert!(folder.read("results/flux.svg").contains("energy in eV"));
}

#[test]
fn a_wrong_width_level_or_plane_is_refused_by_name() {
    let folder = Folder::new();
    for (flags, reason) in [
        (
            "--set absorber.x=0,0.1",
            "the width at the high end of x is 0.1",
        ),
        (
            "--set absorber.x=-1,6",
            "the width at the low end of x is -1",
        ),
        ("--set absorber.x=20,20", "leave nothing of x"),
        ("--set absorber.x=1,2,3", "the low and the high end of x"),
        ("--set absorber.y=3", "the grid has no axis y"),
        (
            "--set absorber=[0,1,2]",
            "a W for each level, of which there are 2",
        ),
        ("--set flux.x=30", "clear of the absorbing layers"),
        ("--set flux.z=3", "the grid has no axis z"),
        ("--set flux.min=1", "the highest energy of the flux"),
        (r#"--set 'observables.a={of="x",level=2}'"#, "from 0 to 1"),
    ] {
        folder.refuses(&format!("{BOND} {flags}"), reason);
    }
}

#[test]
fn a_name_of_the_users_own_keeps_its_meaning() {
    let folder = Folder::new();
    let text = "mass = 1\npotential = [[\"flux*x^2\", 1], [1, \"x^2\"]]\ninitial = [\"exp(-x^2)\", 0]\n\
                absorber = 0.1\nconstants.flux = 1\nobservables.absorbed_x_min_0 = 7\n\
                grid.x = { min = -8, max = 8, points = 64 }\ntime.end = 1";
    folder.write("p.toml", text);
    folder.output("run p.toml --set flux=2 --no-plots");
    let first = |name| folder.column("results/observables.csv", name)[0];
    assert!((first("absorbed_x_min_0") - 7.0).abs() < 1e-12 && first("absorbed_x_min_0_") == 0.0);
}
