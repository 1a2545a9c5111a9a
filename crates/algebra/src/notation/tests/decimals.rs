//! Rounded decimals, and the schemes that they could have meant.

use super::{assert_round_trips, exponential, parsed};
use crate::Scheme;
use crate::terms::rational::whole;

#[track_caller]
fn assert_perturbations(scheme: &Scheme, expected: &[&str]) {
    let content = |scheme: Scheme| (scheme.atoms, scheme.stages);
    let decimals = &scheme.source.as_ref().unwrap().reading.decimals;
    let moved = decimals.rounded().map(|number| {
        let half_unit = number.literal.unit(decimals.digits_of(number)) / whole(2);
        scheme
            .shifted([(number.clone(), half_unit)].into())
            .unwrap()
    });
    let found: Vec<_> = moved.map(content).collect();
    let expected = expected
        .iter()
        .map(|formula| content(exponential("", formula)));
    assert_eq!(found, expected.collect::<Vec<_>>());
}

#[test]
fn short_decimals_and_whole_numbers_are_exact() {
    assert_perturbations(
        &exponential("", "0.125 V + 0.00625 V' + 12345/100000 h + 1e-3"),
        &[],
    );
}

#[test]
fn each_distinct_decimal_moves_by_half_a_unit() {
    assert_perturbations(
        &exponential("", "0.1234 V - 1.234e-1 V' + V(0.50000)"),
        &["0.12345 (V - V') + V(1/2)", "0.1234 (V - V') + V(0.500005)"],
    );
}

#[test]
fn stated_digits_override_the_written_ones() {
    assert_perturbations(&exponential("digits = 6", "0.01234"), &["0.01234005"]);
    assert_perturbations(&exponential("digits = 4", "0.123456"), &["0.123506"]);
}

#[test]
fn decimals_in_json_keep_every_digit() {
    let json =
        r#"{"order": 6, "stages": [{"terms": [{"coefficient": 0.12345678901234567890123}]}]}"#;
    assert_perturbations(&parsed(json), &["0.123456789012345678901235"]);
}

#[test]
fn a_scheme_is_still_rounded_after_printing() {
    let scheme = exponential("", "0.1234 V/3");
    assert_round_trips(&scheme);
    for printed in [scheme.text(), scheme.json()] {
        assert_perturbations(&parsed(&printed), &["0.12345 V/3"]);
    }
}

#[test]
fn published_schemes_keep_their_order_after_printing() {
    for name in ["srkn6b", "srkn14a", "cf6-5opt", "biks"] {
        let printed = Scheme::named(name).unwrap().json();
        assert!(parsed(&printed).verify().holds(), "{name}");
    }
}
