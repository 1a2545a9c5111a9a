//! Every derived scheme is exactly of its order: no lower, and no higher.

use zassenhaus_algebra::{Basis, Derivation, Layout, Order, Scheme};

const BASES: [Basis; 3] = [Basis::Integrals, Basis::Moments, Basis::Taylor];

fn derivation(order: u32, layout: &Layout, basis: Basis) -> Derivation<'static> {
    let order = Order::new(order).unwrap();
    Derivation::new(order).layout(layout.clone()).basis(basis)
}

/// The order at fixed ε, and the semiclassical one.
fn orders(scheme: &Scheme) -> (u32, u32) {
    let verification = scheme.verify();
    assert!(verification.holds(), "{}", verification.text());
    (verification.order(), verification.semiclassical_order())
}

fn assert_exact(layout: &Layout, claims: &[u32], bases: &[Basis]) {
    for &order in claims {
        for &basis in bases {
            let scheme = derivation(order, layout, basis).scheme().unwrap();
            assert_eq!(
                orders(&scheme),
                (order, order),
                "{} in {basis:?}",
                scheme.name()
            );
        }
    }
}

#[test]
fn the_magnus_expansion() {
    for order in [2, 4, 6, 8, 10] {
        for basis in BASES {
            let magnus = derivation(order, &Layout::Paper, basis).magnus().unwrap();
            assert_eq!(orders(&magnus), (order, order), "{basis:?}");
        }
    }
}

#[test]
fn the_papers_layout() {
    assert_exact(&Layout::Paper, &[2, 4, 6, 8, 10], &BASES);
    assert_exact(&Layout::Paper, &[12, 14], &[Basis::Moments, Basis::Taylor]);
}

#[test]
#[ignore = "slow"]
fn the_papers_layout_at_high_orders() {
    assert_exact(&Layout::Paper, &[12, 14], &[Basis::Integrals]);
    assert_exact(&Layout::Paper, &[16, 18], &[Basis::Moments]);
}

#[test]
fn the_gauss_layout() {
    assert_exact(&Layout::Gauss, &[4, 6, 8, 10], &BASES);
}

#[test]
fn the_lobatto_layout() {
    assert_exact(&Layout::Lobatto, &[4, 6, 8, 10], &BASES);
}

#[test]
fn the_semiclassical_truncation_loses_the_order_at_fixed_epsilon() {
    let cases = [
        (Layout::Paper, [2, 4, 4]),
        (Layout::Gauss, [2, 4, 4]),
        // Simpson's rule leaves lobatto4 nothing to drop.
        (Layout::Lobatto, [4, 4, 6]),
    ];
    for (layout, at_fixed_epsilon) in cases {
        for (order, fixed) in [4, 6, 8].into_iter().zip(at_fixed_epsilon) {
            for basis in BASES {
                let truncated = derivation(order, &layout, basis).semiclassical(true);
                let scheme = truncated.scheme().unwrap();
                assert_eq!(
                    orders(&scheme),
                    (fixed, order),
                    "{} in {basis:?}",
                    scheme.name()
                );
            }
        }
    }
}

#[test]
fn custom_layouts() {
    let lists = [
        // The potential outermost, by weight and by node.
        r#"{ weight = "1/2" }, { kinetic = 1 }, { weight = "1/2" }"#,
        r#"{ node = 0 }, { kinetic = 1 }, { node = 1 }"#,
        r#"{ kinetic = "1/5" }, { node = "1/5" }, { kinetic = "3/10" }, { node = "1/2" }"#,
        r#"{ kinetic = 0.7 }, { weight = 0.8 }, { kinetic = -0.2 }, { weight = -0.3 }"#,
    ];
    for stages in lists {
        for corrections in ["central", "by-size"] {
            let file = format!("corrections = '{corrections}'\nstages = [{stages}]");
            let layout = Layout::parse(&file).unwrap();
            assert_exact(&layout, &[4, 6, 8], &BASES);
            for basis in BASES {
                let truncated = derivation(8, &layout, basis).semiclassical(true);
                assert_eq!(orders(&truncated.scheme().unwrap()).1, 8, "{file}");
            }
        }
    }
}
