//! One time step, as a product of exponentials.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use super::decimals::{Decimals, Literal};
use crate::error::Error;
use crate::scheme::origin::Origin;
use crate::terms::atom::Atoms;
use crate::terms::dimensions::Dimensions;
use crate::terms::sum::Sum;

/// A time-stepping scheme: the exponents of one step, with exact coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub(crate) claim: Claim,
    pub(crate) atoms: Atoms,
    /// Every exponent, the first to act first, with halves multiplied in.
    pub(crate) stages: Vec<Sum>,
    /// Present if the scheme was read from rounded decimals.
    pub(crate) rounding: Option<Rounding>,
    pub(super) origin: Origin,
}

/// What a scheme says of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Claim {
    pub(crate) name: String,
    pub(crate) order: u32,
    pub(crate) semiclassical: bool,
    pub(crate) dimensions: Dimensions,
}

impl Scheme {
    pub(crate) fn new(claim: Claim, atoms: &Atoms, mut stages: Vec<Sum>) -> Self {
        stages.retain(|stage| !stage.is_zero());
        let (atoms, stages) = atoms.canonical(&stages);
        Self {
            claim,
            atoms,
            stages,
            rounding: None,
            origin: Origin::default(),
        }
    }

    /// The scheme's name, such as `mz6`.
    pub fn name(&self) -> &str {
        &self.claim.name
    }

    /// The order that the scheme claims.
    pub fn order(&self) -> u32 {
        self.claim.order
    }

    /// Whether the order is claimed only under the paper's scaling `h = O(ε^σ)`, `σ ≤ 1`.
    pub fn is_semiclassical(&self) -> bool {
        self.claim.semiclassical
    }
}

pub(crate) type Reader = fn(&str, &mut Decimals) -> Result<Scheme, Error>;

/// The source of a scheme with rounded decimals, kept so that it can be read with other values.
#[derive(Clone)]
pub(crate) struct Rounding {
    source: Arc<str>,
    reader: Reader,
    literals: Vec<Literal>,
    stated_digits: Option<usize>,
}

impl Rounding {
    /// Reads a scheme, and attaches its rounding if it has any.
    pub(crate) fn read(source: &str, reader: Reader) -> Result<Scheme, Error> {
        let mut decimals = Decimals::default();
        let mut scheme = reader(source, &mut decimals)?;
        if decimals.stated_digits.is_some() || !decimals.seen.is_empty() {
            scheme.rounding = Some(Self {
                source: source.into(),
                reader,
                literals: decimals.seen.into_iter().collect(),
                stated_digits: decimals.stated_digits,
            });
        }
        Ok(scheme)
    }

    /// The significant digits to which every decimal is right.
    pub(crate) fn digits(&self) -> usize {
        let shortest = self
            .literals
            .iter()
            .map(|literal| literal.significant)
            .min();
        self.stated_digits.or(shortest).unwrap_or_default()
    }

    /// The scheme with every `stride`-th literal from `first` moved by its radius.
    fn moved(&self, first: usize, stride: usize) -> Result<Scheme, Error> {
        let group = self.literals.iter().enumerate().skip(first).step_by(stride);
        let shifts = group.map(|(index, literal)| {
            let radius = literal.radius(self.stated_digits);
            let upwards = index == first || coin(index);
            (literal.clone(), if upwards { radius } else { -radius })
        });
        let mut decimals = Decimals {
            shifts: shifts.collect(),
            ..Decimals::default()
        };
        (self.reader)(&self.source, &mut decimals)
    }
}

/// Two spellings of one scheme are equal when they are right to the same digits.
impl PartialEq for Rounding {
    fn eq(&self, other: &Self) -> bool {
        self.digits() == other.digits()
    }
}

impl Eq for Rounding {}

impl fmt::Debug for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Rounding({} digits)", self.digits())
    }
}

/// A fixed pseudo-random bit, from the mixing step of SplitMix64.
fn coin(index: usize) -> bool {
    let z = (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 63 == 1
}

impl Scheme {
    /// For each distinct rounded decimal in the source, the scheme with that decimal moved by half
    /// a unit in its last place. An exact scheme has none.
    ///
    /// Each has its stages in the same positions, and its own table of atoms.
    #[cfg(test)]
    pub(crate) fn perturbed(&self) -> Vec<Self> {
        self.perturbed_at_most(usize::MAX)
    }

    /// At most `count` perturbed schemes. Where there are more decimals than that, several move at
    /// once, under fixed pseudo-random signs.
    pub(crate) fn perturbed_at_most(&self, count: usize) -> Vec<Self> {
        let Some(rounding) = &self.rounding else {
            return Vec::new();
        };
        let groups = rounding.literals.len().min(count);
        // A move that crosses a limit, or that revives a stage that had cancelled, says nothing
        // about this scheme.
        (0..groups)
            .into_par_iter()
            .filter_map(|group| rounding.moved(group, groups).ok())
            .map(|moved| moved.restricted(self.dimensions()))
            .filter(|moved| moved.stages.len() == self.stages.len())
            .collect()
    }
}
