//! Derivation and verification in more than one dimension.

use std::collections::BTreeSet;

use serde_json::Value;
use zassenhaus_algebra::Dimensions::{self, Any, One, Three, Two};
use zassenhaus_algebra::{Basis, Derivation, Layout, Order, PotentialClass, Scheme};

fn derived(order: u32, layout: Layout, basis: Basis, dimensions: Dimensions) -> Scheme {
    let derivation = Derivation::new(Order::new(order).unwrap()).layout(layout);
    derivation
        .basis(basis)
        .dimensions(dimensions)
        .scheme()
        .unwrap()
}

/// The counts come from a separate implementation, which tried every order of the vertices.
#[test]
fn the_corrections_have_the_known_numbers_of_terms() {
    for (dimensions, expected) in [
        (One, [5, 19, 76]),
        (Any, [5, 19, 102]),
        (Two, [11, 83, 712]),
        (Three, [19, 230, 3397]),
    ] {
        let json = derived(8, Layout::Paper, Basis::Taylor, dimensions).json();
        let scheme: Value = serde_json::from_str(&json).unwrap();
        let counts = [3, 5, 7].map(|h| {
            let stages = scheme["stages"].as_array().unwrap().iter();
            let terms = stages.flat_map(|stage| stage["terms"].as_array().unwrap());
            let shape = |term: &Value| format!("{} {}", term["k"], term["factors"]);
            BTreeSet::from_iter(terms.filter(|term| term["h"] == h).map(shape)).len()
        });
        assert_eq!(counts, expected, "{dimensions}");
    }
}

#[test]
fn every_layout_and_basis_has_its_order_in_any_dimension() {
    for layout in [Layout::Paper, Layout::Gauss, Layout::Lobatto] {
        for basis in [Basis::Integrals, Basis::Moments, Basis::Taylor] {
            for order in [4, 6] {
                let scheme = derived(order, layout.clone(), basis, Any);
                assert_eq!(scheme.verify().order(), order, "{layout:?} {basis:?}");
            }
        }
    }
    assert_eq!(
        derived(8, Layout::Paper, Basis::Integrals, Any)
            .verify()
            .order(),
        8
    );
}

#[test]
fn dropping_the_indices_gives_the_scheme_of_one_dimension() {
    for (order, layout) in [(10, Layout::Paper), (6, Layout::Lobatto)] {
        let in_moments = |dimensions| derived(order, layout.clone(), Basis::Moments, dimensions);
        assert_eq!(in_moments(Any).in_dimensions(One).unwrap(), in_moments(One));
    }
}

#[test]
fn dropping_an_axis_gives_the_scheme_without_it() {
    let mz6 = |dimensions| derived(6, Layout::Paper, Basis::Integrals, dimensions);
    assert_eq!(mz6(Three).in_dimensions(Two).unwrap(), mz6(Two));
    assert_eq!(mz6(One).in_dimensions(Three).unwrap(), mz6(Three));
    assert_eq!(mz6(Two).verify().order(), 6);
}

#[test]
fn published_schemes_carry_over() {
    for name in ["strang", "srkn6b", "srkn11b", "cf6-5opt", "biks"] {
        for dimensions in [Any, Two] {
            let scheme = Scheme::named(name).unwrap().in_dimensions(dimensions);
            assert!(scheme.unwrap().verify().holds(), "{name} {dimensions}");
        }
    }
}

#[test]
fn derivatives_along_x_do_not_carry_over() {
    let printed = Scheme::parse(&Scheme::named("mz4").unwrap().text()).unwrap();
    let message = printed.in_dimensions(Two).unwrap_err().to_string();
    assert!(message.contains("known only in one dimension"), "{message}");
}

#[test]
fn what_would_take_hours_is_refused() {
    let derivation = Derivation::new(Order::new(12).unwrap()).basis(Basis::Moments);
    let message = derivation
        .dimensions(Three)
        .scheme()
        .unwrap_err()
        .to_string();
    assert!(message.contains("limit of 10"), "{message}");
}

#[test]
fn narrow_classes_keep_their_order_in_any_dimension() {
    for class in [PotentialClass::Static, PotentialClass::Laser] {
        let derivation = Derivation::new(Order::new(6).unwrap()).layout(Layout::Gauss);
        let scheme = derivation.potential(class).scheme().unwrap();
        assert_eq!(scheme.in_dimensions(Any).unwrap().verify().order(), 6);
    }
}

#[test]
fn a_matrix_potential_is_judged_alike_in_every_dimension() {
    let strang =
        "order = 2\nT = i h eps (dx^2 + dy^2)\nstep = exp(T/2) exp(-i h/eps V(t)) exp(T/2)";
    let scheme = Scheme::parse(strang).unwrap();
    for scheme in [scheme.in_dimensions(Any).unwrap(), scheme] {
        assert_eq!(scheme.verify_for(PotentialClass::Matrix).order(), 2);
    }
}
