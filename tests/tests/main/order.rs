//! Orders observed numerically, on potentials for which no term of a scheme vanishes.

use zassenhaus::{Problem, Solver, schemes};
use zassenhaus_tests::problems::Case;
use zassenhaus_tests::reference;

/// Neither polynomial nor separable.
const SEMICLASSICAL: Case = Case {
    name: "semiclassical",
    epsilon: 0.01,
    mass: 0.5,
    potential: "-0.9*cos(x - 0.4*sin(3*t)*(1 + 0.1*cos(x))) * (1 + 0.3*cos(2*t))",
    initial: "exp(-(x - 0.8)^2/0.02)",
    x: (-std::f64::consts::PI, std::f64::consts::PI),
    points: 512,
    time: (0.0, 3.0),
    reference_steps: 150,
};

const ATOMIC: Case = Case {
    name: "atomic",
    epsilon: 1.0,
    mass: 0.5,
    potential: "-3*cos(x - 0.4*sin(3*t)*(1 + 0.1*cos(x))) * (1 + 0.3*cos(2*t))",
    initial: "exp(cos(x) + i*sin(x))",
    points: 64,
    time: (0.0, 2.0),
    ..SEMICLASSICAL
};

/// The slope across the last four errors of a sequence that stand clear of round-off.
fn observed_order(problem: &Problem, exact: &[zassenhaus::Complex64], scheme: &str) -> f64 {
    let scheme = schemes::named(scheme).map_or_else(
        || Solver::new(problem).scheme(crate::evaluation::evaluated(scheme)),
        |compiled| Solver::new(problem).scheme(compiled),
    );
    let mut errors = Vec::new();
    for steps in [4, 6, 8, 10, 12, 15, 20, 27, 36, 48, 64, 96] {
        let error = scheme
            .clone()
            .steps(steps)
            .run()
            .unwrap()
            .distance_from(exact);
        if error < 2e-12 {
            break;
        }
        errors.push((steps as f64, error));
    }
    let [.., (n, e), _, _, (m, f)] = errors[..] else {
        panic!("too few errors above round-off: {errors:?}");
    };
    (e / f).ln() / (m / n).ln()
}

/// `early` is how far the slope may exceed the order, as it does while higher terms still show.
fn check(case: Case, schemes: &[(&str, f64)], early: f64) {
    let problem = case.problem();
    let exact = reference::exact(&case);
    for &(scheme, order) in schemes {
        let observed = observed_order(&problem, &exact, scheme);
        assert!(
            (-0.5..early).contains(&(observed - order)),
            "{scheme} shows order {observed:.2}"
        );
    }
}

const PAPER: [(&str, f64); 5] = [
    ("mz2", 2.0),
    ("mz4", 4.0),
    ("mz6", 6.0),
    ("mz8", 8.0),
    ("mz10", 10.0),
];

const QUADRATURE: [(&str, f64); 5] = [
    ("lobatto4", 4.0),
    ("lobatto6", 6.0),
    ("lobatto8", 8.0),
    ("gauss8", 8.0),
    ("gauss10", 10.0),
];

#[test]
fn the_papers_layout_has_its_order_at_small_epsilon() {
    check(SEMICLASSICAL, &PAPER, 0.5);
}

#[test]
fn the_papers_layout_has_its_order_at_epsilon_1() {
    check(ATOMIC, &PAPER, 0.5);
}

#[test]
fn the_quadrature_layouts_have_their_order_at_small_epsilon() {
    check(SEMICLASSICAL, &QUADRATURE, 0.5);
}

#[test]
fn the_quadrature_layouts_have_their_order_at_epsilon_1() {
    // These reach round-off before their leading error dominates.
    check(ATOMIC, &QUADRATURE, 3.0);
}

#[test]
fn the_published_schemes_have_their_order() {
    let published = [
        ("strang", 2.0),
        ("srkn6b", 4.0),
        ("srkn11b", 6.0),
        ("srkn14a", 6.0),
        ("a19", 8.0),
        ("cf6-5opt", 6.0),
    ];
    check(SEMICLASSICAL, &published[..5], 1.0);
    check(ATOMIC, &published[5..], 0.5);
}
