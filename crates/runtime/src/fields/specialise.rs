//! Multiplies a scheme's formulas out for `V = Σ f_j(t) V_j(x)`.
//!
//! Each field becomes `Σ weight · shape`. A *shape* is a product of derivatives of the `V_j`, and
//! never changes. Its *weight* is a polynomial in *scalars*, which are the powers of the step and
//! the samples and integrals of the `f_j`. A *slot* is the place of one shape's weight in one
//! field. Terms with a derivative that vanishes are dropped here, and so cost nothing in a step.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::profiles::Profile;
use super::statics::{Reducer, STATIC, Weighted};
use crate::stepper::{Components, Functional, Monomial, Orders};

pub(super) enum Scalar {
    /// This power of the step.
    Step(i16),
    /// A mode's signal at a fraction of the step.
    Sample { time: f64, mode: usize },
    /// A weighted sum of nested integrals of the signals.
    Integral(Vec<Weighted>),
}

/// A product, as the index of a shorter product and that of one more factor.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Link {
    pub(super) parent: usize,
    pub(super) factor: usize,
}

/// Products that share their leading factors, so that each takes one multiplication. Entry 0 is the
/// empty product, and a parent comes before its children.
pub(super) struct ProductTrie {
    pub(super) links: Vec<Link>,
    index: FxHashMap<(u32, u32), u32>,
}

impl Default for ProductTrie {
    fn default() -> Self {
        Self {
            links: vec![Link {
                parent: 0,
                factor: 0,
            }],
            index: FxHashMap::default(),
        }
    }
}

impl ProductTrie {
    fn intern(&mut self, mut factors: Indices) -> u32 {
        factors.sort_unstable();
        factors.into_iter().fold(0, |parent, factor| {
            *self.index.entry((parent, factor)).or_insert_with(|| {
                self.links.push(Link {
                    parent: parent as usize,
                    factor: factor as usize,
                });
                self.links.len() as u32 - 1
            })
        })
    }
}

/// One term of the weight of one shape in one field: a coefficient times a product of scalars.
pub(super) struct Product {
    pub(super) coefficient: f64,
    pub(super) monomial: u32,
    pub(super) slot: u32,
}

type Indices = SmallVec<[u32; 6]>;

#[derive(Default)]
pub(super) struct Expansion {
    pub(super) reducer: Reducer,
    pub(super) scalars: Vec<Scalar>,
    /// Products of scalars.
    pub(super) monomials: ProductTrie,
    /// Products of arrays.
    pub(super) shapes: ProductTrie,
    /// The field and the shape of each weight, with those of a field together.
    pub(super) slots: Vec<(usize, usize)>,
    pub(super) products: Vec<Product>,
}

/// One term of a reading, once `V` is replaced by its sum of modes: a mode for each of its times.
struct Choice {
    /// The product of the derivatives that are constant in space.
    factor: f64,
    modes: Orders,
    /// The derivatives that are not.
    arrays: Indices,
}

struct Expander<'a> {
    components: &'a Components,
    choices: &'a [Vec<Choice>],
    expansion: Expansion,
    scalar_index: FxHashMap<(usize, &'a [u8]), u32>,
    power_index: FxHashMap<i16, u32>,
    slot_index: FxHashMap<(usize, usize), u32>,
}

/// Returns nothing if the expansion would have more than `most_products` terms.
///
/// `profiles` lists the modes of each source.
pub(super) fn expand(
    components: &Components,
    profiles: &[Vec<(u8, Profile)>],
    most_products: usize,
) -> Option<Expansion> {
    let choices = (components.readings.iter())
        .map(|(probe, sources)| {
            choices(
                &components.probes[*probe],
                sources,
                profiles,
                most_products / 16,
            )
        })
        .collect::<Option<Vec<_>>>()?;
    let count = |term: &Monomial| {
        let counts = term
            .readings
            .iter()
            .map(|&r| choices[r as usize].len() as f64);
        counts.product::<f64>()
    };
    let products: f64 = components.fields.iter().flatten().map(count).sum();
    if products > most_products as f64 {
        return None;
    }

    let mut expander = Expander {
        components,
        choices: &choices,
        expansion: Expansion::default(),
        scalar_index: FxHashMap::default(),
        power_index: FxHashMap::default(),
        slot_index: FxHashMap::default(),
    };
    expander.expansion.products.reserve(products as usize);
    expander
        .expansion
        .monomials
        .index
        .reserve(products as usize / 2);
    for (field, terms) in components.fields.iter().enumerate() {
        for term in terms.iter().filter(|term| count(term) > 0.0) {
            expander.multiply_out(field, term, &mut SmallVec::new());
        }
    }
    Some(expander.expansion)
}

/// The terms of one reading that do not vanish, or `None` if there could be more than `most`.
fn choices(
    probe: &Functional,
    sources: &[u16],
    profiles: &[Vec<(u8, Profile)>],
    most: usize,
) -> Option<Vec<Choice>> {
    let options = sources.iter().map(|&source| &profiles[usize::from(source)]);
    let count: f64 = options.clone().map(|modes| modes.len() as f64).product();
    if count > most as f64 {
        return None;
    }
    let choice = |mut number: usize| {
        let mut choice = Choice {
            factor: 1.0,
            modes: Orders::new(),
            arrays: Indices::new(),
        };
        for options in options.clone() {
            let (mode, profile) = options[number % options.len()];
            number /= options.len();
            choice.modes.push(mode);
            match profile {
                Profile::Constant(value) => choice.factor *= value,
                Profile::Array(array) => choice.arrays.push(array),
            }
        }
        // A single static factor needs no scalar: a sample of 1 is 1, and an integral of 1 is the
        // weight of degree 0, if there is one.
        if choice.modes[..] == [STATIC] {
            choice.modes.clear();
            if let Functional::Integral(entries) = probe {
                choice.factor *= entries.iter().find(|(_, degrees)| degrees[0] == 0)?.0;
            }
        }
        Some(choice)
    };
    Some((0..count as usize).filter_map(choice).collect())
}

impl<'a> Expander<'a> {
    /// Adds a product for each way to extend `chosen` to a choice for every reading of `term`.
    fn multiply_out(
        &mut self,
        field: usize,
        term: &Monomial,
        chosen: &mut SmallVec<[&'a Choice; 8]>,
    ) {
        if let Some(&reading) = term.readings.get(chosen.len()) {
            for choice in &self.choices[reading as usize] {
                chosen.push(choice);
                self.multiply_out(field, term, chosen);
                chosen.pop();
            }
            return;
        }
        let arrays = chosen.iter().flat_map(|c| &c.arrays).copied().collect();
        let shape = self.expansion.shapes.intern(arrays) as usize;
        let slots = &mut self.expansion.slots;
        let slot = *self.slot_index.entry((field, shape)).or_insert_with(|| {
            slots.push((field, shape));
            slots.len() as u32 - 1
        });
        let timed = term
            .readings
            .iter()
            .zip(&*chosen)
            .filter(|(_, c)| !c.modes.is_empty());
        let mut scalars: Indices = timed
            .map(|(&reading, choice)| self.scalar(reading, &choice.modes))
            .collect();
        scalars.push(self.power(term.h));
        self.expansion.products.push(Product {
            coefficient: term.coefficient * chosen.iter().map(|c| c.factor).product::<f64>(),
            monomial: self.expansion.monomials.intern(scalars),
            slot,
        });
    }

    fn power(&mut self, power: i16) -> u32 {
        let scalars = &mut self.expansion.scalars;
        *self.power_index.entry(power).or_insert_with(|| {
            scalars.push(Scalar::Step(power));
            scalars.len() as u32 - 1
        })
    }

    fn scalar(&mut self, reading: u32, modes: &'a [u8]) -> u32 {
        let probe = self.components.readings[reading as usize].0;
        let Expansion {
            reducer, scalars, ..
        } = &mut self.expansion;
        *self.scalar_index.entry((probe, modes)).or_insert_with(|| {
            scalars.push(match &self.components.probes[probe] {
                Functional::Sample(time) => Scalar::Sample {
                    time: *time,
                    mode: modes[0].into(),
                },
                Functional::Integral(entries) => {
                    let mut sum = Vec::new();
                    for (weight, degrees) in entries {
                        reducer.add(&mut sum, *weight, modes, degrees);
                    }

                    Scalar::Integral(sum)
                }
            });
            scalars.len() as u32 - 1
        })
    }
}
