//! The designed schemes that have names, and their place among the published ones.

use std::fs;

use zassenhaus_algebra::{Ansatz, Dimensions, PotentialClass, Scheme, Search};

const DESIGNED: [&str; 3] = ["gradient4", "gradient6", "gradient8"];

fn repository_file(path: &str) -> String {
    fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The text of an ansatz, and that of the scheme that is shipped for it.
fn texts(name: &str) -> [String; 2] {
    ["examples/ansatz", "crates/algebra/schemes"]
        .map(|folder| repository_file(&format!("{folder}/{name}.txt")))
}

/// Repeats the search that the scheme's own comment states.
fn assert_found_again(name: &str) {
    let [ansatz, scheme] = texts(name);
    let stated = |flag: &str| -> u64 {
        let mut words = scheme.split_once(flag).unwrap().1.split([' ', '`']);
        words.next().unwrap().parse().unwrap()
    };
    let ansatz = Ansatz::parse(&ansatz).unwrap();
    let search = Search::new(&ansatz).seed(stated("--seed "));
    let designs = search.starts(stated("--starts ") as usize).run().unwrap();
    assert_eq!(designs.best().text(), scheme);
}

#[test]
fn the_search_of_order_4_finds_the_shipped_scheme() {
    assert_found_again("gradient4");
}

#[test]
#[ignore = "searches for about a minute"]
fn the_searches_of_orders_6_and_8_find_the_shipped_schemes() {
    DESIGNED[1..]
        .iter()
        .for_each(|name| assert_found_again(name));
}

#[test]
fn each_has_the_step_of_its_ansatz_and_its_order_in_any_dimension() {
    for name in DESIGNED {
        let [ansatz, scheme] = texts(name);
        assert!(
            scheme.ends_with(&ansatz[ansatz.find("\nT = ").unwrap()..]),
            "{name}"
        );
        let scheme = Scheme::named(name)
            .unwrap()
            .in_dimensions(Dimensions::Any)
            .unwrap();
        assert_eq!(scheme.verify().order(), scheme.order(), "{name}");
    }
}

#[test]
fn the_ranking_in_the_manual_has_the_figures_of_verify() {
    let page = repository_file("docs/design.md");
    let table = page
        .split_once("### Ranking")
        .unwrap()
        .1
        .split_once("\n## ")
        .unwrap()
        .0;
    let (mut ranks, mut stale) = (Vec::new(), String::new());
    for row in table.lines().filter(|line| line.starts_with("| `")) {
        let name = row.split('`').nth(1).unwrap();
        let scheme = Scheme::named(name).unwrap_or_else(|_| {
            let ansatz =
                Ansatz::parse(&repository_file(&format!("examples/ansatz/{name}"))).unwrap();
            Search::new(&ansatz)
                .starts(20)
                .run()
                .unwrap()
                .best()
                .scheme()
                .unwrap()
        });
        let (verification, cost) = (scheme.verify_for(PotentialClass::General), scheme.cost());
        let (norm, per_work) = (
            verification.error_norm().unwrap(),
            verification.error_per_work().unwrap(),
        );
        let (order, ffts, derivatives) = (
            scheme.order(),
            cost.ffts_per_step(),
            cost.highest_x_derivative(),
        );
        let figures = format!("| {order} | {ffts} | {derivatives} | {norm:.1e} | {per_work:.2} |");
        if !row.ends_with(&figures) {
            stale += &format!("{name} {figures}\n");
        }
        ranks.push((order, per_work));
    }
    assert!(stale.is_empty(), "the table should have\n{stale}");
    assert!(
        ranks.len() > DESIGNED.len() && ranks.is_sorted(),
        "{ranks:?}"
    );
}
