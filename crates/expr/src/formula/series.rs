//! Power series that stand in for a formula near the points where it is 0/0.

use crate::table::polynomial;

/// A function of one number `u` that has values only near some centres.
pub(crate) struct Series {
    /// By increasing centre. They do not overlap.
    pub expansions: Vec<Expansion>,
    /// What stays rough in the formula once the expansions are in place.
    pub faults: Vec<Fault>,
}

pub(crate) struct Expansion {
    pub centre: f64,
    pub radius: f64,
    /// Below the centre and from it on, the coefficients of the powers of `(u − centre)/radius`.
    pub sides: [Vec<f64>; 2],
}

/// A kink, jump or pole of a formula in `u`.
pub(crate) struct Fault {
    pub at: f64,
    pub name: String,
    /// The lowest derivative that jumps, or is infinite.
    pub derivative: usize,
    pub is_pole: bool,
}

impl Series {
    /// The expansion that holds at `u`.
    pub(crate) fn near(&self, u: f64) -> Option<&Expansion> {
        let next = (self.expansions).partition_point(|e| e.centre + e.radius < u);
        (self.expansions.get(next)).filter(|e| e.centre - e.radius <= u)
    }

    /// The derivative of this `order`, or NaN where no expansion holds.
    pub(crate) fn derivative(&self, order: usize, u: f64) -> f64 {
        self.near(u).map_or(f64::NAN, |e| e.derivative(order, u))
    }
}

impl Expansion {
    pub(crate) fn derivative(&self, order: usize, u: f64) -> f64 {
        let w = (u - self.centre) / self.radius;
        let terms = &self.sides[usize::from(w >= 0.0)];
        polynomial::derivative(terms, order, w) / self.radius.powi(order as i32)
    }

    /// A bound on the size of a derivative.
    pub(crate) fn largest(&self, order: usize) -> f64 {
        let [below, above] = (self.sides.each_ref()).map(|terms| polynomial::largest(terms, order));
        below.max(above) / self.radius.powi(order as i32)
    }
}
