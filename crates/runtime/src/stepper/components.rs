//! A scheme's formulas for one problem, as real fields of real functions.
//!
//! The tables are for the paper's equation and one scalar `V`. Here ε and the masses are multiplied
//! in, indices are summed over the grid's axes, and `V` is replaced by the sum of the problem's
//! parts. Whatever evaluates fields then needs to know of neither axes, absorbers nor levels.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use zassenhaus_kernels::shape::MultiIndex;

use super::contraction::{Assignment, assignments};
use super::formulas::{Formulas, Functional, Monomial};
use crate::problem::{Entry, Problem};

/// What the formulas depend on in `u' = i Σ dispersionₐ ∂ₐ²u − (i/ε) V u`.
pub(crate) struct Equation {
    pub(super) epsilon: f64,
    pub(super) dispersions: Vec<f64>,
    /// For each part of `V`.
    pub(super) entries: Vec<Entry>,
}

/// A derivative of one part of the potential.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Source {
    pub(crate) part: usize,
    pub(crate) derivative: MultiIndex,
}

/// The index of a source for each time of an integral, the latest time first.
pub(crate) type Sources = SmallVec<[u16; 8]>;

/// A real field, with the power of `P` and the matrix that go with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    pub(crate) field: usize,
    pub(crate) powers: MultiIndex,
    pub(crate) entry: Entry,
}

pub(crate) struct Components {
    pub(crate) probes: Vec<Functional>,
    /// The parts themselves come first, in their order.
    pub(crate) sources: Vec<Source>,
    pub(crate) readings: Vec<(usize, Sources)>,
    pub(crate) fields: Vec<Vec<Monomial>>,
    /// For each field of the scheme, the real fields that make it up.
    pub(crate) of_field: Vec<Vec<Component>>,
    pub(crate) operators: Vec<Vec<Component>>,
}

impl Equation {
    pub(crate) fn of(problem: &Problem) -> Self {
        Self {
            epsilon: problem.epsilon,
            dispersions: (0..problem.grid.dimensions())
                .map(|axis| problem.dispersion(axis))
                .collect(),
            entries: problem.parts().iter().map(|part| part.entry).collect(),
        }
    }

    /// The coefficient of a `term` that has the power `eps` of ε. The equation is the paper's for
    /// `ε' = dispersion` along x and `V' = (ε'/ε) V`.
    fn rescaled(&self, formulas: &Formulas, term: &Monomial, eps: i16) -> f64 {
        let times = |&reading: &u32| formulas.readings[reading as usize].1.len() as i32;
        let potentials: i32 = term.readings.iter().map(times).sum();
        term.coefficient * self.dispersions[0].powi(i32::from(eps) + potentials)
            / self.epsilon.powi(potentials)
    }
}

impl Components {
    /// On several axes the formulas must hold in any dimension, and for a matrix they must be linear.
    pub(crate) fn new(formulas: &Formulas, equation: &Equation) -> Self {
        let mut builder = Builder {
            components: Self {
                probes: formulas.probes.clone(),
                sources: Vec::new(),
                readings: Vec::new(),
                fields: Vec::new(),
                of_field: vec![Vec::new(); formulas.fields.len()],
                operators: Vec::new(),
            },
            sources: FxHashMap::default(),
            readings: FxHashMap::default(),
            terms: FxHashMap::default(),
        };
        for part in 0..equation.entries.len() {
            builder.source(Source {
                part,
                derivative: [0; 3],
            });
        }
        if equation.dispersions.len() == 1 && equation.entries == [Entry::Identity] {
            builder.copy(formulas, equation);
        } else {
            builder.expand(formulas, equation);
        }
        let mut components = builder.components;
        // On a line, a field may serve with any power.
        let with_power = |power: usize, component: &Component| match equation.dispersions.len() {
            1 => Component {
                powers: [power as u8, 0, 0],
                ..*component
            },
            _ => *component,
        };
        let operator = |parts: &Vec<(usize, usize)>| {
            let of_part = |&(power, field): &(usize, usize)| {
                components.of_field[field]
                    .iter()
                    .map(move |component| with_power(power, component))
            };
            parts.iter().flat_map(of_part).collect()
        };
        components.operators = formulas.operators.iter().map(operator).collect();
        components
    }

    /// For each real field, the power of `P` that goes with it, if an operator uses it.
    pub(crate) fn powers(&self) -> Vec<Option<MultiIndex>> {
        let mut powers = vec![None; self.fields.len()];
        for component in self.operators.iter().flatten() {
            powers[component.field] = Some(component.powers);
        }
        powers
    }

    /// For each field, whether it only ever turns the phase of all levels alike.
    pub(crate) fn are_plain_phases(&self) -> Vec<bool> {
        let mut are_plain: Vec<_> = self.powers().iter().map(Option::is_none).collect();
        for component in self.of_field.iter().flatten() {
            are_plain[component.field] &= component.entry == Entry::Identity;
        }
        are_plain
    }
}

struct Builder {
    components: Components,
    sources: FxHashMap<Source, u16>,
    readings: FxHashMap<(usize, Sources), u32>,
    /// The place of each product of readings and power of `h` in its field.
    terms: FxHashMap<(usize, i16, SmallVec<[u32; 6]>), usize>,
}

impl Builder {
    /// One scalar on a line has nothing to sum over, and the longest tables.
    fn copy(&mut self, formulas: &Formulas, equation: &Equation) {
        for order in 1..=formulas.highest_derivative() as u8 {
            self.source(Source {
                part: 0,
                derivative: [order, 0, 0],
            });
        }
        let Components {
            readings,
            fields,
            of_field,
            ..
        } = &mut self.components;
        for (probe, orders) in &formulas.readings {
            readings.push((
                *probe,
                orders.iter().map(|&order| u16::from(order)).collect(),
            ));
        }
        for (field, terms) in formulas.fields.iter().enumerate() {
            let rescaled = |(term, eps): &(Monomial, i16)| Monomial {
                coefficient: equation.rescaled(formulas, term, *eps),
                ..term.clone()
            };
            fields.push(terms.iter().map(rescaled).collect());
            of_field[field].push(Component {
                field,
                powers: [0; 3],
                entry: Entry::Identity,
            });
        }
    }

    fn expand(&mut self, formulas: &Formulas, equation: &Equation) {
        let weights: Vec<f64> = equation
            .dispersions
            .iter()
            .map(|c| c / equation.dispersions[0])
            .collect();
        for (field, (terms, power)) in formulas.fields.iter().zip(formulas.powers()).enumerate() {
            for (row, (term, eps)) in terms.iter().enumerate() {
                let mut add = |assignment: Assignment| {
                    let coefficient = equation.rescaled(formulas, term, *eps) * assignment.weight;
                    self.add_parts(formulas, equation, field, coefficient, term, &assignment);
                };
                match formulas.indices.as_ref().filter(|_| weights.len() > 1) {
                    Some(indices) => {
                        assignments(&indices[field][row], power, &weights).for_each(add)
                    }
                    None => {
                        let readings = term
                            .readings
                            .iter()
                            .map(|&r| &formulas.readings[r as usize].1);
                        add(Assignment {
                            derivatives: readings.flatten().map(|&order| [order, 0, 0]).collect(),
                            powers: [0; 3],
                            weight: 1.0,
                        });
                    }
                }
            }
        }
        for terms in &mut self.components.fields {
            terms.retain(|term| term.coefficient != 0.0);
        }
    }

    /// Adds a term once for each way to give its factors a part of the potential.
    fn add_parts(
        &mut self,
        formulas: &Formulas,
        equation: &Equation,
        field: usize,
        coefficient: f64,
        term: &Monomial,
        assignment: &Assignment,
    ) {
        let parts = equation.entries.len();
        for mut number in 0..parts.pow(assignment.derivatives.len() as u32) {
            let (mut sign, mut entry) = (1.0, Entry::Identity);
            let mut derivatives = assignment.derivatives.iter();
            let mut readings = SmallVec::<[u32; 6]>::new();
            for &reading in &term.readings {
                let (probe, orders) = &formulas.readings[reading as usize];
                let mut sources = Sources::new();
                for &derivative in derivatives.by_ref().take(orders.len()) {
                    let part = number % parts;
                    number /= parts;
                    (sign, entry) = match (entry, equation.entries[part]) {
                        (Entry::Damping, Entry::Damping) => (-sign, Entry::Identity),
                        (Entry::Identity, other) | (other, _) => (sign, other),
                    };
                    sources.push(self.source(Source { part, derivative }));
                }
                readings.push(self.reading(*probe, sources));
            }
            readings.sort_unstable();
            let target = self.component(field, assignment.powers, entry);
            let terms = &mut self.components.fields[target];
            let place = *self
                .terms
                .entry((target, term.h, readings))
                .or_insert_with_key(|key| {
                    terms.push(Monomial {
                        coefficient: 0.0,
                        h: term.h,
                        readings: key.2.clone(),
                    });
                    terms.len() - 1
                });
            terms[place].coefficient += sign * coefficient;
        }
    }

    fn source(&mut self, source: Source) -> u16 {
        let sources = &mut self.components.sources;
        *self.sources.entry(source).or_insert_with(|| {
            sources.push(source);
            sources.len() as u16 - 1
        })
    }

    fn reading(&mut self, probe: usize, sources: Sources) -> u32 {
        let readings = &mut self.components.readings;
        *self
            .readings
            .entry((probe, sources))
            .or_insert_with_key(|reading| {
                readings.push(reading.clone());
                readings.len() as u32 - 1
            })
    }

    fn component(&mut self, of: usize, powers: MultiIndex, entry: Entry) -> usize {
        let Components {
            fields, of_field, ..
        } = &mut self.components;
        let known = of_field[of]
            .iter()
            .find(|own| (own.powers, own.entry) == (powers, entry));
        known.map(|own| own.field).unwrap_or_else(|| {
            of_field[of].push(Component {
                field: fields.len(),
                powers,
                entry,
            });
            fields.push(Vec::new());
            fields.len() - 1
        })
    }
}
