//! Writes arrays of float64 or complex128, in C order.

use std::io::{self, Write};
use std::path::Path;

use num_complex::Complex64;

use super::error::tuple;
use crate::atomic::{self, WriteError};

/// The length of every header that we write. It is fixed, so that a shape can grow in place.
pub(super) const HEADER_LENGTH: usize = 128;

pub trait Element: Copy {
    /// NumPy's name for the type.
    const DESCR: &str;

    fn write_to(self, out: &mut dyn Write) -> io::Result<()>;
}

impl Element for f64 {
    const DESCR: &str = "<f8";

    fn write_to(self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.to_le_bytes())
    }
}

impl Element for Complex64 {
    const DESCR: &str = "<c16";

    fn write_to(self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all([self.re, self.im].map(f64::to_le_bytes).as_flattened())
    }
}

/// Writes an array atomically.
pub fn write<'a, T: Element + 'a>(
    path: &Path,
    shape: &[usize],
    values: impl IntoIterator<Item = &'a T>,
) -> Result<(), WriteError> {
    atomic::write_with(path, |out| {
        out.write_all(&header::<T>(shape))?;
        values.into_iter().try_for_each(|value| value.write_to(out))
    })
}

pub(super) fn header<T: Element>(shape: &[usize]) -> Vec<u8> {
    const START: &[u8] = b"\x93NUMPY\x01\x00";
    let length = HEADER_LENGTH - START.len() - size_of::<u16>();
    let (descr, shape) = (T::DESCR, tuple(shape));
    let fields = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}");
    let padded = format!("{fields:width$}\n", width = length - 1);
    [START, &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::npy::read;

    #[test]
    fn an_array_reads_back_exactly() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("final.npy");
        let values = [Complex64::new(0.1, -2.0), Complex64::new(1e-300, 3.0)].repeat(3);
        write(&path, &[3, 2], &values).unwrap();
        let array = read(&path, 6).unwrap();
        assert_eq!((array.shape, array.values), (vec![3, 2], values));
        let message = read(&path, 5).unwrap_err().to_string();
        assert!(message.ends_with("shape (3, 2), which is more than the limit of 5 values"));
    }
}
