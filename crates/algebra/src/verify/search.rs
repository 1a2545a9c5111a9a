//! The search for the first power at which a scheme fails.

use super::defects::{Defects, Scaling};
use super::obstruction::HIGHEST_ORDER;
use super::residual::Truncation;
use super::rounding::{Accuracy, Rounding};

/// An order, and how far the conditions for it hold.
pub(super) type Found = (u32, Accuracy);

/// The true order, which is at least the one already `known`.
pub(super) fn order(defects: &Defects, scaling: Scaling, known: Found) -> Found {
    let search = |rounding: &Rounding| search(defects, scaling, rounding, known);
    let rounding = Rounding::new(defects, scaling);
    let Some(long_only) = rounding.long_only() else {
        return search(&rounding);
    };
    // Short decimals among long ones move only if that makes the whole claim true.
    let claimed = defects.scheme.order();
    match search(&long_only) {
        found if found.0 >= claimed => found,
        found => Some(search(&rounding))
            .filter(|all| all.0 >= claimed)
            .unwrap_or(found),
    }
}

/// Rounding excuses terms only up to the claim, so it never raises the order above it.
fn search(defects: &Defects, scaling: Scaling, rounding: &Rounding, known: Found) -> Found {
    let (claimed, mut accuracy) = (defects.scheme.order() as usize, known.1);
    let has_terms = |weight, cut| {
        defects
            .within(cut)
            .monomials()
            .any(|t| scaling.weight(t) == weight)
    };
    let first = known.0 as usize + 1;
    for top in (first.next_multiple_of(2)..=HIGHEST_ORDER as usize).step_by(2) {
        // Past the claim an error is expected, and one term proves it. Those with few factors of V
        // cost next to nothing.
        let mut cheap = (1..3).map(|potentials| Truncation { top, potentials });
        if top - 1 > claimed && top > first && cheap.any(|cut| has_terms(top - 1, cut)) {
            return (top as u32 - 2, accuracy);
        }
        for weight in [top - 1, top] {
            if weight < first || !has_terms(weight, Truncation::through(top)) {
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
