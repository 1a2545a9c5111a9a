//! `zassenhaus eigen`

use serde_json::{Value, json};

use crate::folder::Folder;
use crate::oscillator;

#[test]
fn an_equation_alone_gives_its_levels() {
    let folder = Folder::new();
    let problem = r#"
        mass = 1
        potential = "(x^2 + y^2)/2 + x*(y^2 - x^2/3)/(4*sqrt(5))"
        grid.x = { min = -7, max = 7, points = 40 }
        grid.y = { min = -7, max = 7, points = 36 }
    "#;
    folder.write("p.toml", problem);
    assert!(
        folder
            .output("eigen p.toml --count 4")
            .contains("0.9985947726")
    );
    // Hénon and Heiles's potential.
    let published = [
        0.998_594_772_6,
        1.990_076_760_1,
        1.990_076_760_1,
        2.956_242_989,
    ];
    let energies = folder.array("results/energies.npy", "<f8", "(4,)");
    assert!(
        energies
            .iter()
            .zip(published)
            .all(|(a, b)| (a - b).abs() < 1e-9),
        "{energies:?}"
    );
    let states = folder.array("results/states.npy", "<c16", "(4, 40, 36)");
    for state in states.chunks(2 * 40 * 36) {
        let squares: f64 = state.iter().map(|part| part * part).sum();
        assert!((squares * 14.0 / 40.0 * 14.0 / 36.0 - 1.0).abs() < 1e-12);
    }
    assert_eq!(
        Vec::from_iter(folder.files("results").into_keys()).join(" "),
        "eigen.json eigenstates.svg energies.npy states.npy x.npy y.npy"
    );
}

#[test]
fn a_state_that_the_box_confines_is_marked() {
    let folder = oscillator::folder();
    // This well has one bound state, at −1/2.
    let well = "--set potential=-sech(x)^2 --set min=-20 --set max=20 --set points=128";
    let table = folder.output(&format!("eigen p.toml --count 2 {well}"));
    let marks: Vec<_> = table
        .lines()
        .map(|line| line.ends_with("confined by the box"))
        .collect();
    assert_eq!(marks, [false, false, true]);
    let stored: Value = folder.read("results/eigen.json").parse().unwrap();
    assert_eq!(stored["confined_by_box"], json!([false, true]));
    let errors = [0, 1].map(|n| stored["errors"][n].as_f64().unwrap());
    assert!(errors[0] < 1e-9 && errors[1] > 1e-4, "{errors:?}");
    let run = folder.run(&format!("run p.toml {well} --set eigenstate=1"));
    run.exits(0).says("the box confines eigenstate 1");
}

#[test]
fn the_results_of_a_run_and_earlier_states_are_left_alone() {
    let folder = oscillator::folder();
    folder.output("run p.toml");
    let run = folder.files("results");
    folder.output("eigen p.toml --count 2 --set points=80");
    let both = folder.files("results");
    assert!(run.iter().all(|(name, bytes)| both[name] == *bytes));
    for count in ["0", "65"] {
        folder.refuses(&format!("eigen p.toml --count {count}"), "number of");
    }
    assert!(folder.files("results") == both);
}
