//! A CSV file of observables: written row by row, and read back for the plots and spectra.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use zassenhaus_files::atomic::WriteError;
use zassenhaus_files::csv::{self, Field};

pub(super) struct Log {
    path: PathBuf,
    out: BufWriter<File>,
    /// The columns that it keeps of a row.
    width: usize,
}

impl Log {
    pub(super) fn create(path: PathBuf, names: &[String]) -> Result<Self, WriteError> {
        let out = BufWriter::new(File::create(&path).map_err(WriteError::at(&path))?);
        let mut log = Self {
            path,
            out,
            width: names.len(),
        };
        log.write(names.iter().map(|name| Field::Text(name)))?;
        Ok(log)
    }

    /// Reopens the file, and discards what came after [`sync`](Self::sync) returned `length`.
    pub(super) fn resume(path: PathBuf, length: u64, width: usize) -> Result<Self, String> {
        let reopen = || {
            let mut file = File::options().write(true).open(&path)?;
            if file.metadata()?.len() < length {
                return Err(io::Error::other("it has lost rows since the checkpoint"));
            }
            file.set_len(length)?;
            file.seek(io::SeekFrom::End(0))?;
            Ok(BufWriter::new(file))
        };
        let out = reopen().map_err(|error| format!("cannot reopen {}: {error}", path.display()))?;
        Ok(Self { path, out, width })
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn append(&mut self, row: &[f64]) -> Result<(), WriteError> {
        self.write(row.iter().take(self.width).copied().map(Field::Number))
    }

    /// Waits until the rows are on the disk, and returns the length of the file.
    pub(super) fn sync(&mut self) -> Result<u64, WriteError> {
        (self.out.flush())
            .and_then(|()| self.out.get_ref().sync_data())
            .and_then(|()| self.out.stream_position())
            .map_err(WriteError::at(&self.path))
    }

    fn write<'a>(&mut self, fields: impl Iterator<Item = Field<'a>>) -> Result<(), WriteError> {
        (self.out.write_all(csv::row(fields).as_bytes())).map_err(WriteError::at(&self.path))
    }
}

/// The columns of a file that a [`Log`] wrote.
pub(super) fn read(path: &Path, width: usize) -> io::Result<Vec<Vec<f64>>> {
    let mut columns = vec![Vec::new(); width];
    for line in BufReader::new(File::open(path)?).lines().skip(1) {
        for (column, cell) in columns.iter_mut().zip(line?.split(',')) {
            column.push(cell.parse().map_err(io::Error::other)?);
        }
    }
    Ok(columns)
}
