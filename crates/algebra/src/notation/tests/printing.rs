//! What the writers print, and that it reads back.

use insta::assert_snapshot;

use super::{assert_round_trips, derivation, derived, example, exponential, parsed};
use crate::notation::write::size::{Size, Sizes};
use crate::{Basis, Layout, Scheme, simplify};

const BASES: [(Basis, &str); 3] = [
    (Basis::Integrals, "integrals"),
    (Basis::Moments, "moments"),
    (Basis::Taylor, "taylor"),
];

#[test]
fn the_papers_layout_is_pinned_through_order_8() {
    for order in [2, 4, 6, 8] {
        for (basis, name) in BASES {
            let text = derived(order, Layout::Paper, basis).text();
            assert_snapshot!(format!("mz{order}_{name}"), text);
        }
    }
}

#[test]
fn lobatto4_mirrors_its_outer_stages() {
    assert_snapshot!(Scheme::named("lobatto4").unwrap().text());
}

#[test]
fn magnus6_is_one_exponent() {
    assert_snapshot!(derivation(6).magnus().unwrap().text());
}

#[test]
fn mz6_in_latex() {
    assert_snapshot!(derivation(6).semiclassical(true).scheme().unwrap().latex());
}

#[test]
fn mz4_in_json() {
    assert_snapshot!(derived(4, Layout::Paper, Basis::Taylor).json());
}

#[test]
fn every_kind_of_factor_in_json() {
    let formula = "V̇' + V''(1/3) + ν_1 + ∂μ_{1,2} + ∂Λ[2 ζ − h]_{1,2}";
    assert_snapshot!(exponential("", formula).json());
}

#[test]
fn derived_schemes_read_back() {
    for (basis, _) in BASES {
        for order in [4, 6, 8] {
            assert_round_trips(&derivation(order).basis(basis).magnus().unwrap());
            let truncated = derivation(order).basis(basis).semiclassical(true);
            assert_round_trips(&truncated.scheme().unwrap());
            for layout in [Layout::Paper, Layout::Gauss, Layout::Lobatto] {
                assert_round_trips(&derived(order, layout, basis));
            }
        }
        assert_round_trips(&derived(10, Layout::Paper, basis));
    }
}

#[test]
fn published_schemes_read_back() {
    for name in [
        "strang", "srkn6b", "srkn11b", "srkn14a", "a19", "cf6-5opt", "biks",
    ] {
        assert_round_trips(&Scheme::named(name).unwrap());
    }
    for name in ["lie", "chin-chen", "mz6-as-printed", "mz6-corrected"] {
        assert_round_trips(&parsed(&example(name)));
    }
}

#[test]
fn a_name_stays_text() {
    let scheme = parsed("name = \"a\\\"#\\n\\\\input{x}$ Ж\"\norder = 1\nstep = exp(V)");
    assert_eq!(scheme.name(), "a\"#\n\\input{x}$ Ж");
    assert_round_trips(&scheme);
    let title = r#"{a"\# \ensuremath{\backslash}input\ensuremath{\{}x\ensuremath{\}}\$ [U+0416]}"#;
    assert!(scheme.latex().contains(title));
}

#[test]
fn latex_says_when_it_rounds() {
    let says_so = |name| {
        Scheme::named(name)
            .unwrap()
            .latex()
            .contains("shown as decimals")
    };
    assert!(says_so("gauss4") && !says_so("lobatto4"));
}

#[test]
fn a_size_ignores_what_rounded_nodes_leave() {
    let text = Scheme::named("gauss4").unwrap().text();
    assert!(
        text.contains("# O(h⁵/ε)\nW4 = 2 i ε ⟨∂²μ_{2,1}⟩_2\n"),
        "{text}"
    );
    assert!(exponential("", "1e-30 h V").text().contains("# O(h)\n"));
}

#[test]
fn a_size_that_is_too_costly_to_find_is_bounded() {
    let vanishing = "(h nu_1 - 2 mu_{1,1}) Λ[1]_{1,2,3,4,5,6,7,8}^3";
    let scheme = exponential("", vanishing);
    let Size(bound) = Sizes::new(&scheme.atoms).size(&scheme.stages[0]);
    assert!(matches!(bound[..], [(26..40, 0)]), "{bound:?}");
}

#[test]
fn an_operator_in_each_format() {
    let operator = simplify("[<α_1>_2, i eps <rho^2>_1]").unwrap();
    assert_eq!(simplify(&operator.text()), Ok(operator.clone()));
    assert_snapshot!([operator.text(), operator.json(), operator.latex()].join("\n"));
}
