//! A complex128 array that is written one row at a time. A row may have any shape.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use num_complex::Complex64;

use super::error::{Cause, NpyError, tuple};
use super::read;
use super::write::{self, Element, HEADER_LENGTH};
use crate::atomic::{self, WriteError};

/// Appends rows to a `.npy` file that NumPy can open at every moment.
///
/// The header counts a row only once all of it is written, and NumPy ignores any bytes beyond.
#[derive(Debug)]
pub struct RowWriter {
    path: PathBuf,
    file: File,
    rows: u64,
    /// Of one row.
    shape: Vec<usize>,
}

impl RowWriter {
    /// Replaces the file at `path` with an array that has no rows yet.
    pub fn create(path: &Path, shape: &[usize]) -> Result<Self, WriteError> {
        atomic::write(path, header(0, shape))?;
        let file = File::options()
            .write(true)
            .open(path)
            .map_err(WriteError::at(path))?;
        Ok(Self {
            path: path.to_owned(),
            file,
            rows: 0,
            shape: shape.into(),
        })
    }

    /// Reopens an array that this type wrote, and discards all but its first `rows` rows.
    pub fn resume(path: &Path, shape: &[usize], rows: u64) -> Result<Self, NpyError> {
        let reopen = || {
            let file = File::options().read(true).write(true).open(path)?;
            let mut writer = Self {
                path: path.to_owned(),
                file,
                rows,
                shape: shape.into(),
            };
            writer.check_resumable()?;
            writer.write_header(rows)?;
            writer.file.set_len(writer.end_of_rows())?;
            Ok(writer)
        };
        reopen().map_err(|cause| NpyError {
            path: path.to_owned(),
            cause,
        })
    }

    /// Adds a row. After a failure, the file still holds the earlier rows.
    ///
    /// # Panics
    ///
    /// If the row has not as many values as its shape.
    pub fn append(&mut self, row: &[Complex64]) -> Result<(), WriteError> {
        assert_eq!(row.len(), self.row_length(), "a row must fill its shape");
        self.write_row(row)
            .and_then(|()| self.write_header(self.rows + 1))
            .map_err(WriteError::at(&self.path))?;
        self.rows += 1;
        Ok(())
    }

    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Waits until the rows are on the disk, as they must be before a checkpoint counts them.
    pub fn sync(&self) -> Result<(), WriteError> {
        self.file.sync_data().map_err(WriteError::at(&self.path))
    }

    fn check_resumable(&mut self) -> Result<(), Cause> {
        let mut found = [0; HEADER_LENGTH];
        self.file.read_exact(&mut found)?;
        let stored = read::header(&mut &found[..])?.shape().first().copied();
        if !stored.is_some_and(|rows| rows >= self.rows && found[..] == header(rows, &self.shape)) {
            return Err(Cause::NotResumable {
                rows: self.rows,
                shape: tuple(&self.shape),
            });
        }
        if self.file.metadata()?.len() < self.end_of_rows() {
            return Err(Cause::Truncated);
        }
        Ok(())
    }

    fn row_length(&self) -> usize {
        self.shape.iter().product()
    }

    fn end_of_rows(&self) -> u64 {
        let row_bytes = (self.row_length() * size_of::<Complex64>()) as u64;
        self.rows
            .saturating_mul(row_bytes)
            .saturating_add(HEADER_LENGTH as u64)
    }

    fn write_row(&mut self, row: &[Complex64]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.end_of_rows()))?;
        let mut out = BufWriter::with_capacity(1 << 16, &self.file);
        row.iter().try_for_each(|value| value.write_to(&mut out))?;
        out.flush()
    }

    fn write_header(&mut self, rows: u64) -> io::Result<()> {
        self.file.rewind()?;
        self.file.write_all(&header(rows, &self.shape))
    }
}

fn header(rows: u64, shape: &[usize]) -> Vec<u8> {
    write::header::<Complex64>(&[&[rows as usize], shape].concat())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn row(value: u8) -> [Complex64; 3] {
        [Complex64::new(value.into(), -1.0); 3]
    }

    fn written(path: &Path, values: &[u8]) -> Vec<u8> {
        let mut writer = RowWriter::create(path, &[3]).unwrap();
        for &value in values {
            writer.append(&row(value)).unwrap();
            let bytes = fs::read(path).unwrap();
            assert_eq!(
                read::header(&mut &bytes[..]).unwrap().shape(),
                [writer.rows, 3]
            );
            assert_eq!(bytes.len() as u64, 128 + 48 * writer.rows);
        }
        writer.sync().unwrap();
        fs::read(path).unwrap()
    }

    #[test]
    fn a_resumed_file_equals_an_unbroken_one() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("states.npy");
        let unbroken = written(&path, &[1, 2, 3]);
        let killed_within_a_row = [written(&path, &[1, 2, 8, 9]), vec![7; 20]].concat();
        fs::write(&path, killed_within_a_row).unwrap();
        RowWriter::resume(&path, &[3], 2)
            .unwrap()
            .append(&row(3))
            .unwrap();
        assert_eq!(fs::read(&path).unwrap(), unbroken);
    }

    #[test]
    fn another_array_is_refused_and_left_alone() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("states.npy");
        let bytes = written(&path, &[1, 2]);
        let cause = |columns, rows| {
            RowWriter::resume(&path, &[columns], rows)
                .unwrap_err()
                .cause
        };
        assert!(matches!(cause(2, 1), Cause::NotResumable { .. }));
        assert!(matches!(cause(3, 3), Cause::NotResumable { .. }));
        assert_eq!(fs::read(&path).unwrap(), bytes);
        fs::write(&path, &bytes[..bytes.len() - 1]).unwrap();
        assert!(matches!(cause(3, 2), Cause::Truncated));
    }
}
