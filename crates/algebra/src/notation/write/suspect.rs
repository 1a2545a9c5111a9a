//! A number that may be misprinted, as a report names it.

use num_traits::Signed;
use serde::Serialize;
use zassenhaus_diagnostics::{Excerpt, visible};

use super::number;
use crate::verify::misprint::Misprint;

/// A number that may be misprinted, with its sign and name if it is a whole definition.
#[derive(Serialize)]
pub(super) struct Suspect {
    name: Option<String>,
    line: usize,
    column: usize,
    written: String,
    value: String,
}

impl Suspect {
    pub(super) fn new(source: &str, misprint: &Misprint) -> Self {
        let (before, after) = (
            &source[..misprint.place.start],
            &source[misprint.place.end..],
        );
        let unsigned = before
            .trim_end()
            .trim_end_matches(['+', '-', '−', '–'])
            .trim_end();
        let is_last = after
            .trim_start_matches([' ', '\t'])
            .chars()
            .next()
            .is_none_or(|c| "\r\n#,;".contains(c));
        let left_side = unsigned.strip_suffix('=').filter(|_| is_last);
        let name = left_side.and_then(|left| {
            left.trim_end()
                .rsplit(|c: char| c.is_whitespace() || ",;=".contains(c))
                .next()
        });
        let is_negated = unsigned.ends_with(['=', ',', '[', '('])
            && before.trim_end().ends_with(['-', '−', '–']);
        let sign = |is_negative| if is_negative { "-" } else { "" };
        let size = match misprint.is_decimal {
            true => number::decimal(&misprint.value.abs()),
            false => misprint.value.abs().to_string(),
        };
        let place = Excerpt::new(source, misprint.place.clone());
        Self {
            name: name.map(|name| visible(name).to_string()),
            line: place.line(),
            column: place.column(),
            written: format!("{}{}", sign(is_negated), &source[misprint.place.clone()]),
            value: format!("{}{size}", sign(is_negated != misprint.value.is_negative())),
        }
    }

    pub(super) fn text(&self) -> String {
        let Self {
            line,
            column,
            written,
            value,
            ..
        } = self;
        match &self.name {
            Some(name) => format!("`{name}` on line {line} is {written}, and {value} would do"),
            None => format!("line {line}, column {column} has {written}, and {value} would do"),
        }
    }
}
