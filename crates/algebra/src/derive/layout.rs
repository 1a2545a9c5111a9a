//! Which stages are peeled from the Magnus expansion, and how the rest is arranged.

use num_traits::Zero;

use crate::derive::nodes;
use crate::error::Error;
use crate::scheme::order::Order;
use crate::terms::kernel::Kernel;
use crate::terms::rational::{Rational, ratio, whole};

/// The outer stages of a splitting. The derivation finds the corrections that go between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// The paper's: the kinetic term, the potential, then one exponent for each odd power of `h`.
    #[default]
    Paper,
    /// Potential stages at `P/2` Gauss nodes, around one small central exponent.
    Gauss,
    /// Potential stages at `P/2 + 1` Lobatto nodes, around one small central exponent.
    Lobatto,
    /// Stages that the user lists; see [`Layout::parse`].
    Custom(CustomLayout),
}

/// A consistent list of outer stages, made by [`Layout::parse`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CustomLayout {
    pub(crate) name: String,
    pub(crate) plan: Plan,
    /// The time of each potential stage, whose weight is then a constant. There may be none.
    pub(crate) times: Vec<Rational>,
}

/// The first half of a step. The second half is its mirror image in time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    pub(crate) outer: Vec<Outer>,
    pub(crate) corrections: Corrections,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outer {
    /// This fraction of `i h ε ∂²`.
    Kinetic(Rational),
    /// `−(i/ε) ∫ w(ζ/h) V(ζ) dζ` for this weight `w`.
    Potential(Kernel),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Corrections {
    /// Diagonal terms join the innermost potential stages, and one exponent takes the rest.
    #[default]
    Central,
    /// One exponent for each odd power of `h`, as in the paper.
    BySize,
}

impl Layout {
    /// The name of the scheme of this layout and order, such as `mz6`.
    pub(crate) fn scheme_name(&self, order: Order) -> String {
        match self {
            Self::Paper => format!("mz{order}"),
            Self::Gauss => format!("gauss{order}"),
            Self::Lobatto => format!("lobatto{order}"),
            Self::Custom(custom) => format!("{}{order}", custom.name),
        }
    }

    pub(crate) fn corrections(&self) -> Corrections {
        match self {
            Self::Paper => Corrections::BySize,
            Self::Gauss | Self::Lobatto => Corrections::Central,
            Self::Custom(custom) => custom.plan.corrections,
        }
    }

    /// The Legendre moments of `V` that a scheme reads. `P/2` give the order. A stage with a time
    /// needs one more, or its leading error is far above that of the splitting that it comes from.
    pub(crate) fn moments(&self, order: Order) -> usize {
        let has_times = matches!(self, Self::Custom(custom) if !custom.times.is_empty());
        order.get() as usize / 2 + usize::from(has_times)
    }

    pub(crate) fn plan(&self, order: Order) -> Result<Plan, Error> {
        let half = order.get() as usize / 2;
        match self {
            Self::Paper => Ok(Plan {
                outer: vec![
                    Outer::Kinetic(ratio(1, 2)),
                    Outer::Potential(Kernel::line([ratio(1, 2)])),
                ],
                corrections: Corrections::BySize,
            }),
            Self::Gauss | Self::Lobatto if half < 2 => Err(Error::QuadratureLayoutOrder),
            Self::Gauss => Ok(Plan::on_nodes(&nodes::gauss(half))),
            Self::Lobatto => Ok(Plan::on_nodes(&nodes::lobatto(half + 1))),
            Self::Custom(custom) => Ok(custom
                .plan
                .clone()
                .at_times(&custom.times, self.moments(order))),
        }
    }
}

impl Plan {
    /// Has each potential stage read its value, at its time, off the first Legendre `moments` of `V`.
    /// The innermost one also takes what the stages together miss of `∫ V`.
    fn at_times(mut self, times: &[Rational], moments: usize) -> Self {
        let weights = self.outer.iter_mut().filter_map(|stage| match stage {
            Outer::Potential(weight) => Some(weight),
            Outer::Kinetic(_) => None,
        });
        let mut missing = Kernel::line([ratio(1, 2)]);
        for (index, (weight, time)) in weights.zip(times).enumerate() {
            let constant = std::mem::replace(weight, Kernel::line([])).integral();
            for j in 0..moments {
                let legendre = Kernel::legendre(j);
                let part = legendre.scaled(&(legendre.at(time) * &constant * whole(2 * j + 1)));
                *weight = weight.plus(&part);
                // The odd moments cancel against the mirror image.
                if j.is_multiple_of(2) {
                    missing = missing.plus(&part.scaled(&whole(-1)));
                }
            }
            if index + 1 == times.len() {
                *weight = weight.plus(&missing);
            }
        }
        self
    }

    /// Kinetic stages across the gaps between `nodes`, and a potential stage at each.
    fn on_nodes(nodes: &[Rational]) -> Self {
        let middle = ratio(1, 2);
        let mut outer = Vec::new();
        let mut time = Rational::zero();
        for node in nodes.iter().take_while(|node| **node <= middle) {
            outer.push(Outer::Kinetic(node - &time));
            outer.push(Outer::at_node(node, nodes));
            time = node.clone();
        }
        outer.push(Outer::Kinetic(middle - time));
        outer.retain(|stage| *stage != Outer::Kinetic(Rational::zero()));
        Self {
            outer,
            corrections: Corrections::Central,
        }
    }
}

impl Outer {
    /// The stage weighted by the Lagrange polynomial of `node`. The two halves share the midpoint.
    pub(crate) fn at_node(node: &Rational, nodes: &[Rational]) -> Self {
        let shared = *node == ratio(1, 2);
        let share = if shared { ratio(1, 2) } else { whole(1) };
        Self::Potential(Kernel::lagrange(node, nodes).scaled(&share))
    }
}
