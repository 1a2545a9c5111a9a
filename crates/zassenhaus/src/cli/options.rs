//! The options that several commands share.

use std::num::IntErrorKind;

use clap::{Args, ValueEnum};
use zassenhaus_algebra::{Derivation, Order, PotentialClass, Scheme};

/// What to expand, for `derive` and `magnus`.
#[derive(Args)]
pub(crate) struct Expansion {
    /// The order of accuracy, an even number from 2
    #[arg(long, value_name = "P", value_parser = order, allow_negative_numbers = true)]
    pub(crate) order: Order,

    /// Drop, as the paper does, the terms that are small only when ε is
    #[arg(long)]
    semiclassical: bool,

    /// How time enters the formulas
    #[arg(long, value_enum, default_value_t)]
    basis: Basis,

    /// The potentials to serve. A narrower class gives shorter formulas
    #[arg(long, value_enum, default_value_t)]
    potential: Potential,

    /// Components for a number of dimensions, or index notation for any
    #[arg(long, value_enum, default_value_t)]
    dimensions: Dimensions,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Dimensions {
    #[default]
    #[value(name = "1")]
    One,
    #[value(name = "2")]
    Two,
    #[value(name = "3")]
    Three,
    Any,
}

impl From<Dimensions> for zassenhaus_algebra::Dimensions {
    fn from(dimensions: Dimensions) -> Self {
        match dimensions {
            Dimensions::One => Self::One,
            Dimensions::Two => Self::Two,
            Dimensions::Three => Self::Three,
            Dimensions::Any => Self::Any,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Potential {
    /// Any scalar V(x, t)
    #[default]
    General,
    /// V(x)
    Static,
    /// V₀(x) + x·E(t)
    Laser,
    /// A matrix, of which nothing is assumed to commute. No scheme is derived for it
    Matrix,
}

impl From<Potential> for PotentialClass {
    fn from(potential: Potential) -> Self {
        match potential {
            Potential::General => Self::General,
            Potential::Static => Self::Static,
            Potential::Laser => Self::Laser,
            Potential::Matrix => Self::Matrix,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Basis {
    /// Nested integrals, which stay accurate when V oscillates within a step
    #[default]
    Integrals,
    /// Legendre moments of V, which give the shortest formulas
    Moments,
    /// Derivatives at the midpoint: a unique form, to compare two formulas
    Taylor,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Latex,
    Json,
}

impl Expansion {
    pub(crate) fn derivation<'a>(&self) -> Derivation<'a> {
        let basis = match self.basis {
            Basis::Integrals => zassenhaus_algebra::Basis::Integrals,
            Basis::Moments => zassenhaus_algebra::Basis::Moments,
            Basis::Taylor => zassenhaus_algebra::Basis::Taylor,
        };
        Derivation::new(self.order)
            .basis(basis)
            .dimensions(self.dimensions.into())
            .potential(self.potential.into())
            .semiclassical(self.semiclassical)
    }
}

impl Format {
    pub(crate) fn scheme(self, scheme: &Scheme) -> String {
        match self {
            Self::Text => scheme.text(),
            Self::Latex => scheme.latex(),
            Self::Json => scheme.json(),
        }
    }
}

fn order(text: &str) -> Result<Order, String> {
    let limit = Order::MAX;
    match text.parse::<u32>() {
        Ok(order) => Order::new(order).map_err(|error| error.to_string()),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            Err(format!("the order is past the limit of {limit}"))
        }
        Err(_) => Err(format!("an order is an even number from 2 to {limit}")),
    }
}
