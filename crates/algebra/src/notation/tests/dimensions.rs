//! Index notation and components: what is printed, that it reads back, and what is refused.

use insta::assert_snapshot;

use super::{assert_round_trips, derivation, parsed};
use crate::Dimensions::{self, Any, One, Three, Two};
use crate::{Basis, Layout, Scheme, simplify, simplify_in};

fn derived(order: u32, layout: Layout, basis: Basis, dimensions: Dimensions) -> Scheme {
    let derivation = derivation(order).layout(layout).basis(basis);
    derivation.dimensions(dimensions).scheme().unwrap()
}

fn paper(order: u32, basis: Basis, dimensions: Dimensions) -> Scheme {
    derived(order, Layout::Paper, basis, dimensions)
}

#[test]
fn the_papers_layout_is_pinned_from_order_4_to_8() {
    for order in [4, 6, 8] {
        assert_snapshot!(
            format!("mz{order}_any"),
            paper(order, Basis::Integrals, Any).text()
        );
    }
    assert_snapshot!("mz4_two", paper(4, Basis::Taylor, Two).text());
    assert_snapshot!("mz4_two_json", paper(4, Basis::Taylor, Two).json());
    assert_snapshot!("mz4_any_latex", paper(4, Basis::Taylor, Any).latex());
}

#[test]
fn derived_schemes_read_back() {
    for basis in [Basis::Integrals, Basis::Moments, Basis::Taylor] {
        for dimensions in [Any, Two, Three] {
            assert_round_trips(&paper(6, basis, dimensions));
            assert_round_trips(&derived(4, Layout::Lobatto, basis, dimensions));
        }
        assert_round_trips(&paper(8, basis, Any));
        assert_round_trips(&derived(6, Layout::Gauss, basis, Any));
    }
}

#[test]
fn components_give_their_indices_back() {
    for (order, dimensions) in [(4, Two), (6, Two), (6, Three)] {
        let components = parsed(&paper(order, Basis::Integrals, dimensions).text());
        assert_eq!(
            components.in_dimensions(Any).unwrap(),
            paper(order, Basis::Integrals, Any)
        );
    }
    let rounded = parsed(&derived(6, Layout::Lobatto, Basis::Moments, Two).text());
    assert!(rounded.in_dimensions(Any).unwrap().verify().holds());
}

#[test]
fn commutators_are_those_of_the_product_rule() {
    for (formula, expected) in [
        ("[dx^2 + dy^2, V]", "2 <dx V>_x + 2 <dy V>_y"),
        ("[dz, f g]", "<f (dz g) + (dz f) g>_0"),
        ("[lap, V]", "2 <d_j V>_j"),
        ("[V, [Δ, V]]", "-2 <(d_j V)^2>_0"),
        ("[∇², [∇·∇, V]]", "-<lap^2 V>_0 + 4 <d_{jk} V>_{jk}"),
        ("[<∂_j f>_j, g]", "<(d_j f) (d_j g)>_0"),
        ("∇·(f ∇g) - ∇f·∇g", "<f (lap g)>_0"),
        ("|∇f|^4 - (∂_i f)² (∂_i f ∂_i f)", "0"),
        ("f ∂_y + ∂_y f", "2 <f>_y"),
        ("[<f>_1, <dy>_0]", "<dy' f>_0"),
        ("[dx^2, ΔV]", "2 <ΔV'>_1"),
    ] {
        let operator = simplify(formula).unwrap();
        assert_eq!(operator.to_string(), expected, "{formula}");
        assert_eq!(simplify(expected).unwrap().to_string(), expected);
    }
}

#[test]
fn indices_expand_to_the_same_commutator_as_components() {
    let nested = |t: &str| format!("[{t}, [[{t}, f], [{t}, [g, [{t}, f]]]]]");
    let in_indices = simplify_in(&nested("lap"), Any).unwrap().to_string();
    let in_components = simplify(&nested("dx^2 + dy^2 + dz^2")).unwrap();
    assert_eq!(simplify_in(&in_indices, Three).unwrap(), in_components);
    assert_eq!(
        simplify_in(&nested("dx^2"), Any).unwrap().to_string(),
        in_indices
    );
}

#[test]
fn a_formula_that_has_no_one_meaning_is_refused() {
    for (formula, dimensions, reason) in [
        ("∂_j f", Any, "`j` stands only once"),
        ("[∂_j f, ∂_j]", Any, "`j` stands only once"),
        ("∇f", Two, "is a vector"),
        ("∂_j a ∂_j b ∂_j c ∂_j d", Any, "more than twice"),
        ("(∂_j f)^4", Any, "more than twice"),
        ("∂_j^4 f", Any, "more than twice"),
        ("∇a·∇b ∇c·∇d", Any, "parentheses"),
        ("∇∇f", Any, "∂_{jk}"),
        ("<f'>_1", Any, "along an axis"),
        ("dy f", Any, "along an axis"),
        ("dz f", Two, "no axis z"),
        ("[dy, f]", One, "no axis y"),
        ("[lap, f]", One, "more dimensions"),
        ("lap^41 f", Any, "limit of 40"),
        (
            "[<∂_{jklmnpqr} (a b c d)>_{jklmnpqr}, lap^9]",
            Any,
            "limits on time",
        ),
    ] {
        let message = simplify_in(formula, dimensions).unwrap_err().to_string();
        assert!(message.contains(reason), "{formula}: {message}");
    }
}

fn chin(definitions: &str, correction: &str) -> Scheme {
    parsed(&format!(
        "order = 4\n{definitions}\nU = -i h/eps V(t)
         step = palindrome exp(U/6) exp(T/2) exp(2/3 U + {correction}/72)"
    ))
}

#[test]
fn every_spelling_of_chins_scheme_is_the_same_in_any_dimension() {
    let expected = chin("T = i h eps Δ", "2 i h^3/eps |∇V(t)|²");
    assert_eq!((expected.dimensions(), expected.verify().order()), (Any, 4));
    let components = "2 i h^3/eps ((dx V(t))^2 + (dy V(t))^2)";
    for (definitions, correction, dimensions) in [
        ("T = i h eps dx^2", "[U, [T, U]]", One),
        ("dimensions = any\nT = i h eps dx^2", "[U, [T, U]]", Any),
        ("T = i h eps (dx^2 + dy^2)", components, Two),
        ("T = i h eps (∂_x² + ∂_y² + ∂_z²)", "[U, [T, U]]", Three),
        ("dimensions = 2\nT = i h eps lap", "[U, [T, U]]", Two),
    ] {
        let scheme = chin(definitions, correction);
        assert_eq!(
            (scheme.dimensions(), scheme.verify().order()),
            (dimensions, 4)
        );
        assert_eq!(scheme.in_dimensions(Any).unwrap(), expected);
    }
}

#[test]
fn a_scheme_that_is_right_along_x_alone_is_found_out() {
    let scheme = chin("T = i h eps (dx^2 + dy^2)", "2 i h^3/eps V'(t)^2");
    assert_eq!(scheme.in_dimensions(One).unwrap().verify().order(), 4);
    let verdict = scheme.verify().text();
    assert!(
        verdict.contains("order 2 in two dimensions") && verdict.contains("(∂_y V)²"),
        "{verdict}"
    );
    let message = scheme.in_dimensions(Three).unwrap_err().to_string();
    assert!(
        message.contains("known only in two dimensions: line 4"),
        "{message}"
    );
}

/// The two contractions are the same in one dimension.
#[test]
fn a_wrong_contraction_is_found_out() {
    let text = paper(4, Basis::Taylor, Any).text();
    let scheme = parsed(&text.replace("⟨∂_{jk} V⟩_{jk}", "⟨ΔV⟩_{jj}"));
    let order = |dimensions| scheme.in_dimensions(dimensions).unwrap().verify().order();
    assert_eq!([One, Two, Any].map(order), [4, 2, 2]);
}

#[test]
fn a_file_may_use_the_new_words_as_its_own_names() {
    let scheme = parsed(
        "order = 2\ndimensions = 2\ndy = 1/dimensions\nΔt = h\nlap = i Δt eps dx^2
         step = exp(dy lap) exp(-i Δt/eps V) exp(lap dy)",
    );
    assert_eq!((scheme.dimensions(), scheme.verify().order()), (One, 2));
    assert_eq!(scheme.in_dimensions(Any).unwrap().verify().order(), 2);
}

#[test]
fn the_even_and_odd_parts_of_an_integral_are_as_in_one_dimension() {
    let exponent = |formula: &str| parsed(&format!("order = 2\nstep = exp({formula})"));
    for (indices, orders) in [("e,j,jkk", "e,1,3"), ("o,jkk,j", "o,3,1"), ("o,jj", "o,2")] {
        for kernel in ["ζ", "ζ²"] {
            let indexed = exponent(&format!("Δ + Λ[{kernel}]_{{{indices}}}"));
            let plain = exponent(&format!("∂² + Λ[{kernel}]_{{{orders}}}"));
            assert_eq!(indexed.in_dimensions(One).unwrap(), plain);
        }
    }
}
