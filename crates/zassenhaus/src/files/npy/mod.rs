//! NumPy's `.npy` files: vectors in and out, and a matrix that grows by rows.

mod header;
mod rows;

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use num_complex::Complex64;

use self::header::Header;
pub(crate) use self::rows::RowWriter;
use super::atomic::{self, WriteError};

/// An array that could not be read.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub(crate) struct NpyError {
    pub(crate) path: PathBuf,
    pub(crate) cause: Cause,
}

/// Why an array could not be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("it is not a .npy file; write it with numpy.save")]
    NotNpy,
    #[error("it is an .npz archive; write the one array with numpy.save")]
    Archive,
    #[error("it has .npy format version {0}, and only versions 1 to 3 are known")]
    Version(u8),
    #[error("its .npy header is damaged")]
    Header,
    #[error("it holds pickled Python objects; save numpy.asarray(u, dtype=complex) instead")]
    Pickled,
    #[error("its elements are of the unsupported type `{0}`; save u.astype(complex) instead")]
    ElementType(String),
    #[error(
        "it has shape {0}, but a one-dimensional array is needed; save a single state, such as u[-1]"
    )]
    NotAVector(String),
    #[error("it has {length} values, more than the limit of {limit}")]
    TooLong { length: u64, limit: usize },
    #[error("it ends before its data does; it was cut short in writing or copying")]
    Truncated,
    #[error("it is not this run's array of at least {rows} rows of {columns} complex values")]
    NotResumable { rows: u64, columns: usize },
    #[error(transparent)]
    Io(io::Error),
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(error),
        }
    }
}

/// Reads a vector, row or column of at most `limit` integer, real or complex values.
pub(crate) fn read_vector(path: &Path, limit: usize) -> Result<Vec<Complex64>, NpyError> {
    File::open(path)
        .map_err(Cause::from)
        .and_then(|file| decode_vector(BufReader::new(file), limit))
        .map_err(|cause| NpyError {
            path: path.to_owned(),
            cause,
        })
}

/// Writes a complex128 vector atomically.
pub(crate) fn write_vector(path: &Path, values: &[Complex64]) -> Result<(), WriteError> {
    atomic::write_with(path, |out| {
        out.write_all(&header::complex128(&[values.len() as u64]))?;
        write_values(out, values)
    })
}

/// Writes a float64 vector atomically.
pub(crate) fn write_reals(path: &Path, values: &[f64]) -> Result<(), WriteError> {
    atomic::write_with(path, |out| {
        out.write_all(&header::float64(values.len() as u64))?;
        (values.iter()).try_for_each(|value| out.write_all(&value.to_le_bytes()))
    })
}

fn decode_vector(mut input: impl Read, limit: usize) -> Result<Vec<Complex64>, Cause> {
    let Header { element, shape } = Header::read(&mut input)?;
    let ([length] | [length, 1] | [1, length]) = shape[..] else {
        return Err(Cause::NotAVector(header::tuple(&shape)));
    };
    if length > limit as u64 {
        return Err(Cause::TooLong { length, limit });
    }
    (0..length).map(|_| Ok(element.read(&mut input)?)).collect()
}

fn write_values(out: &mut dyn Write, values: &[Complex64]) -> io::Result<()> {
    values.iter().try_for_each(|value| {
        out.write_all([value.re, value.im].map(f64::to_le_bytes).as_flattened())
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn file(version: u8, descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
        let header = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}\n");
        let length = (header.len() as u32).to_le_bytes();
        let length = &length[..if version == 1 { 2 } else { 4 }];
        [
            b"\x93NUMPY",
            &[version, 0][..],
            length,
            header.as_bytes(),
            data,
        ]
        .concat()
    }

    #[test]
    fn a_vector_reads_back_exactly() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("final.npy");
        let values = [Complex64::new(0.1, -2.0), Complex64::new(1e-300, 3.0)];
        write_vector(&path, &values).unwrap();
        assert_eq!(read_vector(&path, 2).unwrap(), values);
        let message = read_vector(&path, 1).unwrap_err().to_string();
        assert!(message.ends_with("final.npy: it has 2 values, more than the limit of 1"));
    }

    #[test]
    fn every_element_type_and_version_is_read() {
        let cases: [(&str, &[u8], (f64, f64)); 8] = [
            ("'<f4'", &1.5f32.to_le_bytes(), (1.5, 0.0)),
            ("'>f8'", &0.1f64.to_be_bytes(), (0.1, 0.0)),
            (
                "'>c8'",
                &[1f32, -2.0].map(f32::to_be_bytes).concat(),
                (1.0, -2.0),
            ),
            (
                "'<c16'",
                &[0.1, 0.2].map(f64::to_le_bytes).concat(),
                (0.1, 0.2),
            ),
            ("'|i1'", &[0xFF], (-1.0, 0.0)),
            ("'|u1'", &[0xFF], (255.0, 0.0)),
            ("'>i2'", &(-300i16).to_be_bytes(), (-300.0, 0.0)),
            ("'<i8'", &(-7i64).to_le_bytes(), (-7.0, 0.0)),
        ];
        for (descr, data, (re, im)) in cases {
            for (version, shape) in [(1, "(2,)"), (1, "(2L,)"), (2, "(2, 1)"), (3, "(1, 2)")] {
                let bytes = file(version, descr, shape, &data.repeat(2));
                assert_eq!(
                    decode_vector(&bytes[..], 2).unwrap(),
                    [Complex64::new(re, im); 2]
                );
            }
        }
    }

    #[test]
    fn refusals_name_the_cause() {
        for (bytes, cause) in [
            (b"0,1".to_vec(), "not a .npy file"),
            (b"PK\x03\x04....".to_vec(), ".npz archive"),
            (
                b"\x93NUMPY\x02\x00\xFF\xFF\xFF\xFF".to_vec(),
                "header is damaged",
            ),
            (file(4, "'<f8'", "(1,)", &[]), "version 4"),
            (file(1, "'|O'", "(1,)", &[]), "pickled"),
            (file(1, "'<U3'", "(1,)", &[]), "type `<U3`"),
            (file(1, "[('re', '<f8')]", "(1,)", &[]), "type `record`"),
            (file(1, "'<f8'", "(2, 3)", &[]), "shape (2, 3)"),
            (file(1, "'<f8'", "()", &[]), "shape ()"),
            (file(1, "'<f8'", "(-1,)", &[]), "header is damaged"),
            (
                file(1, "'<f8'", "(1000000000000000,)", &[]),
                "more than the limit",
            ),
            (file(1, "'<f8'", "(2,)", &[0; 15]), "cut short"),
        ] {
            let message = decode_vector(&bytes[..], 10).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    proptest! {
        #![proptest_config(crate::files::seeded_cases())]

        #[test]
        fn a_corrupt_file_never_exceeds_the_limit(at in 0..100usize, byte: u8) {
            let mut bytes = file(1, "'<c16'", "(3,)", &[0; 160]);
            bytes[at] = byte;
            prop_assert!(decode_vector(&bytes[..], 4).map_or(true, |values| values.len() <= 4));
        }
    }
}
