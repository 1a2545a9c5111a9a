//! Real and complex entries under one name, since a real operator takes a quarter of the work.

use bytemuck::{Pod, cast_slice};
use num_complex::{Complex64, ComplexFloat};
use zassenhaus_dense::Entry;

use super::operator::Operator;

pub(crate) trait Scalar: Entry + ComplexFloat<Real = f64> + From<f64> + Pod {
    /// How many vectors fit in a complex one.
    const PACKED: usize;

    /// Puts up to [`PACKED`](Self::PACKED) columns into one complex vector.
    fn pack(columns: &[Self], packed: &mut [Complex64]);

    fn unpack(packed: &[Complex64], columns: &mut [Self]);
}

impl Scalar for Complex64 {
    const PACKED: usize = 1;

    fn pack(columns: &[Self], packed: &mut [Complex64]) {
        packed.copy_from_slice(columns);
    }

    fn unpack(packed: &[Complex64], columns: &mut [Self]) {
        columns.copy_from_slice(packed);
    }
}

impl Scalar for f64 {
    const PACKED: usize = 2;

    fn pack(columns: &[Self], packed: &mut [Complex64]) {
        let (real, imaginary) = columns.split_at(packed.len());
        packed
            .iter_mut()
            .zip(real)
            .for_each(|(z, &re)| *z = re.into());
        packed
            .iter_mut()
            .zip(imaginary)
            .for_each(|(z, &im)| z.im = im);
    }

    fn unpack(packed: &[Complex64], columns: &mut [Self]) {
        let (real, imaginary) = columns.split_at_mut(packed.len());
        real.iter_mut().zip(packed).for_each(|(re, z)| *re = z.re);
        imaginary
            .iter_mut()
            .zip(packed)
            .for_each(|(im, z)| *im = z.im);
    }
}

/// A real number as an entry.
pub(crate) fn real<T: From<f64>>(value: f64) -> T {
    value.into()
}

/// The first columns of the identity matrix.
pub(crate) fn identity<T: Scalar>(rows: usize, columns: usize) -> Vec<T> {
    let mut matrix = vec![T::zeroed(); rows * columns];
    matrix
        .iter_mut()
        .step_by(rows + 1)
        .for_each(|entry| *entry = real(1.0));
    matrix
}

pub(crate) fn norm<T: Scalar>(column: &[T]) -> f64 {
    let parts: &[f64] = cast_slice(column);
    f64::overlaps(parts, parts, parts.len())[0].sqrt()
}

pub(crate) fn multiply<T: Scalar>(column: &mut [T], factor: T) {
    column.iter_mut().for_each(|entry| *entry = *entry * factor);
}

/// An operator that acts on the columns of a matrix.
pub(crate) struct OnColumns<'a> {
    pub(crate) operator: &'a mut dyn Operator,
    vector: Vec<Complex64>,
    image: Vec<Complex64>,
}

impl<'a> OnColumns<'a> {
    pub(crate) fn new(operator: &'a mut dyn Operator) -> Self {
        let rows = operator.shape().iter().product();
        Self {
            operator,
            vector: vec![Complex64::ZERO; rows],
            image: vec![Complex64::ZERO; rows],
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.vector.len()
    }

    /// Replaces each column by its image.
    pub(crate) fn apply<T: Scalar>(&mut self, columns: &mut [T]) {
        for columns in columns.chunks_mut(T::PACKED * self.rows()) {
            T::pack(columns, &mut self.vector);
            self.operator.apply(&self.vector, &mut self.image);
            T::unpack(&self.image, columns);
        }
    }

    /// Columns that are packed together share the shift of the first, and its rounding errors. So
    /// they should be of like size.
    pub(crate) fn precondition<T: Scalar>(&mut self, columns: &mut [T], shifts: &[f64]) {
        for (index, columns) in columns.chunks_mut(T::PACKED * self.rows()).enumerate() {
            T::pack(columns, &mut self.vector);
            let shift = shifts.get(index * T::PACKED).copied();
            self.operator.precondition(shift, &mut self.vector);
            T::unpack(&self.vector, columns);
        }
    }

    /// The operator's whole matrix.
    pub(crate) fn matrix<T: Scalar>(&mut self) -> Vec<T> {
        let mut matrix = identity(self.rows(), self.rows());
        self.apply(&mut matrix);
        matrix
    }
}
