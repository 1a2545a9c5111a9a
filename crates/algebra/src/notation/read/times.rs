//! The times at which a scheme samples the potential.
//!
//! A time that mentions `t` is not known until its stage has a place in the step. Until then the
//! sample is an `Atom::SampleAt`, which indexes the table here.

use rustc_hash::FxHashMap;

use super::arithmetic::{Checked, as_complex, constant, within_limits};
use super::integrals;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::Monomial;
use crate::terms::rational::whole;
use crate::terms::sum::Sum;

/// A failure comes with the text of the stage.
type Placed<'a, T> = Result<T, (&'a str, String)>;

/// Where a time is counted from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    /// The start of the step, as in `V(1/3)`.
    Step,
    /// `t`, as in `V(t + h/3)`: the start of the step, or of the substep that holds the stage.
    Shifted,
    /// `t` alone. Beside shifted times it means what it means in them, and otherwise `Reached`.
    Bare,
    /// The time that the earlier kinetic stages have reached.
    Reached,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Time {
    origin: Origin,
    /// In steps. It may be complex, and a polynomial in the unknowns.
    offset: Sum,
}

/// One exponent of a product, with its text for messages.
#[derive(Clone)]
pub(super) struct Stage<'a> {
    pub(super) exponent: Sum,
    pub(super) text: &'a str,
}

#[derive(Default)]
pub(super) struct Times {
    list: Vec<Time>,
    index: FxHashMap<Time, usize>,
}

/// The name `t` in a formula, which may only go into the time of a sample.
pub(super) fn start_symbol() -> Atom {
    Atom::Function("t".into())
}

/// The fraction of `i h ε ∂²` in an exponent.
pub(super) fn advance(atoms: &Atoms, exponent: &Sum) -> Sum {
    let kinetic = exponent.filtered(|t| (t.k, t.h, t.eps) == (2, 1, 1) && atoms.are_unknowns(t));
    let fraction = kinetic.restricted(Dimensions::One).mapped(|term| Monomial {
        i: term.i,
        factors: term.factors.clone(),
        ..Monomial::default()
    });
    let i = Monomial {
        i: true,
        ..Monomial::default()
    };
    fraction.times(&i.into()).scaled(whole(-1))
}

/// A fraction of the step, which may also be written as that fraction of `h`.
pub(super) fn in_steps(atoms: &Atoms, time: &Sum) -> Option<Sum> {
    let has_power =
        |h| (time.monomials()).all(|t| (t.k, t.h, t.eps) == (0, h, 0) && atoms.are_unknowns(t));
    (has_power(0) || has_power(1)).then(|| time.mapped(|t| Monomial { h: 0, ..t.clone() }))
}

impl Times {
    /// `V(t)`.
    pub(super) fn bare(&mut self) -> Atom {
        self.atom(Origin::Bare, Sum::default())
    }

    /// `V(time)`.
    pub(super) fn sample(&mut self, atoms: &Atoms, time: &Sum) -> Checked<Atom> {
        let is_start =
            |term: &Monomial| matches!(term.factors[..], [f] if *atoms.of(f) == start_symbol());
        let start = time.filtered(is_start);
        let is_once =
            |(t, value): (&Monomial, _)| *t == Monomial::of(t.factors[0]) && value == whole(1);
        let offset = in_steps(atoms, &time.minus(&start)).filter(|_| start.terms().all(is_once));
        let offset = offset.ok_or(
            "the time of a sample is a fraction of the step, `t`, or a sum such as `t + h/2`",
        )?;
        match (start.is_zero(), offset.is_zero()) {
            (true, _) => self.fixed(offset),
            (false, true) => Ok(self.bare()),
            (false, false) => Ok(self.atom(Origin::Shifted, offset)),
        }
    }

    fn fixed(&mut self, offset: Sum) -> Checked<Atom> {
        match as_complex(&offset) {
            Some(time) => integrals::sample(time),
            None => Ok(self.atom(Origin::Step, offset)),
        }
    }

    fn atom(&mut self, origin: Origin, offset: Sum) -> Atom {
        let entry = self.index.entry(Time { origin, offset });
        Atom::SampleAt(*entry.or_insert_with_key(|time| {
            self.list.push(time.clone());
            self.list.len() - 1
        }))
    }

    /// The time of a sample of any kind.
    fn of(&self, atom: &Atom) -> Option<Time> {
        let offset = match atom {
            Atom::SampleAt(number) => return Some(self.list[*number].clone()),
            _ => super::arithmetic::complex(atom.time()?),
        };
        let origin = Origin::Step;
        Some(Time { origin, offset })
    }

    fn origins<'s>(&'s self, atoms: &'s Atoms, sum: &'s Sum) -> impl Iterator<Item = Origin> + 's {
        let factors = sum.monomials().flat_map(|term| &term.factors);
        factors.filter_map(|&factor| match atoms.of(factor) {
            Atom::SampleAt(number) => Some(self.list[*number].origin),
            _ => None,
        })
    }

    /// Gives each sample whose time is still open the time that `map` makes of it.
    fn map(&mut self, atoms: &mut Atoms, sum: &Sum, map: impl Fn(Time) -> Time) -> Sum {
        atoms.replace(sum, |atom| {
            let &Atom::SampleAt(number) = atom else {
                return None;
            };
            let Time { origin, offset } = map(self.list[number].clone());
            Some(self.atom(origin, offset))
        })
    }

    /// Reflects the open times of an exponent about the midpoint of the step.
    pub(super) fn mirrored(&mut self, atoms: &mut Atoms, exponent: &Sum) -> Sum {
        let own = advance(atoms, exponent);
        self.map(atoms, exponent, |Time { origin, offset }| {
            let offset = match origin {
                Origin::Reached => own.minus(&offset),
                _ => constant(whole(1)).minus(&offset),
            };
            Time { origin, offset }
        })
    }

    /// The exponent that undoes this one: it starts where this one ends.
    pub(super) fn undone(&mut self, atoms: &mut Atoms, exponent: &Sum) -> Sum {
        let own = advance(atoms, exponent);
        let undone = self.map(atoms, exponent, |Time { origin, offset }| match origin {
            Origin::Reached => Time {
                origin,
                offset: offset.minus(&own),
            },
            _ => Time { origin, offset },
        });
        undone.scaled(whole(-1))
    }

    /// Settles what `t` means in a step or substep, whose stages are given in the order in which
    /// they act. The times are then counted from the time reached, and so move with the substep.
    pub(super) fn bind<'a>(
        &mut self,
        atoms: &mut Atoms,
        stages: &mut [Stage<'a>],
    ) -> Placed<'a, ()> {
        let has = |times: &Self, atoms: &Atoms, stage: &Stage, origin| {
            (times.origins(atoms, &stage.exponent)).any(|own| own == origin)
        };
        let is_start = stages.iter().any(|s| has(self, atoms, s, Origin::Shifted));
        if !is_start && !stages.iter().any(|s| has(self, atoms, s, Origin::Bare)) {
            return Ok(());
        }
        let mut elapsed = Sum::default();
        for stage in stages {
            let own = advance(atoms, &stage.exponent);
            if !is_start && !own.is_zero() && has(self, atoms, stage, Origin::Bare) {
                let message = "this stage advances time itself, so `V(t)` needs a number for `t`";
                return Err((stage.text, message.into()));
            }
            stage.exponent = self.map(atoms, &stage.exponent, |time| {
                let offset = match time.origin {
                    Origin::Step | Origin::Reached => return time,
                    _ if is_start => time.offset.minus(&elapsed),
                    _ => Sum::default(),
                };
                let origin = Origin::Reached;
                Time { origin, offset }
            });
            elapsed = within_limits(elapsed.plus(&own)).map_err(|why| (stage.text, why))?;
        }
        Ok(())
    }

    /// The samples of a whole step, as those of a substep that takes this `fraction` of it.
    /// The kinetic stages before the exponent have `elapsed`, and `t` is already bound.
    pub(super) fn in_substep(
        &mut self,
        atoms: &mut Atoms,
        exponent: &Sum,
        elapsed: &Sum,
        fraction: &Sum,
    ) -> Checked {
        let mut is_movable = true;
        let moved = atoms.replace(exponent, |atom| {
            let offset = match (atom, self.of(atom)) {
                (
                    _,
                    Some(Time {
                        origin: Origin::Step,
                        offset,
                    }),
                ) => offset.minus(elapsed),
                (_, Some(time)) => time.offset,
                (Atom::Taylor(0), _) => constant(whole(2).recip()).minus(elapsed),
                _ => {
                    is_movable &= matches!(atom, Atom::Unknown(_) | Atom::Function(_));
                    return None;
                }
            };
            Some(self.atom(Origin::Reached, offset.times(fraction)))
        });
        let reason = "a substep can sample V, but cannot take its integrals or time derivatives";
        is_movable.then_some(moved).ok_or_else(|| reason.into())
    }

    /// The exponents of a step in which `t` is bound, and the times that depend on unknowns.
    /// Every other time is made a number, which `settle` may round.
    pub(super) fn resolve<'a>(
        &self,
        atoms: &mut Atoms,
        stages: Vec<Stage<'a>>,
        settle: impl Fn(Sum) -> Sum,
    ) -> Placed<'a, (Vec<Sum>, Vec<Sum>)> {
        let (mut open, mut elapsed, mut exponents) = (Self::default(), Sum::default(), Vec::new());
        for Stage { exponent, text } in stages {
            let mut fault = None;
            let timed = atoms.replace(&exponent, |atom| {
                if *atom == start_symbol() {
                    fault = Some("`t` belongs in the time of a sample, as in V(t + h/2)".into());
                }
                let Time { origin, offset } = self.of(atom)?;
                let time = match origin {
                    Origin::Step => offset,
                    _ => elapsed.plus(&offset),
                };
                (open.fixed(settle(time)).map_err(|why| fault = Some(why))).ok()
            });
            if let Some(why) = fault {
                return Err((text, why));
            }
            if !self.list.is_empty() {
                let reached = elapsed.plus(&advance(atoms, &exponent));
                elapsed = within_limits(reached).map_err(|why| (text, why))?;
            }
            exponents.push(settle(timed));
        }
        Ok((exponents, open.list.into_iter().map(|t| t.offset).collect()))
    }
}
