//! Lowering: an exact scheme goes in, and a short list of kernel calls over tables comes out.
//!
//! The tables mean what the runtime's `stepper` module says. This module serves the emitter and the
//! evaluator, and is no part of the stable API.

use std::collections::{BTreeMap, HashMap};

use zassenhaus_algebra::numeric::{self, Form, Number, Stage};
use zassenhaus_algebra::{Error, Scheme};

/// Sharing fewer terms than this saves less than the extra array costs.
const WORTH_SHARING: usize = 8;

/// A scheme, ready to be emitted or evaluated.
#[derive(Clone, Debug)]
pub struct Program {
    /// The scheme's name.
    pub name: String,
    /// The order that it claims.
    pub order: u32,
    /// The ways to read the potential over a step.
    pub probes: Vec<Named<Probe>>,
    /// A probe's index, and the x-derivative at each of its times.
    pub readings: Vec<Named<(usize, Vec<u8>)>>,
    /// Real functions of x, as polynomials in the readings.
    pub fields: Vec<Named<Vec<Term>>>,
    /// Hermitian operators, as pairs of a power of `P` and a field.
    pub operators: Vec<Named<Vec<(usize, usize)>>>,
    /// One step.
    pub calls: Vec<Call>,
}

/// A table entry, with the constant that stands for it in generated code.
#[derive(Clone, Debug)]
pub struct Named<T> {
    /// The name of the constant.
    pub name: String,
    /// The entry.
    pub value: T,
}

/// A number rounded to double precision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Real {
    /// The nearest float.
    pub value: f64,
    /// The exact fraction, where that is short enough to be worth showing.
    pub fraction: Option<(i32, i32)>,
}

/// A way to read the potential over a step.
#[derive(Clone, Debug)]
pub enum Probe {
    /// The value at this fraction of the step.
    Sample(Real),
    /// Weights and Legendre degrees of a nested integral.
    Integral(Vec<(Real, Vec<u8>)>),
}

/// A coefficient, the powers of `h` and ε, and the indices of the readings to multiply.
pub type Term = (Real, i16, i16, Vec<usize>);

/// One exponential.
#[derive(Clone, Debug, PartialEq)]
pub enum Call {
    /// This fraction of the kinetic flow.
    Kinetic(Real),
    /// The phase that is the sum of these fields.
    Potential(Vec<usize>),
    /// The exponential of this operator.
    Lanczos(usize),
}

impl Real {
    fn of(number: &Number) -> Self {
        Self {
            value: number.scientific().parse().unwrap_or(f64::NAN),
            fraction: number.small_fraction(),
        }
    }
}

impl Program {
    /// Fails if the scheme has no meaning as a numerical method.
    pub fn lower(scheme: &Scheme) -> Result<Self, Error> {
        let mut form = Form::of(scheme)?;
        let mut distinct: Vec<Vec<numeric::Term>> = Vec::new();
        for stage in &mut form.stages {
            if let Stage::Hermitian(terms) = stage {
                terms.retain(|term| !is_rounding_residue(term));
                if !terms.is_empty() && !distinct.contains(terms) {
                    distinct.push(terms.clone());
                }
            }
        }

        let mut lowering = Lowering {
            program: Self {
                name: scheme.name().into(),
                order: scheme.order(),
                probes: Vec::new(),
                readings: Vec::new(),
                fields: Vec::new(),
                operators: Vec::new(),
                calls: Vec::new(),
            },
            form: &form,
            probe_index: HashMap::new(),
            reading_index: HashMap::new(),
        };
        let calls = lowering.exponents(&distinct);
        let mut program = lowering.program;
        program.calls = (form.stages.iter())
            .filter_map(|stage| match stage {
                Stage::Kinetic(fraction) => Some(Call::Kinetic(Real::of(fraction))),
                Stage::Hermitian(terms) => {
                    (distinct.iter().position(|t| t == terms)).map(|index| calls[index].clone())
                }
            })
            .collect();
        program.check_range()?;
        Ok(program)
    }

    fn check_range(&self) -> Result<(), Error> {
        let in_fields = self.fields.iter().flat_map(|f| &f.value).map(|term| term.0);
        let in_calls = self.calls.iter().filter_map(|call| match call {
            Call::Kinetic(fraction) => Some(*fraction),
            _ => None,
        });
        let in_probes = self.probes.iter().filter_map(|probe| match probe.value {
            Probe::Sample(time) => Some(time),
            Probe::Integral(_) => None,
        });
        if (in_fields.chain(in_calls).chain(in_probes)).all(|real| real.value.is_finite()) {
            Ok(())
        } else {
            let reason = "a coefficient is too large for double precision";
            Err(Error::CannotRun(reason.into()))
        }
    }
}

/// Rounded nodes leave terms that exact nodes would cancel. Honest coefficients fall with the power
/// of `h` too, but stay many orders above this bound.
fn is_rounding_residue(term: &numeric::Term) -> bool {
    Real::of(&term.coefficient).value.abs() < 1e-17 * 0.5_f64.powi(term.h.max(0).into())
}

/// Builds the tables, with only the probes and readings that are used, in order of first use.
struct Lowering<'a> {
    program: Program,
    form: &'a Form,
    probe_index: HashMap<usize, usize>,
    reading_index: HashMap<usize, usize>,
}

impl Lowering<'_> {
    fn exponents(&mut self, exponents: &[Vec<numeric::Term>]) -> Vec<Call> {
        let is_diagonal = |terms: &[numeric::Term]| terms.iter().all(|term| term.k == 0);
        let mut users = HashMap::<&numeric::Term, Vec<usize>>::new();
        for (index, terms) in exponents.iter().enumerate() {
            if is_diagonal(terms) {
                terms
                    .iter()
                    .for_each(|term| users.entry(term).or_default().push(index));
            }
        }

        let mut shared = HashMap::<&[usize], usize>::new();
        let mut calls = Vec::new();
        for (terms, number) in exponents.iter().zip(1..) {
            let name = format!("W{number}");
            if !is_diagonal(terms) {
                calls.push(self.operator(name, terms));
                continue;
            }
            // Mirrored potential stages carry the same long correction, which is computed once.
            let mut by_users = BTreeMap::<&[usize], Vec<&numeric::Term>>::new();
            for term in terms {
                by_users.entry(&users[term]).or_default().push(term);
            }
            let (mut own, mut fields) = (Vec::new(), Vec::new());
            for (users, terms) in by_users {
                if users.len() == 1 || terms.len() < WORTH_SHARING {
                    own.extend(terms);
                } else {
                    let name = format!("SHARED{}", shared.len() + 1);
                    fields.push(
                        *shared
                            .entry(users)
                            .or_insert_with(|| self.field(name, terms)),
                    );
                }
            }
            if !own.is_empty() {
                fields.insert(0, self.field(name, own));
            }
            calls.push(Call::Potential(fields));
        }
        calls
    }

    fn operator(&mut self, name: String, terms: &[numeric::Term]) -> Call {
        let value = (terms.chunk_by(|a, b| a.k == b.k))
            .map(|terms| {
                let k = terms[0].k;
                (
                    k,
                    self.field(format!("{name}_P{k}"), terms.iter().collect()),
                )
            })
            .collect();
        self.program.operators.push(Named { name, value });
        Call::Lanczos(self.program.operators.len() - 1)
    }

    fn field(&mut self, name: String, mut terms: Vec<&numeric::Term>) -> usize {
        terms.sort_by_key(|term| (term.h, term.eps));
        let term = |term: &numeric::Term| {
            let readings = term.readings.iter().map(|&old| self.reading(old)).collect();
            (Real::of(&term.coefficient), term.h, term.eps, readings)
        };
        let value = terms.into_iter().map(term).collect();
        self.program.fields.push(Named { name, value });
        self.program.fields.len() - 1
    }

    fn reading(&mut self, old: usize) -> usize {
        if let Some(&index) = self.reading_index.get(&old) {
            return index;
        }
        let reading = &self.form.readings[old];
        let probe = self.probe(reading.probe);
        let orders: Vec<String> = reading.derivatives.iter().map(u8::to_string).collect();
        self.program.readings.push(Named {
            name: format!("{}_D{}", self.program.probes[probe].name, orders.join("_")),
            value: (probe, reading.derivatives.clone()),
        });
        self.reading_index.insert(old, self.reading_index.len());
        self.reading_index.len() - 1
    }

    fn probe(&mut self, old: usize) -> usize {
        if let Some(&index) = self.probe_index.get(&old) {
            return index;
        }
        let (stem, probe) = &self.form.probes[old];
        let probes = &mut self.program.probes;
        let name = if stem.ends_with(|last: char| last.is_ascii_digit()) {
            stem.clone()
        } else {
            let namesakes = probes.iter().filter(|probe| probe.name.starts_with(stem));
            format!("{stem}{}", namesakes.count() + 1)
        };
        let value = match probe {
            numeric::Probe::Sample(time) => Probe::Sample(Real::of(time)),
            numeric::Probe::Integral(entries) => Probe::Integral(
                entries
                    .iter()
                    .map(|(w, j)| (Real::of(w), j.clone()))
                    .collect(),
            ),
        };
        probes.push(Named { name, value });
        self.probe_index.insert(old, probes.len() - 1);
        probes.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lowered(name: &str) -> Program {
        Program::lower(&Scheme::named(name).unwrap()).unwrap()
    }

    #[test]
    fn mirrored_stages_share_their_correction_and_equal_stages_their_tables() {
        let gauss = lowered("gauss8");
        let shared = (gauss.fields.iter())
            .position(|field| field.name == "SHARED1")
            .unwrap();
        let uses =
            |call: &&Call| matches!(call, Call::Potential(fields) if fields.contains(&shared));
        assert_eq!(gauss.calls.iter().filter(uses).count(), 2);

        let paper = lowered("mz6");
        assert_eq!((paper.calls.len(), paper.operators.len()), (7, 2));
    }

    /// With exact Gauss nodes, `h³ ε ⟨V''⟩₂` would cancel. Rounded ones leave 1e-21 of it.
    #[test]
    fn the_residue_of_rounded_nodes_is_dropped() {
        let form = Form::of(&Scheme::named("gauss4").unwrap()).unwrap();
        let is_residue =
            |r: &numeric::Reading| form.probes[r.probe].0 == "MU0" && r.derivatives == [2];
        assert!(form.readings.iter().any(is_residue));
        assert!(
            lowered("gauss4")
                .readings
                .iter()
                .all(|reading| reading.name != "MU0_D2")
        );
    }

    #[test]
    fn a_coefficient_is_the_nearest_float() {
        let middle = lowered("lobatto4")
            .fields
            .into_iter()
            .flat_map(|field| field.value);
        let mut reals = middle.map(|term| term.0);
        assert!(reals.all(
            |real| real.fraction.map(|(n, d)| f64::from(n) / f64::from(d)) == Some(real.value)
        ));
    }
}
