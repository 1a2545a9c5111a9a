//! The tolerance and the scheme that a drawn problem is run with.

use zassenhaus_runtime::schemes;
use zassenhaus_runtime::stepper::PotentialClass;

use super::draft::Draft;
use super::formula::rounded;
use crate::random::Random;

// The lists are spelled out, so that a new scheme does not change what a seed means.
/// The schemes that read no derivative of V, and so take levels and kinks.
const CLASSICAL: [&str; 6] = ["strang", "s6", "s10", "srkn6b", "srkn11b", "a19"];
const DERIVED: [&str; 7] = [
    "gradient4",
    "gradient6",
    "gradient8",
    "lobatto4",
    "lobatto6",
    "mz4",
    "mz6",
];
const DERIVED_FOR_A_LINE: [&str; 2] = ["gauss8", "lobatto8"];

/// Now and then, a scheme that applies to the problem.
pub(super) fn scheme(draft: &Draft, random: &mut Random) -> Option<&'static str> {
    let mut names = CLASSICAL.to_vec();
    if draft.levels == 1 && !draft.has_kink {
        names.extend(DERIVED);
        if draft.equation.axes.len() == 1 {
            names.extend(DERIVED_FOR_A_LINE);
        }
    } else if !draft.has_kink {
        names.extend(["mz2", "cf6-5opt"]);
    }
    random.chance(0.15).then(|| random.pick(&names))
}

/// From 1e-2 to 1e-9, or the default. A named scheme is asked only for what it reaches in seconds,
/// at the order that it keeps on a small grid.
pub(super) fn tolerance(scheme: Option<&str>, random: &mut Random) -> Option<f64> {
    let order = |name| {
        schemes::named(name)
            .unwrap()
            .order_for(PotentialClass::Matrix)
    };
    match scheme.map(order) {
        Some(None) => Some(rounded(random.scale(1e-6, 1e-2))),
        Some(Some(..=2)) => Some(rounded(random.scale(1e-4, 1e-2))),
        _ => random
            .chance(0.85)
            .then(|| rounded(random.scale(1e-9, 1e-2))),
    }
}
