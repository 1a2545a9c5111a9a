//! An operator as a sum of sandwiches, and which of them matter in a step.

use num_complex::Complex64;
use zassenhaus_kernels::shape::{MultiIndex, degree};

use crate::fields::Fields;
use crate::problem::Entry;
use crate::stepper::Component;

pub(crate) struct Operator {
    pub(super) parts: Vec<Part>,
    /// The powers of `P` that stand on either side of a field, the lowest first.
    pub(super) sides: Vec<MultiIndex>,
    /// Sorted by their left side.
    pub(super) sandwiches: Vec<Sandwich>,
}

/// One power of `P` with its field, which lies within `deviation` of `mean`.
pub(super) struct Part {
    pub(super) component: Component,
    pub(super) mean: f64,
    pub(super) deviation: f64,
    /// The field is cut off at plus or minus this.
    pub(super) limit: f64,
    /// About `‖P^power u‖`, for a state of norm 1.
    pub(super) moment: f64,
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Negligible,
    /// As good as its mean, so that it acts in momentum space.
    Constant,
    Varying,
}

/// `weight · P^left g P^right`, from one level to another. The sides index the operator's.
pub(super) struct Sandwich {
    pub(super) left: usize,
    pub(super) right: usize,
    pub(super) row: usize,
    pub(super) column: usize,
    /// Real or imaginary.
    pub(super) weight: Complex64,
    pub(super) part: usize,
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, j| product * (n - j) as f64 / (j + 1) as f64)
}

/// The ways to share `powers` between the two sides, each with its share of all the ways to
/// order them. An odd `P` stands on each side half the time.
fn splits(powers: MultiIndex) -> impl Iterator<Item = (MultiIndex, MultiIndex, f64)> {
    let total = degree(powers);
    let lefts = (0..=powers[0]).flat_map(move |x| {
        (0..=powers[1]).flat_map(move |y| (0..=powers[2]).map(move |z| [x, y, z]))
    });
    lefts
        .filter(move |&left| (2 * degree(left)).abs_diff(total) <= 1)
        .map(move |left| {
            let ways: f64 = (0..3)
                .map(|a| binomial(powers[a].into(), left[a].into()))
                .product();
            let share = ways / binomial(total, total / 2) / (1 + total % 2) as f64;
            (left, std::array::from_fn(|a| powers[a] - left[a]), share)
        })
}

impl Operator {
    pub(crate) fn new(components: &[Component], levels: usize) -> Self {
        let lefts = components
            .iter()
            .flat_map(|own| splits(own.powers))
            .map(|split| split.0);
        let mut sides: Vec<_> = lefts.chain([[0; 3]]).collect();
        sides.sort_unstable_by_key(|&side| (degree(side), side));
        sides.dedup();
        let index = |side| sides.iter().position(|&known| known == side).unwrap_or(0);
        let mut sandwiches = Vec::new();
        for (part, component) in components.iter().enumerate() {
            for (left, right, share) in splits(component.powers) {
                sandwiches.extend(
                    component
                        .entry
                        .elements(levels)
                        .map(|(row, column, value)| Sandwich {
                            left: index(left),
                            right: index(right),
                            row,
                            column,
                            weight: share * value,
                            part,
                        }),
                );
            }
        }
        sandwiches.sort_by_key(|sandwich| sandwich.left);
        let part = |&component| Part {
            component,
            mean: 0.0,
            deviation: 0.0,
            limit: f64::INFINITY,
            moment: 0.0,
            role: Role::Negligible,
        };
        Self {
            parts: components.iter().map(part).collect(),
            sides,
            sandwiches,
        }
    }

    /// How many derivatives of a vector a product may take, counting the vector itself.
    pub(crate) fn derivatives(&self) -> usize {
        self.sides.len()
    }

    pub(crate) fn is_zero(&self, fields: &Fields) -> bool {
        self.parts
            .iter()
            .all(|part| fields.is_zero(part.component.field))
    }

    /// Takes fields as constant, or as zero, where that errs by less than `tolerance`.
    /// Returns the sum of those errors.
    pub(crate) fn simplify(&mut self, tolerance: f64) -> f64 {
        let mut omitted = 0.0;
        for part in &mut self.parts {
            let is_negligible = |size: f64| size == 0.0 || size.abs() * part.moment <= tolerance;
            let is_scalar = matches!(part.component.entry, Entry::Identity | Entry::Damping);
            let (role, dropped) = match (is_negligible(part.deviation), is_negligible(part.mean)) {
                (true, true) => (Role::Negligible, part.deviation + part.mean.abs()),
                (true, false) if is_scalar => (Role::Constant, part.deviation),
                _ => (Role::Varying, 0.0),
            };
            part.role = role;
            if dropped > 0.0 {
                omitted += dropped * part.moment;
            }
        }
        omitted
    }

    /// Whether simplifying has left nothing of it.
    pub(crate) fn is_negligible(&self) -> bool {
        self.parts.iter().all(|part| part.role == Role::Negligible)
    }

    /// The sandwiches with this left side whose fields vary.
    pub(super) fn varying(&self, left: usize) -> impl Iterator<Item = &Sandwich> {
        let first = self
            .sandwiches
            .partition_point(|sandwich| sandwich.left < left);
        (self.sandwiches[first..].iter())
            .take_while(move |sandwich| sandwich.left == left)
            .filter(|sandwich| self.parts[sandwich.part].role == Role::Varying)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_of_a_power_add_up_to_one_and_mirror_each_other() {
        for powers in [[0, 0, 0], [3, 0, 0], [2, 2, 0], [1, 2, 2]] {
            let all: Vec<_> = splits(powers).collect();
            assert!((all.iter().map(|split| split.2).sum::<f64>() - 1.0).abs() < 1e-15);
            assert!(
                all.iter()
                    .all(|&(left, right, share)| all.contains(&(right, left, share)))
            );
        }
        assert!(splits([2, 2, 0]).any(|split| split == ([1, 1, 0], [1, 1, 0], 4.0 / 6.0)));
    }
}
