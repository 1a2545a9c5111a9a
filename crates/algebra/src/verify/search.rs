//! The search for the first power at which a scheme fails.

use super::defects::{Defects, Scaling};
use super::obstruction::HIGHEST_ORDER;
use super::residual::Truncation;
use super::rounding::{Accuracy, Rounding};

/// The true order, and how far the conditions for it hold.
pub(super) fn order(defects: &Defects, scaling: Scaling) -> (u32, Accuracy) {
    let rounding = Rounding::new(defects, scaling);
    let Some(long_only) = rounding.long_only() else {
        return search(defects, scaling, &rounding);
    };
    // Short decimals among long ones move only if that makes the whole claim true.
    let claimed = defects.scheme.order();
    match search(defects, scaling, &long_only) {
        found if found.0 >= claimed => found,
        found => Some(search(defects, scaling, &rounding))
            .filter(|all| all.0 >= claimed)
            .unwrap_or(found),
    }
}

/// Rounding excuses terms only up to the claim, so it never raises the order above it.
fn search(defects: &Defects, scaling: Scaling, rounding: &Rounding) -> (u32, Accuracy) {
    let (claimed, mut accuracy) = (defects.scheme.order() as usize, Accuracy::AsStated);
    let has_terms = |weight, cut| {
        defects
            .within(cut)
            .monomials()
            .any(|t| scaling.weight(t) == weight)
    };
    for top in (2..=HIGHEST_ORDER as usize).step_by(2) {
        // Past the claim an error is expected, and one term proves it. Those with few factors of V
        // cost next to nothing.
        let mut cheap = (1..3).map(|potentials| Truncation { top, potentials });
        if top - 1 > claimed && cheap.any(|cut| has_terms(top - 1, cut)) {
            return (top as u32 - 2, accuracy);
        }
        for weight in [top - 1, top] {
            if !has_terms(weight, Truncation::through(top)) {
                continue;
            }
            match (weight <= claimed)
                .then(|| rounding.excuses(weight))
                .flatten()
            {
                Some(found) => accuracy = accuracy.min(found),
                None => return (weight as u32 - 1, accuracy),
            }
        }
    }
    (HIGHEST_ORDER, accuracy)
}
