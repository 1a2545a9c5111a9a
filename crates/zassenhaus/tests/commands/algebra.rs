//! `magnus`, `simplify`, `bch` and `schemes`

use serde_json::json;
use zassenhaus::Scheme;

use crate::folder::Folder;

#[test]
fn the_magnus_expansion_is_one_exponential_of_its_order() {
    let text = Folder::new().output("magnus --order 6 --basis moments");
    let expansion = Scheme::parse(&text).unwrap();
    assert_eq!(expansion.cost().exponentials(), 1);
    assert_eq!(expansion.verify().order(), 6);
}

#[test]
fn an_expression_may_start_with_a_minus() {
    let folder = Folder::new();
    assert_eq!(folder.output("simplify -[<f>_2,<g>_0]"), "-2 <f g'>_1\n");
    assert_eq!(folder.output("simplify --format text -h*f"), "-h <f>_0\n");
    let term = &folder.json("simplify -[<f>_2,<g>_0]")["terms"][0];
    assert_eq!(term["coefficient"], "-2");
    assert_eq!(term["factors"][1], json!({"name": "g", "t": 0, "x": 1}));
}

#[test]
fn a_malformed_expression_is_shown_with_its_place() {
    Folder::new().refuses("simplify '[<f>_2, <g>_]'", "column 12");
}

#[test]
fn both_series_have_their_third_degree_term() {
    let folder = Folder::new();
    for (option, coefficient) in [("", "1/12"), ("--symmetric", "-1/24")] {
        let series = folder.json(&format!("bch --degree 3 {option}"));
        let term = json!({"word": "AAB", "coefficient": coefficient});
        assert!(series["terms"].as_array().unwrap().contains(&term));
    }
    for degree in ["0", "-3", "21", "99999999999"] {
        folder.refuses(&format!("bch --degree {degree}"), "1 to 20");
    }
}

#[test]
fn the_list_of_schemes_says_which_are_compiled() {
    let list = Folder::new().output("schemes");
    let row = |name: &str| {
        let mut rows = list
            .lines()
            .map(|line| line.split_whitespace().take(6).collect::<Vec<_>>());
        rows.find(|cells| cells[0] == name).unwrap()
    };
    assert_eq!(row("mz6"), ["mz6", "6", "7", "16", "8", "yes"]);
    assert_eq!(row("gauss6"), ["gauss6", "6", "9", "12", "8", "no"]);
}
