//! The stored form of a record: a tag that gives its kind and version, and then doubles.

/// Bytes that were not stored for this grid.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("the stored densities are damaged, or belong to another grid or version")]
pub struct Damaged;

pub(super) fn encode(tag: &[u8], numbers: impl Iterator<Item = f64>) -> Vec<u8> {
    (tag.iter()
        .copied()
        .chain(numbers.flat_map(f64::to_le_bytes)))
    .collect()
}

pub(super) fn decode(tag: &[u8], bytes: &[u8]) -> Result<Vec<f64>, Damaged> {
    match bytes.strip_prefix(tag).map(<[u8]>::as_chunks) {
        Some((numbers, [])) => Ok(numbers.iter().copied().map(f64::from_le_bytes).collect()),
        _ => Err(Damaged),
    }
}
