//! Derivatives in time, and mixed ones in space.

use std::collections::BTreeMap;

use super::jet::jet;
use crate::formula::{Expr, Variable};

impl Expr {
    /// The expression, and its derivatives in time up to `order`.
    pub(crate) fn jet_in_time(&self, order: usize) -> Vec<Expr> {
        jet(self, Variable::T, order)
    }

    /// For each multi-index `[a, b, c]`, the derivative `∂ₓᵃ ∂ᵧᵇ ∂_zᶜ`.
    ///
    /// One that vanishes or is constant by the form of the expression comes out as a constant.
    /// Where the expression is piecewise, the derivatives are those of the pieces.
    pub(crate) fn partials(&self, indices: &[[u8; 3]]) -> Vec<Expr> {
        let mut known = BTreeMap::from([([0_u8; 3], self.clone())]);
        for (axis, variable) in Variable::SPACE.into_iter().enumerate() {
            // Each derivative along the earlier axes gets one jet, as long as any index needs.
            let mut orders = BTreeMap::new();
            for index in indices {
                let stem = std::array::from_fn(|k| if k < axis { index[k] } else { 0 });
                let order: &mut u8 = orders.entry(stem).or_default();
                *order = index[axis].max(*order);
            }
            for (mut index, order) in orders {
                let entries = jet(&known[&index], variable, order.into());
                for (count, entry) in (0..=order).zip(entries) {
                    index[axis] = count;
                    known.insert(index, entry);
                }
            }
        }
        indices.iter().map(|index| known[index].clone()).collect()
    }
}
