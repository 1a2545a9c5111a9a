//! How large an exponent is, in powers of `h` and `ε`.

use dashu_int::ops::BitTest;

use super::style::Style;
use crate::sorting;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::monomial::Monomial;
use crate::terms::rational::shares;
use crate::terms::sum::Sum;
use crate::terms::taylor::Taylor;

/// Nodes rounded to 20 digits leave terms of about 2⁻⁶⁶ where exact nodes would leave none.
const RESIDUE_BITS: isize = 53;
/// How many powers of `h` a term may lose to cancellation before the search stops.
const MOST_CANCELLED: i32 = 24;
/// The Taylor terms that the sizes of one scheme may take, and how many more for each term of its
/// kernels.
const WORK: usize = 3_000_000;
const WORK_PER_KERNEL_TERM: usize = 1000;

/// `O(Σ h^a ε^b)`, as its pairs `(a, b)`. No pair is smaller than another in both `h` and `ε`.
#[derive(Debug, PartialEq)]
pub(crate) struct Size(pub(crate) Vec<(i32, i32)>);

/// Finds sizes from Taylor expansions. When its work runs out, it settles for an upper bound.
pub(crate) struct Sizes<'a> {
    atoms: &'a Atoms,
    taylor: Taylor<'a>,
    work_left: usize,
}

impl<'a> Sizes<'a> {
    pub(crate) fn new(atoms: &'a Atoms) -> Self {
        let kernels = atoms.all().iter().filter_map(Atom::integral);
        let kernel_terms: usize = kernels.map(|i| i.kernel.terms().count()).sum();
        Self {
            atoms,
            taylor: Taylor::new(atoms),
            work_left: WORK + WORK_PER_KERNEL_TERM * kernel_terms,
        }
    }

    pub(crate) fn size(&mut self, exponent: &Sum) -> Size {
        // Expansion changes neither `k` nor the power of ε, so these parts cannot cancel.
        let terms = exponent
            .terms()
            .map(|(term, value)| (term.size_in_eps(), (term.clone(), value)));
        let residue = magnitude(exponent).min(0) - RESIDUE_BITS;
        let mut size: Vec<(i32, i32)> = Vec::new();
        for (eps, terms) in sorting::grouped(terms.collect()) {
            // The terms of a sum come by rising `k`.
            let of_each_k = terms.chunk_by(|(a, _), (b, _)| a.k == b.k);
            let mut parts: Vec<Sum> = of_each_k
                .map(|terms| terms.iter().cloned().collect())
                .collect();
            sorting::sort_by_key(&mut parts, Sum::len);
            let below = size.last().map(|(h, _)| *h);
            size.extend(self.lowest_power(&parts, below, residue).map(|h| (h, eps)));
        }
        size.reverse();
        Size(size)
    }

    /// The lowest power of `h` in `parts`, if it is `below` the one given.
    fn lowest_power(&mut self, parts: &[Sum], below: Option<i32>, residue: isize) -> Option<i32> {
        let terms = parts.iter().flat_map(Sum::monomials);
        let nominal = terms.map(|term| self.taylor.nominal_power(term)).min()?;
        let last = nominal + MOST_CANCELLED;
        (nominal..below.unwrap_or(i32::MAX)).find(|&power| {
            power == last
                || parts
                    .iter()
                    .any(|part| self.may_reach(part, power, residue))
        })
    }

    fn may_reach(&mut self, part: &Sum, power: i32, residue: isize) -> bool {
        let work = part.monomials().map(|term| self.work(term, power));
        let Some(left) = self
            .work_left
            .checked_sub(work.fold(0, usize::saturating_add))
        else {
            return true;
        };
        self.work_left = left;
        let expansion = self.taylor.expand(part, power);
        !expansion.is_zero() && magnitude(&expansion) > residue
    }

    /// A bound on the terms in the expansion of `term` through `h^power`.
    fn work(&self, term: &Monomial, power: i32) -> usize {
        let Ok(spare) = usize::try_from(power - self.taylor.nominal_power(term)) else {
            return 0;
        };
        let (mut times, mut weight) = (0, 1usize);
        for &factor in &term.factors {
            let (own_times, kernel_terms) = match self.atoms.of(factor) {
                Atom::Nested(integral) => {
                    (integral.derivatives.len(), integral.kernel.terms().count())
                }
                _ => (1, 1),
            };
            times += own_times;
            weight = weight.saturating_mul(shares(factor.dx(), own_times - 1));
            weight = weight.saturating_add(kernel_terms);
        }
        shares(spare, times)
            .saturating_mul(weight)
            .saturating_mul(1 + spare)
    }
}

/// About the binary logarithm of the largest coefficient.
fn magnitude(sum: &Sum) -> isize {
    let largest = sum.numerators().iter().map(|(_, n)| n.bit_len()).max();
    largest.unwrap_or(0) as isize - sum.denominator().bit_len() as isize
}

impl Size {
    pub(crate) fn written(&self, style: Style) -> String {
        let term = |&(h, eps): &(i32, i32)| {
            let epsilon = |power| style.power(style.epsilon(), power);
            let above = style.product([style.power("h", h), epsilon(eps.max(0))]);
            let above = if above.is_empty() { "1".into() } else { above };
            if eps < 0 {
                format!("{above}/{}", epsilon(-eps))
            } else {
                above
            }
        };
        let terms: Vec<String> = self.0.iter().map(term).collect();
        format!(
            "{}({})",
            style.pick(["O", "O", r"\mathcal{O}"]),
            terms.join(" + ")
        )
    }
}
