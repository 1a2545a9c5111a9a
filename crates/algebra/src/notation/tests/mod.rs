//! Tests of the notation, and of the derivations against the paper's formulas typed in it.

mod decimals;
mod dimensions;
mod fuzz;
mod ordered;
mod paper;
mod printing;
mod reading;
mod refusals;

use crate::{Basis, Derivation, Layout, Order, Scheme};

fn derivation(order: u32) -> Derivation<'static> {
    Derivation::new(Order::new(order).unwrap())
}

fn derived(order: u32, layout: Layout, basis: Basis) -> Scheme {
    derivation(order)
        .layout(layout)
        .basis(basis)
        .scheme()
        .unwrap()
}

fn parsed(source: &str) -> Scheme {
    Scheme::parse(source).unwrap_or_else(|error| panic!("{error}"))
}

/// The scheme whose only exponent is `formula`, after any `definitions`.
fn exponential(definitions: &str, formula: &str) -> Scheme {
    parsed(&format!("order = 6\n{definitions}\nstep = exp({formula})"))
}

/// The package holds copies of the examples that these tests read.
fn example(name: &str) -> String {
    std::fs::read_to_string(format!("schemes/examples/{name}.txt")).unwrap()
}

#[track_caller]
fn assert_round_trips(scheme: &Scheme) {
    for printed in [scheme.text(), scheme.json()] {
        assert!(
            parsed(&printed) == *scheme,
            "another scheme is read from\n{printed}"
        );
    }
}
