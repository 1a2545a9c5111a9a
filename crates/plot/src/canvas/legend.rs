//! A legend in rows and columns, placed outside the panels so that it covers no data.

use super::marker::Marker;
use super::style::Pen;
use super::svg::{Align, Label, Point, Svg, text_width};

const SAMPLE_LENGTH: f64 = 30.0;
const NAME_INDENT: f64 = SAMPLE_LENGTH + 8.0;
const COLUMN_GAP: f64 = 18.0;
const ROW_HEIGHT: f64 = 21.0;

/// One curve's line in the legend.
#[derive(Debug, PartialEq)]
pub(crate) struct Entry<'a> {
    pub name: &'a str,
    pub pen: Pen,
    pub marker: Option<Marker>,
}

/// Entries laid out to fit a width.
pub(crate) struct Legend<'a> {
    entries: &'a [Entry<'a>],
    name_width: f64,
    rows: usize,
}

impl<'a> Legend<'a> {
    pub(crate) fn new(entries: &'a [Entry<'a>], width: f64) -> Self {
        let longest = entries
            .iter()
            .map(|entry| text_width(entry.name))
            .fold(0.0, f64::max);
        let name_width = longest.min(width - NAME_INDENT);
        let columns = ((width + COLUMN_GAP) / (NAME_INDENT + name_width + COLUMN_GAP)) as usize;
        let rows = entries.len().div_ceil(columns.max(1));
        // An even count keeps a pair of curves in one column.
        Self {
            entries,
            name_width,
            rows: if rows > 1 {
                rows.next_multiple_of(2)
            } else {
                1
            },
        }
    }

    pub(crate) fn height(&self) -> f64 {
        self.rows as f64 * ROW_HEIGHT
    }

    pub(crate) fn width(&self) -> f64 {
        self.entries.len().div_ceil(self.rows) as f64 * self.pitch() - COLUMN_GAP
    }

    fn pitch(&self) -> f64 {
        NAME_INDENT + self.name_width + COLUMN_GAP
    }

    /// The same entries, one under another.
    pub(crate) fn in_one_column(self) -> Self {
        Self {
            rows: self.entries.len().max(1),
            ..self
        }
    }

    /// Draws the legend down from the middle of its top edge.
    pub(crate) fn draw(&self, svg: &mut Svg, (middle, top): Point) {
        let left = middle - self.width() / 2.0;
        for (index, entry) in self.entries.iter().enumerate() {
            let x = left + (index / self.rows) as f64 * self.pitch();
            let y = top + ((index % self.rows) as f64 + 0.5) * ROW_HEIGHT;
            svg.line(&[(x, y), (x + SAMPLE_LENGTH, y)], entry.pen);
            if let Some(marker) = entry.marker {
                marker.draw(svg, (x + SAMPLE_LENGTH / 2.0, y), entry.pen);
            }
            svg.text(
                (x + NAME_INDENT, y),
                Align::Start,
                &Label::fitted(entry.name, self.name_width),
            );
        }
    }
}
