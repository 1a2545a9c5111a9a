//! What is known while a source is read, and the limits on it.

use rustc_hash::FxHashMap;

use super::arithmetic::{Arithmetic, Checked, at_most};
use super::fault::{Fault, Locate};
use super::functions::Functions;
use super::names::Names;
use super::times::Times;
use super::{integrals, limits};
use crate::scheme::Reading;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::dimensions::Dimensions;
use crate::terms::sum::Sum;

pub(super) type Evaluated<'a, T = Sum> = Result<T, Fault<'a>>;

/// What the names in a formula mean.
#[derive(Clone, Copy)]
pub(super) enum Scope<'s> {
    /// The potential, its integrals and the definitions so far.
    Scheme,
    /// A polynomial in times with these names, or with the usual names if there are none.
    /// The factor with index `n` stands for time number `n`.
    Kernel(&'s [&'s str]),
    /// The user's own functions.
    Functions { h_is_function: bool },
}

pub(super) struct Evaluator<'a, 'd> {
    pub(super) source: &'a str,
    pub(super) atoms: Atoms,
    pub(super) arithmetic: Arithmetic,
    pub(super) names: Names<'a>,
    pub(super) times: Times,
    pub(super) reading: &'d mut Reading,
    /// Each `Λ` by its text. A long scheme repeats the same few many times.
    pub(super) lambdas: FxHashMap<&'a str, Sum>,
    /// How many abbreviations are being evaluated, one within another.
    pub(super) depth: usize,
    /// How many parts of formulas and products are being evaluated, one within another.
    pub(super) nesting: usize,
}

impl<'a, 'd> Evaluator<'a, 'd> {
    pub(super) fn new(source: &'a str, reading: &'d mut Reading) -> Self {
        Self {
            source,
            atoms: Atoms::default(),
            arithmetic: Arithmetic::for_source(source, reading.in_words),
            names: Names::new(reading.dimensions != Dimensions::One),
            times: Times::default(),
            reading,
            lambdas: FxHashMap::default(),
            depth: 0,
            nesting: 0,
        }
    }

    /// Evaluates the body of the abbreviation `name`, which sees only its own arguments.
    pub(super) fn within<T>(
        &mut self,
        name: &'a str,
        arguments: Vec<(&'a str, Sum)>,
        body: impl FnOnce(&mut Self) -> Evaluated<'a, T>,
    ) -> Evaluated<'a, T> {
        self.depth += 1;
        at_most(
            self.depth,
            limits::CALL_DEPTH,
            "the depth of names within names",
        )
        .at(name)?;
        at_most(
            self.nesting,
            limits::NESTING,
            "the depth of brackets around names",
        )
        .at(name)?;
        self.arithmetic.spend(64, 0).at(name)?;
        let outer = (
            std::mem::replace(&mut self.names.arguments, arguments),
            self.names.row.take(),
        );
        let value = body(self);
        (self.names.arguments, self.names.row) = outer;
        self.depth -= 1;
        value
    }

    /// Counts a value that is kept, and the atoms that it brought.
    pub(super) fn admit(&mut self, value: &Sum) -> Checked<()> {
        let atoms = self.atoms.all().len();
        at_most(atoms, limits::ATOMS, "the number of distinct functions")?;
        self.arithmetic.hold(value)
    }

    pub(super) fn functions(&mut self) -> Checked<Functions<'_>> {
        // A logarithm costs as much as this many terms.
        self.arithmetic.spend(5000, 0)?;
        Ok(Functions(&mut self.reading.decimals.has_irrational))
    }

    pub(super) fn function(&mut self, atom: Atom) -> Sum {
        integrals::function(&mut self.atoms, atom)
    }
}
