//! The terms that put a scheme beyond the reach of a series in `h`.

use crate::scheme::Scheme;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::monomial::Monomial;
use crate::terms::sum::Sum;
use crate::terms::taylor::Taylor;
use crate::terms::words::is_generator;

/// The search for an order stops here.
pub(super) const HIGHEST_ORDER: u32 = 24;

/// How many powers of `h` a term may lack, against a commutator of `T`s and `V`s with as many
/// derivatives and factors. This leaves room for finite differences and for misprints, and still
/// bounds the work.
pub(crate) const MOST_MISSING_POWERS: usize = 8;

/// Why a scheme has no order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// Terms that lack more than [`MOST_MISSING_POWERS`] of `h`.
    TooComplex,
    /// Terms that do not vanish with `h`, so that the exponentials have no series.
    NotSmall,
    /// Terms larger than `1/ε`. However many powers of `h = ε^σ` they carry, they outgrow
    /// `h^(P+1)/ε` once σ is small enough. They leave the order at fixed ε alone.
    Oversize,
    /// Terms that are not `T`, `V` or commutators of those, which a matrix potential needs.
    NotCommutators,
}

/// The terms that rule out any order, over their table of atoms.
pub(super) struct Obstruction {
    pub(super) obstacle: Obstacle,
    pub(super) atoms: Atoms,
    pub(super) terms: Sum,
}

impl Obstruction {
    /// It shows the first few such terms of the first exponent that has any.
    pub(super) fn not_commutators(scheme: &Scheme) -> Self {
        let others = |stage: &Sum| stage.filtered(|term| !is_generator(&scheme.atoms, term));
        let first = scheme
            .stages
            .iter()
            .map(others)
            .find(|terms| !terms.is_zero());
        let first = first.unwrap_or_default();
        Self {
            obstacle: Obstacle::NotCommutators,
            atoms: scheme.atoms.clone(),
            terms: first
                .terms()
                .take(3)
                .map(|(term, value)| (term.clone(), value))
                .collect(),
        }
    }
}

/// The gravest obstruction in `scheme`, if it has one.
pub(super) fn obstruction(scheme: &Scheme) -> Option<Obstruction> {
    let mut taylor = Taylor::new(&scheme.atoms);
    let only = |keep: &dyn Fn(&Monomial) -> bool| -> Vec<Sum> {
        let stages = scheme.stages.iter();
        stages.map(|stage| stage.filtered(keep)).collect()
    };

    let too_complex = only(&|term| {
        let missing = natural_power(&scheme.atoms, term) as i32 - taylor.nominal_power(term);
        missing > MOST_MISSING_POWERS as i32
    });
    if let Some(terms) = gathered(too_complex) {
        return Some(Obstruction {
            obstacle: Obstacle::TooComplex,
            atoms: scheme.atoms.clone(),
            terms,
        });
    }

    let oversize = only(&|term| term.size_in_eps() < -1);
    let mut through = |stages: &[Sum], top| {
        let expanded = stages.iter().map(|stage| taylor.expand(stage, top));
        gathered(expanded.collect())
    };
    let (obstacle, terms) = match through(&scheme.stages, 0) {
        Some(terms) => (Obstacle::NotSmall, terms),
        None => {
            let mut tops = 1..=HIGHEST_ORDER as i32;
            let terms = tops.find_map(|top| through(&oversize, top))?;
            (Obstacle::Oversize, terms)
        }
    };
    Some(Obstruction {
        obstacle,
        atoms: taylor.into_atoms(),
        terms,
    })
}

/// The total over the stages or, where that cancels, the first that is not zero.
fn gathered(stages: Vec<Sum>) -> Option<Sum> {
    let total = (stages.iter()).fold(Sum::default(), |total, stage| total.plus(stage));
    [total].into_iter().chain(stages).find(|sum| !sum.is_zero())
}

/// The least power of `h` with which a commutator gives `term`: each `T` brings an `h` and two
/// derivatives, and each `V` an `h`.
fn natural_power(atoms: &Atoms, term: &Monomial) -> usize {
    let inside = |atom: &Atom| match atom {
        Atom::Nested(integral) => integral.derivatives.iter().map(|&dx| usize::from(dx)).sum(),
        _ => 0,
    };
    let on_factors = term.factors.iter().map(|&f| f.dx() + inside(atoms.of(f)));
    let derivatives = usize::from(term.k) + on_factors.sum::<usize>();
    derivatives / 2 + potentials(atoms, term)
}

/// The number of factors in each term of the Taylor form of `term`.
pub(super) fn potentials(atoms: &Atoms, term: &Monomial) -> usize {
    let count = |atom: &Atom| match atom {
        Atom::Nested(integral) => integral.derivatives.len(),
        _ => 1,
    };
    term.factors.iter().map(|&f| count(atoms.of(f))).sum()
}
