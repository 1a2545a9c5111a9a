//! Multiplies a scheme's formulas out for `V = Σ f_j(t) V_j(x)`.
//!
//! Each field becomes `Σ weight · shape`. A *shape* is a product of derivatives of the `V_j`, and
//! its weight is a polynomial in *scalars*, which are probes of the `f_j`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::words::Words;
use crate::stepper::{Formulas, Orders, OwnedProbe, OwnedTerm};

/// The mode whose time factor is 1.
pub(super) const STATIC: u8 = 0;

/// One x-derivative of one mode.
#[derive(Clone, Copy)]
pub(super) enum Profile {
    Constant(f64),
    Array(u32),
}

pub(super) enum Scalar {
    Sample {
        time: f64,
        mode: usize,
    },
    /// Weights of words.
    Integral(Vec<(f64, usize)>),
}

/// A product of arrays: shape 0 is the constant 1, and every other extends an earlier one.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) parent: usize,
    pub(super) array: usize,
}

/// One term of the weight of one shape in one field.
pub(super) struct Product {
    pub(super) coefficient: f64,
    pub(super) h: i16,
    pub(super) slot: u32,
    pub(super) scalars: Indices,
}

type Indices = SmallVec<[u32; 6]>;

#[derive(Default)]
pub(super) struct Expansion {
    pub(super) words: Words,
    pub(super) scalars: Vec<Scalar>,
    pub(super) shapes: Vec<Shape>,
    /// The field and the shape of each weight, sorted by field.
    pub(super) slots: Vec<(usize, usize)>,
    pub(super) products: Vec<Product>,
}

/// One way to give each time of a reading a mode, such that nothing vanishes.
struct Choice {
    factor: f64,
    modes: Orders,
    arrays: Indices,
}

struct Expander<'a> {
    formulas: &'a Formulas,
    choices: &'a [Vec<Choice>],
    expansion: Expansion,
    scalar_index: FxHashMap<(usize, &'a [u8]), u32>,
    shape_index: FxHashMap<(usize, usize), usize>,
    slot_index: FxHashMap<(usize, usize), u32>,
}

/// Returns nothing if the expansion would have more than `most_products` terms.
///
/// `profiles[mode][order]` is each derivative; those past the end vanish.
pub(super) fn expand(
    formulas: &Formulas,
    profiles: &[Vec<Profile>],
    most_products: usize,
) -> Option<Expansion> {
    let choices = (formulas.readings.iter())
        .map(|(probe, orders)| {
            choices(
                &formulas.probes[*probe],
                orders,
                profiles,
                most_products / 16,
            )
        })
        .collect::<Option<Vec<_>>>()?;
    let count = |term: &OwnedTerm| {
        let counts = term
            .readings
            .iter()
            .map(|&r| choices[r as usize].len() as f64);
        counts.product::<f64>()
    };
    if formulas.fields.iter().flatten().map(count).sum::<f64>() > most_products as f64 {
        return None;
    }

    let mut expander = Expander {
        formulas,
        choices: &choices,
        expansion: Expansion::default(),
        scalar_index: FxHashMap::default(),
        shape_index: FxHashMap::default(),
        slot_index: FxHashMap::default(),
    };
    expander.expansion.shapes.push(Shape {
        parent: 0,
        array: 0,
    });
    for (field, terms) in formulas.fields.iter().enumerate() {
        for term in terms.iter().filter(|term| count(term) > 0.0) {
            expander.multiply_out(field, term, &mut SmallVec::new());
        }
    }
    Some(expander.expansion)
}

fn choices(
    probe: &OwnedProbe,
    orders: &[u8],
    profiles: &[Vec<Profile>],
    most: usize,
) -> Option<Vec<Choice>> {
    let options = |order: u8| {
        let present =
            move |(mode, profile): (usize, &Vec<Profile>)| match profile.get(usize::from(order))? {
                Profile::Constant(0.0) => None,
                profile => Some((mode as u8, *profile)),
            };
        profiles.iter().enumerate().filter_map(present)
    };
    let count: f64 = orders
        .iter()
        .map(|&order| options(order).count() as f64)
        .product();
    if count > most as f64 {
        return None;
    }
    let choice = |mut number: usize| {
        let mut choice = Choice {
            factor: 1.0,
            modes: Orders::new(),
            arrays: Indices::new(),
        };
        for &order in orders {
            let base = options(order).count();
            let (mode, profile) = options(order).nth(number % base)?;
            number /= base;
            choice.modes.push(mode);
            match profile {
                Profile::Constant(value) => choice.factor *= value,
                Profile::Array(array) => choice.arrays.push(array),
            }
        }
        // A single static factor needs no scalar: its probe is a known number, and often zero.
        if choice.modes[..] == [STATIC] {
            choice.modes.clear();
            if let OwnedProbe::Integral(entries) = probe {
                choice.factor *= entries.iter().find(|(_, degrees)| degrees[0] == 0)?.0;
            }
        }
        Some(choice)
    };
    Some((0..count as usize).filter_map(choice).collect())
}

impl<'a> Expander<'a> {
    fn multiply_out(
        &mut self,
        field: usize,
        term: &OwnedTerm,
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
        let mut arrays: Indices = chosen.iter().flat_map(|c| &c.arrays).copied().collect();
        arrays.sort_unstable();
        let shape = (arrays.iter()).fold(0, |parent, &array| self.shape(parent, array as usize));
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
        let scalars = timed
            .map(|(&reading, choice)| self.scalar(reading, &choice.modes))
            .collect();
        self.expansion.products.push(Product {
            coefficient: term.coefficient * chosen.iter().map(|c| c.factor).product::<f64>(),
            h: term.h,
            slot,
            scalars,
        });
    }

    fn shape(&mut self, parent: usize, array: usize) -> usize {
        let shapes = &mut self.expansion.shapes;
        *self.shape_index.entry((parent, array)).or_insert_with(|| {
            shapes.push(Shape { parent, array });
            shapes.len() - 1
        })
    }

    fn scalar(&mut self, reading: u32, modes: &'a [u8]) -> u32 {
        let probe = self.formulas.readings[reading as usize].0;
        let Expansion { words, scalars, .. } = &mut self.expansion;
        *self.scalar_index.entry((probe, modes)).or_insert_with(|| {
            scalars.push(match &self.formulas.probes[probe] {
                OwnedProbe::Sample(time) => Scalar::Sample {
                    time: *time,
                    mode: modes[0].into(),
                },
                OwnedProbe::Integral(entries) => {
                    let entry =
                        |(weight, degrees): &(f64, Orders)| (*weight, words.intern(modes, degrees));
                    Scalar::Integral(entries.iter().map(entry).collect())
                }
            });
            scalars.len() as u32 - 1
        })
    }
}
