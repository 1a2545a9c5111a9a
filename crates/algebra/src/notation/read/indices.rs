//! The rule that every index stands exactly twice.

use super::arithmetic::Checked;
use crate::sorting;
use crate::terms::contraction::End;
use crate::terms::sum::Sum;

/// The labels of the indices that have no letter. Those with one go by its code.
pub(super) const GRADIENT: usize = 0;
pub(super) const LAPLACIAN: usize = 1;

fn free_indices(sum: &Sum) -> Vec<usize> {
    let ends = sum.monomials().flat_map(|term| term.contraction.ends());
    sorting::distinct(ends.filter_map(End::as_index).collect())
}

/// Refuses a product in which an index could be summed in more ways than one.
pub(super) fn check_indices<'s>(factors: impl Iterator<Item = &'s Sum>) -> Checked<()> {
    let mut labels: Vec<usize> = factors.flat_map(free_indices).collect();
    labels.sort_unstable();
    match labels.windows(3).find(|three| three[0] == three[2]) {
        Some(three) => Err(too_often(three[0])),
        None => Ok(()),
    }
}

pub(super) fn too_often(label: usize) -> String {
    match label {
        GRADIENT => "a product has more than two `∇`; put each pair in parentheses".into(),
        _ => format!(
            "the index `{}` stands more than twice in a product",
            label as u8 as char
        ),
    }
}

/// Refuses an operator in which an index is left over.
pub(super) fn check_none_free(operator: &Sum) -> Checked<()> {
    match free_indices(operator).first() {
        None => Ok(()),
        Some(&GRADIENT) => Err("a term is a vector, because one of its `∇` meets no other".into()),
        Some(&label) => Err(format!(
            "the index `{}` stands only once in a term",
            label as u8 as char
        )),
    }
}
