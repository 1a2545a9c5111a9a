//! Fixes what an eigenproblem leaves free, by rules that do not depend on how it was solved.

use super::operator::Failure;
use super::scalar::{Scalar, multiply, norm, real};

/// Chooses the basis of each degenerate level, and then the phase of each vector.
///
/// A level is split by the spread about its centre, with another weight for each axis, which
/// separates `pₓ` from `p_y`. What that leaves degenerate, such as a tunnelling doublet below
/// round-off, starts with its even member.
pub(crate) fn fix<T: Scalar>(
    values: &[f64],
    vectors: &mut [T],
    resolution: f64,
    shape: &[usize],
) -> Result<(), Failure> {
    let rows = shape.iter().product();
    for level in clusters(values, resolution, vectors) {
        let spreads = rotate(level, &spread(level, shape), rows)?;
        for rest in clusters(&spreads, 1e-6 * spreads[spreads.len() - 1], level) {
            for first in (0..rest.len() - rows).step_by(rows) {
                let free = &mut rest[first..];
                let probe = probe(free, rows);
                let entry =
                    |index: usize| -probe[index % probe.len()] * probe[index / probe.len()].conj();
                rotate(
                    free,
                    &(0..probe.len().pow(2)).map(entry).collect::<Vec<_>>(),
                    rows,
                )?;
            }
        }
    }
    // The sign of the last lobe is that of Hermite's functions, and does not mind symmetry.
    for vector in vectors.chunks_mut(rows) {
        let entry = vector[last_lobe(&density(vector, rows))];
        multiply(vector, entry.conj() / real(entry.abs()));
    }
    Ok(())
}

/// The vectors of each run of two or more values that lie within `resolution` of the next.
fn clusters<'a, T>(values: &[f64], resolution: f64, mut vectors: &'a mut [T]) -> Vec<&'a mut [T]> {
    let rows = vectors.len() / values.len();
    let runs = values.chunk_by(|low, high| high - low <= resolution);
    let clusters = runs.filter_map(|run| vectors.split_off_mut(..run.len() * rows));
    clusters.filter(|cluster| cluster.len() > rows).collect()
}

/// Changes to the basis that makes a Hermitian `matrix` diagonal, and returns that diagonal.
fn rotate<T: Scalar>(vectors: &mut [T], matrix: &[T], rows: usize) -> Result<Vec<f64>, Failure> {
    let (values, rotation) =
        T::eigenpairs(matrix, vectors.len() / rows).ok_or(Failure::NotFinite)?;
    T::transform(vectors, &rotation, rows);
    Ok(values)
}

/// `Σ |u|²` over the vectors, which is the same in any basis.
fn density<T: Scalar>(vectors: &[T], rows: usize) -> Vec<f64> {
    let mut density = vec![0.0; rows];
    for vector in vectors.chunks(rows) {
        for (sum, &u) in density.iter_mut().zip(vector) {
            *sum += (u * u.conj()).re();
        }
    }
    density
}

/// The last point with a fair share of the highest density. No symmetry gives just this share.
fn last_lobe(density: &[f64]) -> usize {
    let threshold = 0.0937 * density.iter().copied().fold(0.0, f64::max);
    density
        .iter()
        .rposition(|&value| value > threshold)
        .unwrap_or(0)
}

/// The matrix of `Σ √(axis + 1) · (position − centre)²` between the vectors of a level.
fn spread<T: Scalar>(level: &[T], shape: &[usize]) -> Vec<T> {
    let rows = shape.iter().product();
    let (density, mut weights) = (density(level, rows), vec![0.0; rows]);
    let mut stride = rows;
    for (axis, &length) in shape.iter().enumerate() {
        stride /= length;
        let position = |point: usize| (point / stride % length) as f64 / length as f64;
        let moment: f64 = (0..rows)
            .map(|point| position(point) * density[point])
            .sum();
        let centre = moment / (level.len() / rows) as f64;
        for (point, weight) in weights.iter_mut().enumerate() {
            *weight += (axis as f64 + 1.0).sqrt() * (position(point) - centre).powi(2);
        }
    }
    let column = |vector: &[T]| {
        let weighted = vector.iter().zip(&weights).map(|(&u, &w)| u * real(w));
        T::overlaps(level, &weighted.collect::<Vec<_>>(), rows)
    };
    level.chunks(rows).flat_map(column).collect()
}

/// The vectors' overlaps with a constant, or where those vanish, with a spike on their last lobe.
fn probe<T: Scalar>(vectors: &[T], rows: usize) -> Vec<T> {
    let density = density(vectors, rows);
    let overlaps = T::overlaps(vectors, &vec![real(1.0); rows], rows);
    let most: f64 = density.iter().map(|value| value.sqrt()).sum();
    if norm(&overlaps) > 1e-4 * most {
        return overlaps;
    }
    let entries = vectors[last_lobe(&density)..].iter().step_by(rows);
    entries.map(|entry| entry.conj()).collect()
}
