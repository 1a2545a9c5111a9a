//! `compare`, and the paper's experiments.

use crate::folder::Folder;

const SMALL: &str = r#"
epsilon = 0.2
potential = "x^2 + x*sin(3*t) + 0.1*x^4"
initial = "exp(-(x - 1)^2/0.4)"
grid.x = { min = -7, max = 7, points = 256 }
time.end = 1
"#;

fn rows(csv: &str) -> Vec<Vec<&str>> {
    csv.lines()
        .skip(1)
        .map(|line| line.split(',').collect())
        .collect()
}

#[test]
fn compare_finds_its_own_steps_and_sees_each_order() {
    let folder = Folder::new();
    folder.write("small.toml", SMALL);
    let printed = folder.output("compare small.toml --schemes lobatto4,srkn11b");
    assert!(
        printed.contains("The reference is accurate to"),
        "{printed}"
    );
    let csv = folder.read("results/compare.csv");
    for (scheme, order) in [("lobatto4", 4.0), ("srkn11b", 6.0)] {
        let own = rows(&csv).into_iter().filter(|row| row[0] == scheme);
        let last: f64 = own
            .filter_map(|row| row[3].parse().ok())
            .next_back()
            .unwrap();
        assert!((last - order).abs() < 0.3, "{csv}");
    }
    assert!(folder.read("results/compare.svg").contains("srkn11b"));
}

#[test]
fn the_search_for_steps_passes_over_those_that_an_absorber_makes_unstable() {
    let folder = Folder::new();
    let shaken = r#"
epsilon = 1
mass = 1
potential = "380*x*cos(6*t)"
initial = "exp(-x^2/8)"
absorber.width = 8
grid.x = { min = -24, max = 24, points = 2048 }
time.end = 0.86
"#;
    folder.write("shaken.toml", shaken);
    folder.output("compare shaken.toml --schemes lobatto6 --no-plots");
    assert!(rows(&folder.read("results/compare.csv")).len() >= 3);
}

#[test]
fn a_schemes_name_stays_text() {
    let folder = Folder::new();
    folder.write("small.toml", SMALL);
    let mut scheme = folder.json("derive --order 2");
    scheme["name"] = "=1+1,<script>".into();
    folder.write("odd.json", scheme.to_string());
    folder.output("compare small.toml --schemes odd.json --steps 8,16");
    assert!(
        folder
            .read("results/compare.csv")
            .contains("\n\"'=1+1,<script>\",8,")
    );
    assert!(!folder.read("results/compare.svg").contains("<script>"));
}

#[test]
fn bad_settings_are_refused_before_the_reference() {
    let folder = Folder::new();
    folder.write("small.toml", SMALL);
    folder.refuses("compare small.toml --schemes gaus8", "gauss8");
    folder.refuses("compare small.toml --steps 0", "number of steps");
}

#[test]
fn the_papers_experiments_stand_beside_its_numbers() {
    let folder = Folder::new();
    assert!(folder.output("paper --quick").contains("Large steps"));
    assert!(
        folder
            .read("results/error-against-epsilon.svg")
            .contains("IKS, published")
    );
    let csv = folder.read("results/error-against-step.csv");
    for (method, steps) in [("IKS", "100"), ("BIKS", "317"), ("AF25", "422")] {
        let row = rows(&csv)
            .into_iter()
            .find(|row| row[0] == method && row[4] == steps)
            .unwrap();
        let [measured, published] = [5, 6].map(|column| row[column].parse::<f64>().unwrap());
        assert!((measured / published - 1.0).abs() < 0.02, "{row:?}");
    }
}
