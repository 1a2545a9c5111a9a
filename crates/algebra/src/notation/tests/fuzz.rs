//! Seeded random input. Nothing may panic, and whatever is accepted must print and read back.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{assert_round_trips, example, exponential};
use crate::{Scheme, simplify};

#[rustfmt::skip]
const LEAVES: &[&str] = &[
    "0", "1", "3", "0.25", "0.12345", "1e-9", "i", "h", "eps", "V", "V̇'", "dt^3 V", "V(1/3)", "V(t)",
    "dx^2", "mu_{1,2}", "μ_{o,3,1}", "ν_2", "Λ[ζ − h]_{e,1,2}", "Λ[ξ²]_{0,1,0}",
];
const FUNCTIONS: &[&str] = &[
    "2",
    "0.12345",
    "i",
    "h",
    "eps",
    "f",
    "g'",
    "α_1",
    "mu_{0, 0}",
    "dx",
];
#[rustfmt::skip]
const DEBRIS: &[&str] = &[
    "", "(", ")", "[", "]", "{", "}", "<", "⟩_", ",", "=", "\n", "\r", "#", "\"", "\\", ":", "^", "⁻",
    "²", "_", "'", "\u{307}", "\0", "-", "/", ".", "e", "0", "9", "255", "99999999999999999999", "∂",
    "é", "𝒲", "null", "step",
];

fn formula(leaves: &'static [&'static str]) -> impl Strategy<Value = String> {
    let leaf = select(leaves).prop_map(String::from);
    leaf.prop_recursive(4, 16, 2, |inner| {
        (inner.clone(), inner, 0..12, 0..4).prop_map(|(a, b, form, n)| match form {
            0..=2 => format!("{a} + {b}"),
            3 => format!("{a} − ({b})"),
            4 | 5 => format!("({a}) ({b})"),
            6 => format!("({a})/({b})"),
            7 => format!("[{a}, {b}]"),
            8 => format!("<{a}>_{n}"),
            9 => format!("({a})^{n}"),
            10 => format!("dx^{} ({a})", 2 * n),
            _ => format!("mirror({a})"),
        })
    })
}

/// Replaces a few characters of `source` by debris.
fn damaged(source: String) -> impl Strategy<Value = String> {
    let edit = (any::<Index>(), 0..3usize, select(DEBRIS));
    prop::collection::vec(edit, 1..3).prop_map(move |edits| {
        let mut characters: Vec<char> = source.chars().collect();
        for (place, length, debris) in edits {
            let start = place.index(characters.len() - length);
            characters.splice(start..start + length, debris.chars());
        }
        characters.into_iter().collect()
    })
}

fn check(source: &str) {
    if let Ok(scheme) = Scheme::parse(source) {
        assert_round_trips(&scheme);
        let latex = scheme.latex();
        assert!(
            latex.is_ascii() && latex.ends_with("\\end{document}\n"),
            "{latex}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1954),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_schemes(a in formula(LEAVES), b in formula(LEAVES)) {
        check(&format!("order = 2\nA = {a}\nstep = exp(mirror(A)) exp({b}) exp(A)"));
    }

    #[test]
    fn random_operators(input in formula(FUNCTIONS)) {
        if let Ok(operator) = simplify(&input) {
            prop_assert_eq!(simplify(&operator.text()), Ok(operator));
        }
    }

    #[test]
    fn damaged_text(source in damaged(example("mz6-as-printed"))) {
        check(&source);
    }

    #[test]
    fn damaged_json(source in damaged(exponential("", &LEAVES.join(" + ")).json())) {
        check(&source);
    }
}
