//! The functions of x from which coefficients are built.

use std::sync::Arc;

use num_traits::Zero;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::sorting;
use crate::terms::elementary::Complex;
use crate::terms::kernel::{Kernel, Powers};
use crate::terms::monomial::{Factor, Monomial};
use crate::terms::rational::{Rational, whole};
use crate::terms::sum::Sum;

/// A function of x. Times `ζ` run over `[0, h]` from the start of the step.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    /// A function that the user named.
    Function(String),
    /// `∂_t^n V` at the midpoint of the step.
    Taylor(usize),
    /// `V` at this fraction of the step.
    Sample(Rational),
    /// `V` at a complex fraction of the step, given by its real and imaginary parts.
    ComplexSample(Box<[Rational; 2]>),
    /// `ν_j = ∫ P_j(2ζ/h − 1) V(ζ) dζ`, of size `h^(j+1)`.
    Legendre(usize),
    /// The paper's `μ_{j,k} = ∫ (h^j B_j(ζ/h))^k V(ζ) dζ`.
    Bernoulli { j: usize, k: usize },
    /// The paper's `Λ`, over any number of ordered times.
    Nested(Integral),
    /// In a template, the coefficient with this number. It does not depend on x.
    Unknown(usize),
    /// In a template, `V` at the time with this number.
    SampleAt(usize),
}

/// `∫ h^degree κ(ζ₁/h, ζ₂/h, …) ∂^a₁V(ζ₁) ∂^a₂V(ζ₂) ⋯` over `h > ζ₁ > ζ₂ > … > 0`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Integral {
    /// The degree of the kernel as a homogeneous polynomial in `h` and the times.
    pub(crate) degree: usize,
    pub(crate) derivatives: Powers,
    pub(crate) kernel: Arc<Kernel>,
}

impl Integral {
    /// The power of `h` that the integral carries before any cancellation.
    pub(crate) fn power_of_h(&self) -> usize {
        self.degree + self.derivatives.len()
    }
}

impl Atom {
    /// `μ_{j,1}`, which the paper calls `μ_{0,0}` for `j = 0`.
    pub(crate) fn mu(j: usize) -> Self {
        Self::Bernoulli { j, k: j.min(1) }
    }

    pub(crate) fn sample(Complex { re, im }: Complex) -> Self {
        match im.is_zero() {
            true => Self::Sample(re),
            false => Self::ComplexSample(Box::new([re, im])),
        }
    }

    /// The time of a sample.
    pub(crate) fn time(&self) -> Option<Complex> {
        match self {
            Self::Sample(time) => Some(time.clone().into()),
            Self::ComplexSample(time) => Some(Complex::new(time[0].clone(), time[1].clone())),
            _ => None,
        }
    }

    /// Whether it is a function that the user named, rather than a commutator named after itself.
    pub(crate) fn is_users(&self) -> bool {
        matches!(self, Self::Function(name) if name.chars().all(|c| !"∂\u{307}\u{308}".contains(c)) && !name.starts_with('['))
    }

    /// The atom as an integral, if it is one.
    pub(crate) fn integral(&self) -> Option<Integral> {
        let (degree, kernel) = match self {
            Self::Nested(integral) => return Some(integral.clone()),
            Self::Legendre(j) => (0, Kernel::legendre(*j)),
            Self::Bernoulli { j, k } => {
                let factor = Kernel::bernoulli(*j);
                let one = Kernel::line([whole(1)]);
                let power = (0..*k).fold(one, |power, _| power.times_line(0, &factor));
                (j * k, power)
            }
            _ => return None,
        };
        Some(Integral {
            degree,
            derivatives: smallvec![0],
            kernel: Arc::new(kernel),
        })
    }
}

/// The table that factors index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Atoms {
    list: Vec<Atom>,
    index: FxHashMap<Atom, usize>,
}

impl Atoms {
    /// The index of `atom`, which is added if it is new.
    pub(crate) fn intern(&mut self, atom: Atom) -> usize {
        *self.index.entry(atom).or_insert_with_key(|atom| {
            self.list.push(atom.clone());
            self.list.len() - 1
        })
    }

    /// The `dx`-th derivative of `atom`.
    pub(crate) fn factor(&mut self, atom: Atom, dx: usize) -> Factor {
        Factor::new(self.intern(atom), dx)
    }

    pub(crate) fn of(&self, factor: Factor) -> &Atom {
        &self.list[factor.atom()]
    }

    pub(crate) fn all(&self) -> &[Atom] {
        &self.list
    }

    /// Whether `term` has no factor but unknown coefficients.
    pub(crate) fn are_unknowns(&self, term: &Monomial) -> bool {
        (term.factors.iter()).all(|&factor| matches!(self.of(factor), Atom::Unknown(_)))
    }

    /// `sum` with each atom replaced by its `image`, if it has one.
    pub(crate) fn replace(
        &mut self,
        sum: &Sum,
        mut image: impl FnMut(&Atom) -> Option<Atom>,
    ) -> Sum {
        let mut new_index = FxHashMap::default();
        for factor in sum.monomials().flat_map(|term| &term.factors) {
            let old = factor.atom();
            let new = || image(&self.list[old]).map_or(old, |atom| self.intern(atom));
            new_index.entry(old).or_insert_with(new);
        }
        if new_index.iter().all(|(old, new)| old == new) {
            return sum.clone();
        }
        sum.mapped(|term| renumbered(term, |old| new_index[&old]))
    }

    /// Renumbers `sums` for a sorted table of only the atoms they use, which makes them canonical.
    pub(crate) fn canonical(&self, sums: &[Sum]) -> (Self, Vec<Sum>) {
        let factors = sums
            .iter()
            .flat_map(Sum::monomials)
            .flat_map(|m| &m.factors);
        let mut used: Vec<usize> = factors.map(|factor| factor.atom()).collect();
        used.sort_unstable();
        used.dedup();
        sorting::sort_by_key(&mut used, |&old| &self.list[old]);

        let mut sorted = Self::default();
        let mut new_index = vec![0; self.list.len()];
        for old in used {
            new_index[old] = sorted.intern(self.list[old].clone());
        }
        let renumber = |term: &Monomial| renumbered(term, |old| new_index[old]);
        let sums = sums.iter().map(|sum| sum.mapped(renumber)).collect();
        (sorted, sums)
    }
}

fn renumbered(term: &Monomial, new_index: impl Fn(usize) -> usize) -> Monomial {
    let mut new = term.clone();
    for factor in &mut new.factors {
        *factor = Factor::new(new_index(factor.atom()), factor.dx());
    }
    new.normalised()
}
