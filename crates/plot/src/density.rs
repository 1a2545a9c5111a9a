//! The density over x and t.

use super::canvas::image::{self, Image, Row, Scale};
use super::ranges::{DECADES, is_faint, peak};
use super::record::DensityMap;

/// Draws the map with x across and t upwards, and again on a logarithmic scale if it has faint parts.
pub fn density(title: &str, map: &DensityMap) -> String {
    let mut rows: Vec<_> = map.rows.iter().collect();
    if map.span[1] < map.span[0] {
        rows.reverse();
    }
    let columns = map.columns.bins();
    let column = |x: usize| rows.iter().map(move |row| row[x]);
    let picture = |scale| Row {
        images: vec![Image {
            caption: String::new(),
            axes: [("x", map.columns.edges(0)), ("t", map.span)],
            shape: [columns, rows.len()],
            values: (0..columns).flat_map(column).collect(),
            contours: Vec::new(),
        }],
        scale,
        peak: peak(rows.iter().copied().flatten().copied()),
        label: "density |u|²",
    };
    let mut pictures = vec![picture(Scale::Root)];
    if rows.iter().any(|row| is_faint(row, 1)) {
        pictures.push(picture(Scale::Logarithmic(DECADES)));
    }
    image::sheet(title, &pictures, [600.0, 400.0]).finish()
}
