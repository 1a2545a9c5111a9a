//! Ramps: the parts of a phase that are linear in position, as a laser's `E(t)·x` is.
//!
//! On several axes they are kept apart from the rest of a field, since they need no array on the
//! grid and their exponential factors by axis.

use zassenhaus_expr::ExprInternals;
use zassenhaus_expr::{Expr, Tape};
use zassenhaus_kernels::shape::AXES;

use super::specialise::{Expansion, Link};

/// The value at the origin, and then the slope along each axis.
pub(crate) type Ramp = [f64; 1 + AXES];

/// The ramps of all the fields of a separable potential.
pub(super) struct Ramps {
    /// Each adds to the ramp of a field: that field, a monomial of scalars, and the ramp that the
    /// monomial multiplies.
    terms: Vec<(usize, usize, Ramp)>,
    /// The ramp of each field in the present step.
    pub(super) of_field: Vec<Ramp>,
}

fn ramp_of(shape: &Expr) -> Option<Ramp> {
    shape.is_linear().then(|| {
        let derivatives = shape.partials(&[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]);
        let mut ramp = Ramp::default();
        Tape::of(&derivatives).evaluate([&[0.0]; AXES], 0.0, &mut ramp, 1);
        ramp
    })
}

impl Ramps {
    /// Removes the constant and linear terms from `expansion`, in the fields that `may_have` a
    /// ramp.
    pub(super) fn extract(expansion: &mut Expansion, arrays: &[Expr], may_have: &[bool]) -> Self {
        let (linear, mut terms) = (Vec::from_iter(arrays.iter().map(ramp_of)), Vec::new());
        expansion.products.retain(|product| {
            let (field, shape) = expansion.slots[product.slot as usize];
            let ramp = match expansion.shapes.links[shape] {
                _ if !may_have[field] => None,
                _ if shape == 0 => Some([1.0, 0.0, 0.0, 0.0]),
                Link { parent: 0, factor } => linear[factor],
                _ => None,
            };
            let scaled = ramp.map(|ramp| ramp.map(|entry| product.coefficient * entry));
            terms.extend(scaled.map(|ramp| (field, product.monomial as usize, ramp)));
            scaled.is_none()
        });
        Self {
            terms,
            of_field: vec![Ramp::default(); may_have.len()],
        }
    }

    /// Computes each field's ramp, for a step in which the monomials have these values.
    pub(super) fn weigh(&mut self, monomials: &[f64]) {
        self.of_field.fill(Ramp::default());
        for &(field, monomial, ramp) in &self.terms {
            let sums = self.of_field[field].iter_mut().zip(ramp);
            sums.for_each(|(sum, entry)| *sum += monomials[monomial] * entry);
        }
    }
}
