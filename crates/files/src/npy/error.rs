//! Why an array could not be read.

use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub struct NpyError {
    pub(super) path: PathBuf,
    pub(super) cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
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
    #[error("it has shape {shape}, which is more than the limit of {limit} values")]
    TooLarge { shape: String, limit: usize },
    #[error("it ends before its data does; it was cut short in writing or copying")]
    Truncated,
    #[cfg(feature = "write")]
    #[error("it is not this run's array of at least {rows} states of shape {shape}")]
    NotResumable { rows: u64, shape: String },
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

/// A shape as Python prints it.
pub fn tuple(shape: &[impl ToString]) -> String {
    let lengths: Vec<_> = shape.iter().map(ToString::to_string).collect();
    let comma = if shape.len() == 1 { "," } else { "" };
    format!("({}{comma})", lengths.join(", "))
}
