//! Schemes and layouts that the release printed or accepted.

use std::path::Path;

use zassenhaus::{Layout, Order, Scheme};

pub(crate) fn stored(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/stored");
    std::fs::read(folder.join(name)).unwrap()
}

fn text(name: &str) -> String {
    String::from_utf8(stored(name)).unwrap()
}

fn scheme(name: &str) -> Scheme {
    Scheme::parse(&text(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

#[test]
fn schemes_read_in_text_and_json_with_their_orders() {
    for (name, order) in [
        ("mz6", 6),
        ("taylor4", 4),
        ("gauss6", 6),
        ("magnus4", 4),
        ("chin-chen", 4),
        ("mz6-corrected", 6),
        ("srkn6b", 4),
        ("own-names", 4),
        ("unknowns-first", 2),
    ] {
        let [text, json] = ["txt", "json"].map(|form| scheme(&format!("schemes/{name}.{form}")));
        assert_eq!(text.text(), json.text(), "{name}");
        assert_eq!(
            Scheme::parse(&text.text()).unwrap().text(),
            text.text(),
            "{name}"
        );
        for verdict in [text.verify(), json.verify()] {
            assert!(verdict.holds() && verdict.claimed() == order, "{name}");
        }
    }
}

#[test]
fn layouts_give_the_schemes_that_they_gave() {
    for name in ["boole", "potential-outermost"] {
        let layout = Layout::parse(&text(&format!("layouts/{name}.toml"))).unwrap();
        let derived = Scheme::derive(Order::new(4).unwrap(), layout).unwrap();
        assert_eq!(derived, scheme(&format!("layouts/{name}.txt")), "{name}");
    }
}
