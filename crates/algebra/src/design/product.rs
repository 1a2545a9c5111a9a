//! The exponents of an ansatz in the Taylor basis, with the passing of time made a stage of its own.
//!
//! A stage that reads `V` at one time is that stage at the midpoint, between two moves of the clock
//! `K`. In a classical splitting every move goes with the same multiple of `T`. Then `T + K` takes
//! the place of `T`, and a potential that changes needs no more conditions than a static one.

use super::limits::{self, at_most};
use crate::error::Error;
use crate::scheme::autonomous::{Autonomous, TIME_DERIVATIVES, clock_atom};
use crate::scheme::template::Template;
use crate::sorting;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::monomial::{Factor, Factors, Monomial};
use crate::terms::rational::{ratio, whole};
use crate::terms::sum::Sum;
use crate::terms::taylor::Taylor;

/// A polynomial in the unknowns, where the factor with index `n` stands for unknown number `n`.
pub(super) type Polynomial = Sum;

/// For each power of `h` and product of unknowns, in rising order, the operator that they
/// multiply.
pub(super) type Exponent = Vec<((usize, Factors), Sum)>;

pub(super) struct Product {
    /// The first to act comes first.
    pub(super) exponents: Vec<Exponent>,
    /// Whether the clock always moves with `T`.
    pub(super) is_clock_tied: bool,
}

impl Product {
    /// The exponents through `h^top`.
    pub(super) fn new(
        template: &Template,
        algebra: &mut Autonomous,
        top: usize,
    ) -> Result<Self, Error> {
        let expansion = Expansion::new(template, top);
        let mut stages = Vec::new();
        // What commutes with the clock is gathered with the clock's next move.
        let (mut flight, mut now, mut elapsed) = (Sum::default(), Sum::default(), Sum::default());
        let mut is_clock_tied = true;
        for stage in &template.stages {
            let stage = stage.filtered(|term| !expansion.differentiates_a_constant(term));
            let advance = expansion.kinetic_fraction(&stage);
            match expansion.at_its_time(&stage)? {
                None => flight = flight.plus(&stage),
                Some((time, stage)) => {
                    is_clock_tied &= time == elapsed && advance.is_zero();
                    stages.extend([expansion.with_clock(&flight, &time.minus(&now)), stage]);
                    (flight, now) = (Sum::default(), time);
                }
            }
            elapsed = elapsed.plus(&advance);
        }
        // One of the conditions is that these two agree.
        let end = if is_clock_tied {
            elapsed
        } else {
            constant(1, 1)
        };
        stages.push(expansion.with_clock(&flight, &end.minus(&now)));

        let by_unknowns = |stage| expansion.by_unknowns(stage, algebra);
        let mut exponents: Vec<_> = stages.iter().map(by_unknowns).collect::<Result<_, _>>()?;
        exponents.retain(|exponent| !exponent.is_empty());
        Ok(Self {
            exponents,
            is_clock_tied,
        })
    }

    /// Whether reversing `h` undoes the step, whatever the unknowns are.
    pub(super) fn is_symmetric(&self) -> bool {
        let mirrored = |exponent: &Exponent| -> Exponent {
            let sign = |grade: usize| whole(if grade % 2 == 1 { 1 } else { -1 });
            let parts = exponent.iter();
            (parts.map(|(key, operator)| (key.clone(), operator.scaled(sign(key.0))))).collect()
        };
        let backwards = self.exponents.iter().rev().map(mirrored);
        backwards.eq(self.exponents.iter().cloned())
    }
}

/// A sum of products of `Atom::Unknown` as a polynomial.
pub(super) fn polynomial(atoms: &Atoms, sum: &Sum) -> Polynomial {
    sum.mapped(|term| Monomial {
        factors: split(atoms, term).0,
        ..Monomial::default()
    })
}

/// The unknowns in a term, by their own numbers, and the term without them.
fn split(atoms: &Atoms, term: &Monomial) -> (Factors, Monomial) {
    let (mut unknowns, mut rest) = (Factors::new(), term.clone());
    rest.factors.retain(|factor| match *atoms.of(*factor) {
        Atom::Unknown(number) => {
            unknowns.push(Factor::new(number, 0));
            false
        }
        _ => true,
    });
    unknowns.sort_unstable();
    (unknowns, rest)
}

fn constant(numerator: i64, denominator: i64) -> Sum {
    Sum::from(Monomial::default()).scaled(ratio(numerator, denominator))
}

/// Rewrites the stages of a template, over its own atoms and those of the Taylor basis.
struct Expansion<'a> {
    times: &'a [Sum],
    atoms: Atoms,
    /// The index of each time derivative of `V`.
    derivatives: Vec<usize>,
    clock: Sum,
    top: i32,
}

impl<'a> Expansion<'a> {
    fn new(template: &'a Template, top: usize) -> Self {
        let mut atoms = template.atoms.clone();
        let derivatives = (0..TIME_DERIVATIVES).map(|dt| atoms.intern(Atom::Taylor(dt)));
        Self {
            times: &template.times,
            derivatives: derivatives.collect(),
            clock: Sum::from(Monomial {
                h: 1,
                ..Monomial::of(atoms.factor(clock_atom(), 0))
            }),
            atoms,
            top: top as i32,
        }
    }

    fn differentiates_a_constant(&self, term: &Monomial) -> bool {
        let mut factors = term.factors.iter();
        factors.any(|&f| f.dx() > 0 && matches!(self.atoms.of(f), Atom::Unknown(_)))
    }

    /// The coefficient of `T`.
    fn kinetic_fraction(&self, stage: &Sum) -> Sum {
        let is_kinetic = |term: &Monomial| {
            let rest = split(&self.atoms, term).1;
            (rest.k, rest.h, rest.eps) == (2, 1, 1) && rest.factors.is_empty()
        };
        let over_kinetic = Sum::from(Monomial {
            h: -1,
            eps: -1,
            i: true,
            ..Monomial::default()
        });
        let without_derivatives = |term: &Monomial| Monomial {
            k: 0,
            ..term.clone()
        };
        let terms = stage.filtered(is_kinetic).mapped(without_derivatives);
        terms.times(&over_kinetic).scaled(whole(-1))
    }

    fn with_clock(&self, flight: &Sum, interval: &Sum) -> Sum {
        flight.plus(&interval.times(&self.clock))
    }

    /// A time, and the stage in derivatives of `V` at that time. Nothing if it does not read `V`.
    fn at_its_time(&self, stage: &Sum) -> Result<Option<(Sum, Sum)>, Error> {
        let is_potential =
            |&f: &Factor| !matches!(self.atoms.of(f), Atom::Unknown(_) | Atom::Function(_));
        let factors = stage
            .monomials()
            .flat_map(|term| term.factors.iter().copied());
        let read = factors.filter(is_potential).map(|f| self.atoms.of(f));
        let time = match sorting::distinct(read.collect())[..] {
            [] => return Ok(None),
            [Atom::Sample(time)] => constant(1, 1).scaled(time.clone()),
            [&Atom::SampleAt(index)] => self.times[index].clone(),
            _ => return Ok(Some((constant(1, 2), self.about_the_midpoint(stage)?))),
        };
        let stage = stage.mapped(|term| {
            let mut term = term.clone();
            for factor in term
                .factors
                .iter_mut()
                .filter(|factor| is_potential(factor))
            {
                *factor = Factor::new(self.derivatives[0], factor.dx());
            }
            term.normalised()
        });
        Ok(Some((time, stage)))
    }

    fn about_the_midpoint(&self, stage: &Sum) -> Result<Sum, Error> {
        let mut taylor = Taylor::onto(&self.atoms, self.atoms.clone());
        let mut terms = Vec::new();
        for (term, value) in stage.terms() {
            let power = taylor.nominal_power(term);
            let missing = usize::try_from(1 - power).unwrap_or(0);
            at_most(
                missing,
                limits::MISSING_POWERS,
                "the power of h that a term lacks",
            )?;
            let spare = usize::try_from(self.top - power).unwrap_or(0);
            terms.push((value, self.with_times_expanded(term, spare)?));
            let count = terms.iter().map(|(_, sum)| sum.len()).sum();
            at_most(count, limits::TERMS, "the number of terms in a stage")?;
        }
        let stage = Sum::combine(terms.iter().map(|(value, sum)| (value.clone(), sum)));
        Ok(taylor.expand(&stage, self.top))
    }

    /// Replaces each sample at an unknown time by its Taylor series, through `spare` more powers.
    fn with_times_expanded(&self, term: &Monomial, spare: usize) -> Result<Sum, Error> {
        let times = |left: &Sum, right: &Sum| {
            at_most(
                left.len() * right.len(),
                limits::TERMS,
                "the number of terms in a stage",
            )?;
            Ok::<_, Error>(left.times(right))
        };
        let mut rest = term.clone();
        rest.factors
            .retain(|f| !matches!(self.atoms.of(*f), Atom::SampleAt(_)));
        let mut product = Sum::from(rest);
        for &factor in &term.factors {
            let &Atom::SampleAt(index) = self.atoms.of(factor) else {
                continue;
            };
            let offset = self.times[index].minus(&constant(1, 2));
            let (mut weighted, mut series) = (product, Sum::default());
            for dt in 0..=spare {
                let derivative = Monomial {
                    h: dt as i16,
                    ..Monomial::of(Factor::new(self.derivatives[dt], factor.dx()))
                };
                series = series.plus(&weighted.times(&derivative.into()));
                let needed = weighted.filtered(|part| ((part.h - term.h) as usize) + dt < spare);
                weighted = times(&needed, &offset)?.scaled(whole(dt + 1).recip());
            }
            product = series;
        }
        Ok(product)
    }

    fn by_unknowns(&self, stage: &Sum, algebra: &mut Autonomous) -> Result<Exponent, Error> {
        let mut terms = Vec::new();
        for (term, value) in stage
            .terms()
            .filter(|(term, _)| i32::from(term.h) <= self.top)
        {
            let Ok(grade @ 1..) = usize::try_from(term.h) else {
                let why = "an exponent has a term that does not vanish with h, so it has no series";
                return Err(Error::Ansatz(why.into()));
            };
            let (unknowns, rest) = split(&self.atoms, term);
            terms.push(((grade, unknowns), (rest, value)));
        }
        let imported = (sorting::grouped(terms).into_iter()).map(|(key, terms)| {
            (
                key,
                algebra.import(&self.atoms, &terms.into_iter().collect()),
            )
        });
        Ok(imported
            .filter(|(_, operator)| !operator.is_zero())
            .collect())
    }
}
