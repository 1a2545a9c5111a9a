//! An orthonormal basis, with the operator's action on it.

use super::operator::Failure;
use super::scalar::{OnColumns, Scalar, multiply, norm, real};

pub(crate) struct Subspace<'a, T> {
    pub(crate) operator: OnColumns<'a>,
    /// The columns `V`, and after them any candidates that wait to be [admitted](Self::admit).
    pub(crate) basis: Vec<T>,
    /// `H V`.
    images: Vec<T>,
    /// `V† H V`.
    projected: Vec<T>,
}

impl<'a, T: Scalar> Subspace<'a, T> {
    pub(crate) fn new(operator: OnColumns<'a>) -> Self {
        Self {
            operator,
            basis: Vec::new(),
            images: Vec::new(),
            projected: Vec::new(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.images.len() / self.operator.rows()
    }

    /// Makes room for this many columns, and no more, since they may be most of the memory.
    pub(crate) fn reserve(&mut self, columns: usize) {
        for matrix in [&mut self.basis, &mut self.images] {
            matrix.reserve_exact((columns * self.operator.rows()).saturating_sub(matrix.len()));
        }
    }

    /// Leaves only the vectors with these coordinates, as candidates. To admit them again sheds the
    /// round-off that restarts have gathered.
    pub(crate) fn keep(&mut self, coordinates: &[T]) {
        let (rows, size) = (self.operator.rows(), self.size());
        T::transform(&mut self.basis[..size * rows], coordinates, rows);
        self.basis.truncate(coordinates.len() / size * rows);
        self.images.clear();
        self.projected.clear();
    }

    /// Takes into the basis what is new in the candidates.
    pub(crate) fn admit(&mut self) -> Result<(), Failure> {
        let (rows, old, known) = (self.operator.rows(), self.size(), self.images.len());
        orthonormalise(&mut self.basis, known, rows)?;
        self.images.extend(&self.basis[known..]);
        self.operator.apply(&mut self.images[known..]);

        let size = self.size();
        let border = T::overlaps(&self.basis, &self.images[known..], rows);
        let entry = |index: usize| match (index % size, index / size) {
            (row, column) if column >= old => border[(column - old) * size + row],
            (row, column) if row >= old => border[(row - old) * size + column].conj(),
            (row, column) => self.projected[column * old + row],
        };
        self.projected = (0..size * size).map(entry).collect();
        Ok(())
    }

    /// Rayleigh–Ritz: the lowest eigenvalues within the subspace, and their vectors' coordinates.
    pub(crate) fn ritz_pairs(&self, count: usize) -> Result<(Vec<f64>, Vec<T>), Failure> {
        let pairs = T::eigenpairs(&self.projected, self.size());
        let (mut values, mut coordinates) = pairs.ok_or(Failure::NotFinite)?;
        values.truncate(count);
        coordinates.truncate(count * self.size());
        Ok((values, coordinates))
    }

    /// Shrinks the basis to the vectors with these orthonormal coordinates.
    pub(crate) fn restrict(&mut self, coordinates: &[T]) {
        let (rows, size) = (self.operator.rows(), self.size());
        for matrix in [&mut self.basis, &mut self.images] {
            T::transform(matrix, coordinates, rows);
            matrix.truncate(coordinates.len() / size * rows);
        }
        T::transform(&mut self.projected, coordinates, size);
        self.projected = T::overlaps(coordinates, &self.projected[..coordinates.len()], size);
    }

    /// Writes `Hu − Eu` for each Ritz pair as a candidate, and returns the norms.
    pub(crate) fn residuals(&mut self, values: &[f64], coordinates: &[T]) -> Vec<f64> {
        let (rows, size, known) = (self.operator.rows(), self.size(), self.images.len());
        let mut scaled = coordinates.to_vec();
        for (column, &value) in scaled.chunks_mut(size).zip(values) {
            multiply(column, real(value));
        }
        self.basis.resize(known + values.len() * rows, T::zeroed());
        let (basis, residuals) = self.basis.split_at_mut(known);
        T::add_product(residuals, 1.0, &self.images, coordinates, rows);
        T::add_product(residuals, -1.0, basis, &scaled, rows);
        residuals.chunks(rows).map(norm).collect()
    }

    /// Keeps the residuals with these rising indices, and preconditions them.
    pub(crate) fn precondition(&mut self, active: &[usize], values: &[f64], norms: &[f64]) {
        let (rows, known) = (self.operator.rows(), self.images.len());
        let residuals = &mut self.basis[known..];
        for (place, &index) in active.iter().enumerate() {
            residuals.copy_within(index * rows..(index + 1) * rows, place * rows);
            multiply(
                &mut residuals[place * rows..][..rows],
                real(norms[index].recip()),
            );
        }
        self.basis.truncate(known + active.len() * rows);
        let shifts: Vec<_> = active.iter().map(|&index| values[index]).collect();
        self.operator
            .precondition(&mut self.basis[known..], &shifts);
    }
}

/// Makes the columns after the first `known` entries orthonormal, to each other and to those before
/// them, and drops what depends on the rest. This is Stathopoulos and Wu's SVQB, done twice.
pub(crate) fn orthonormalise<T: Scalar>(
    matrix: &mut Vec<T>,
    known: usize,
    rows: usize,
) -> Result<(), Failure> {
    // The first pass keeps any direction that its Gram matrix resolves. One that then loses most of
    // its length in the second was made of round-off.
    for (is_first, least) in [(true, 1e-12), (false, 0.25)] {
        let (basis, new) = matrix.split_at_mut(known);
        let count = new.len() / rows;
        if count == 0 {
            break;
        }
        T::add_product(new, -1.0, basis, &T::overlaps(basis, new, rows), rows);
        let mut gram = T::overlaps(new, new, rows);
        let weight = |square: &T| match square.re() {
            square if is_first && square.is_normal() => square.sqrt().recip(),
            _ => 1.0,
        };
        let weights: Vec<f64> = gram.iter().step_by(count + 1).map(weight).collect();
        for (index, entry) in gram.iter_mut().enumerate() {
            *entry = *entry * real(weights[index % count] * weights[index / count]);
        }
        let (squares, directions) = T::eigenpairs(&gram, count).ok_or(Failure::NotFinite)?;
        let mut combinations = Vec::new();
        for (direction, square) in directions.chunks(count).zip(squares) {
            if square > least {
                let entries = direction.iter().zip(&weights);
                combinations.extend(entries.map(|(&y, weight)| y * real(weight / square.sqrt())));
            }
        }
        T::transform(new, &combinations, rows);
        matrix.truncate(known + combinations.len() / count * rows);
    }
    Ok(())
}
