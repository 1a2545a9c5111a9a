//! Writes a term's sums over indices out, axis by axis.

use smallvec::SmallVec;

use zassenhaus_kernels::shape::{AXES, MultiIndex};

/// One way to give each index an axis.
pub(super) struct Assignment {
    /// The derivatives on each factor.
    pub(super) derivatives: SmallVec<[MultiIndex; 8]>,
    /// The power of each component of `P`.
    pub(super) powers: MultiIndex,
    /// The product of the weights of the indices' axes.
    pub(super) weight: f64,
}

/// Every assignment for a term of a field with this `power` of `P`. `text` is the term's indices,
/// and `weights` has one entry for each axis.
pub(super) fn assignments(
    text: &[u8],
    power: usize,
    weights: &[f64],
) -> impl Iterator<Item = Assignment> {
    let words = || {
        text.split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty())
    };
    // An index has two ends, each on a factor or else on `P`.
    let mut indices: SmallVec<[(u8, [Option<usize>; 2]); 16]> = SmallVec::new();
    for (factor, word) in words().enumerate() {
        for &letter in word.iter().filter(|&&letter| letter != b'-') {
            match indices.iter_mut().find(|index| index.0 == letter) {
                Some(index) => index.1[1] = Some(factor),
                None => indices.push((letter, [Some(factor), None])),
            }
        }
    }
    let free = indices.iter().filter(|index| index.1[1].is_none()).count();
    indices.extend(std::iter::repeat_n(
        (0, [None; 2]),
        power.saturating_sub(free) / 2,
    ));

    let factors = words().count();
    (0..weights.len().pow(indices.len() as u32)).map(move |mut number| {
        let mut assignment = Assignment {
            derivatives: SmallVec::from_elem([0; AXES], factors),
            powers: [0; AXES],
            weight: 1.0,
        };
        for (_, ends) in &indices {
            let axis = number % weights.len();
            number /= weights.len();
            assignment.weight *= weights[axis];
            for end in ends {
                match end {
                    Some(factor) => assignment.derivatives[*factor][axis] += 1,
                    None => assignment.powers[axis] += 1,
                }
            }
        }
        assignment
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gradient_along_p_times_p_squared_has_four_components_in_a_plane() {
        let found =
            assignments(b"- i", 3, &[1.0, 2.0]).map(|a| (a.derivatives[1], a.powers, a.weight));
        let expected = [
            ([1, 0, 0], [3, 0, 0], 1.0),
            ([0, 1, 0], [2, 1, 0], 2.0),
            ([1, 0, 0], [1, 2, 0], 2.0),
            ([0, 1, 0], [0, 3, 0], 4.0),
        ];
        assert!(found.eq(expected));
    }
}
