//! Finding the separator, and splitting a line into cells.

use super::number;

/// What stands between the cells of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Comma,
    Semicolon,
    /// One tab, so that cells may be empty or hold spaces.
    Tab,
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    /// The separator of most of the first rows, so that one damaged row is reported as such.
    pub(super) fn detect<'a>(rows: impl Iterator<Item = &'a str>) -> Self {
        let votes: Vec<_> = rows.take(15).filter_map(Self::of_row).collect();
        // Only one of these readings keeps the value in `1 234,5⇥2` whole.
        if votes.contains(&Self::Tab) {
            return Self::Tab;
        }
        let support = |candidate: &&Self| votes.iter().filter(|vote| vote == candidate).count();
        // The last of equals wins, which after reversing is the earliest row.
        votes
            .iter()
            .rev()
            .max_by_key(support)
            .copied()
            .unwrap_or(Self::Blanks)
    }

    fn of_row(row: &str) -> Option<Self> {
        let splits = |separator: Self| separator.filled_cells(row).nth(1).is_some();
        // `1,5 2,5` has decimal commas, while those of `1, 2` touch a blank.
        let has_loose_comma = || {
            row.split_ascii_whitespace()
                .any(|word| word.starts_with(',') || word.ends_with(','))
        };
        if splits(Self::Semicolon) {
            Some(Self::Semicolon)
        } else if splits(Self::Tab)
            && Self::Tab
                .cells(row)
                .any(|cell| cell.contains(' ') && number::is_number(cell))
        {
            Some(Self::Tab)
        } else if splits(Self::Blanks) && !(splits(Self::Comma) && has_loose_comma()) {
            Some(Self::Blanks)
        } else if row.contains(';') && !has_loose_comma() {
            Some(Self::Semicolon)
        } else {
            Self::Comma.cells(row).nth(1).map(|_| Self::Comma)
        }
    }

    /// The cells of a line, without their padding and quotes.
    pub(super) fn cells(self, line: &str) -> impl Iterator<Item = &str> + Clone {
        let line = match self {
            // MATLAB ends a row with a semicolon.
            Self::Blanks | Self::Comma => line.trim_ascii_end().trim_end_matches(';'),
            Self::Semicolon | Self::Tab => line,
        };
        let cells = line.split(self.outside_quotes());
        cells
            .filter(move |cell| self != Self::Blanks || !cell.is_empty())
            .map(unquote)
    }

    /// The cells that are not empty, each with its position among all cells.
    pub(super) fn filled_cells(self, line: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.cells(line)
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
    }

    /// The start of a line, up to its `count`th separator.
    pub(super) fn first_cells(self, line: &str, count: usize) -> &str {
        let mut separators = line.match_indices(self.outside_quotes());
        separators
            .nth(count - 1)
            .map_or(line, |(at, _)| &line[..at])
    }

    /// Picks out the separators when given the characters of a line in order.
    fn outside_quotes(self) -> impl FnMut(char) -> bool + Clone {
        let mut quoted = false;
        move |c| {
            quoted ^= c == '"';
            !quoted && self.matches(c)
        }
    }

    fn matches(self, c: char) -> bool {
        match self {
            Self::Comma => c == ',',
            Self::Semicolon => c == ';',
            Self::Tab => c == '\t',
            Self::Blanks => c.is_ascii_whitespace(),
        }
    }
}

fn unquote(cell: &str) -> &str {
    let cell = cell.trim_ascii();
    let inner = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inner.map_or(cell, str::trim_ascii)
}
