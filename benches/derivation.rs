//! Time and peak memory of a derivation, by order. Each runs in a fresh process on two threads.
//!
//! `cargo bench --bench derivation`, or with `-- all` up to each limit on the order.

use zassenhaus_algebra::{Basis, Derivation, Layout, Order};
use zassenhaus_benches::{arguments, in_a_child, report_to_parent};

/// The layout, the basis, and the highest order that takes only seconds.
const FAMILIES: [(&str, &str, u32); 6] = [
    ("paper", "integrals", 12),
    ("paper", "moments", 18),
    ("paper", "taylor", 16),
    ("gauss", "integrals", 10),
    ("gauss", "moments", 14),
    ("lobatto", "integrals", 10),
];

fn derivation(layout: &str, basis: &str, order: Order) -> Derivation<'static> {
    let layout = match layout {
        "gauss" => Layout::Gauss,
        "lobatto" => Layout::Lobatto,
        _ => Layout::Paper,
    };
    let basis = match basis {
        "moments" => Basis::Moments,
        "taylor" => Basis::Taylor,
        _ => Basis::Integrals,
    };
    Derivation::new(order).layout(layout).basis(basis)
}

fn main() {
    let arguments = arguments();
    if let [_, layout, basis, order] = &arguments[..] {
        let derivation = derivation(layout, basis, Order::new(order.parse().unwrap()).unwrap());
        return report_to_parent(|| derivation.scheme().unwrap());
    }
    println!("| Layout | Basis | Order | Seconds | Peak MB |\n| --- | --- | --: | --: | --: |");
    for (layout, basis, quick) in FAMILIES {
        let limit = derivation(layout, basis, Order::new(8).unwrap()).highest_order();
        let highest = if arguments == ["all"] { limit } else { quick };
        for order in (8..=highest).step_by(2) {
            let (seconds, megabytes) = in_a_child(&[layout, basis, &order.to_string()], 2);
            println!("| {layout} | {basis} | {order} | {seconds:.3} | {megabytes:.0} |");
        }
    }
}
