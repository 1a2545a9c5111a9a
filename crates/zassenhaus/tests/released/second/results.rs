//! A copy of the stored files, and comparisons of new results with them.

use std::path::Path;

use serde_json::Value;

use crate::folder::{Folder, copy};
use crate::runs::extends;

/// A folder with a copy of `stored/PART` at its top, since a checkpoint may hold the names of files.
pub(super) fn stored(part: &str) -> Folder {
    let folder = Folder::new();
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/second/stored");
    for entry in stored.join(part).read_dir().unwrap().map(Result::unwrap) {
        let target = folder.path(entry.file_name().to_str().unwrap());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            std::fs::copy(entry.path(), target).unwrap();
        }
    }
    folder
}

/// Each column of a CSV file, under its heading.
pub(super) fn columns(folder: &Folder, name: &str) -> Vec<(String, Vec<f64>)> {
    let text = folder.read(name);
    let mut rows = text.lines().map(|row| row.split(','));
    let headings = rows.next().unwrap();
    let mut columns: Vec<_> = headings.map(|heading| (heading.into(), vec![])).collect();
    for row in rows {
        assert_eq!(row.clone().count(), columns.len(), "{name}");
        for ((_, values), cell) in columns.iter_mut().zip(row) {
            values.push(cell.parse().unwrap());
        }
    }
    columns
}

/// The table begins with the released columns, and they have the released values.
#[track_caller]
pub(super) fn assert_same_columns(folder: &Folder, name: &str, released: &str) {
    /// Eigenstates and the samples of a spectrum are found only to about this accuracy.
    const BOUND: f64 = 1e-9;
    let [new, old] = [name, released].map(|name| columns(folder, name));
    assert!(new.len() >= old.len(), "{released}");
    for ((heading, new), (old_heading, old)) in new.iter().zip(&old) {
        assert_eq!((heading, new.len()), (old_heading, old.len()), "{released}");
        // These start with degenerate levels, whose probability the release did not share equally.
        let is_degenerate = ["levels/", "column-files/"]
            .iter()
            .any(|own| released.contains(own));
        let corrected = usize::from(is_degenerate && heading.starts_with("adiabatic"));
        for (new, old) in new.iter().zip(old).skip(corrected) {
            assert!(
                (new - old).abs() < BOUND,
                "{released}, {heading}: {new}, not {old}"
            );
        }
    }
}

pub(super) fn json(folder: &Folder, name: &str) -> Value {
    folder.read(name).parse().unwrap()
}

#[track_caller]
pub(super) fn assert_same_keys(folder: &Folder, name: &str, released: &str) {
    let new = json(folder, name);
    assert!(
        extends(&new, &json(folder, released)),
        "{released}: {new:#}"
    );
}
