//! A line of a text, with carets under a place in it.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::quote::is_command;

/// The characters shown on each side of the first caret.
const CONTEXT: usize = 60;

/// A place in a text. It displays as two lines, with no line end after the second.
///
/// ```
/// use zassenhaus_diagnostics::Excerpt;
///
/// let excerpt = Excerpt::new("a = 1\nω = sinn(a)\n", 11..15);
/// assert_eq!((excerpt.line(), excerpt.column()), (2, 5));
/// assert_eq!(excerpt.to_string(), "2 | ω = sinn(a)\n  |     ^^^^");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    line: usize,
    column: usize,
    /// The line as it is shown, and the bytes of it that are marked.
    shown: String,
    marked: Range<usize>,
}

impl Excerpt {
    /// Marks the bytes `span` of `text`, as far as they lie on one line. An empty span gets one
    /// caret, and one that cuts a character or passes the end is moved to fit.
    pub fn new(text: &str, span: Range<usize>) -> Self {
        let start = (0..=span.start.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        let (before, after) = text.split_at(start.unwrap_or(0));
        let length = span.end.saturating_sub(before.len());
        let line_ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = after.split(['\n', '\r']).next().unwrap_or_default();

        let left: String = shortened(before.chars().rev()).into_iter().rev().collect();
        let right = shortened(after.chars());
        let marked = (after.char_indices().zip(&right))
            .take_while(|((at, _), _)| *at < length)
            .map(|(_, shown)| shown.len_utf8());
        Self {
            line: line_ends + 1,
            column: before.chars().count() + 1,
            marked: left.len()..left.len() + marked.sum::<usize>(),
            shown: left.chars().chain(right).collect(),
        }
    }

    /// The line on which the place starts, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The character in that line at which it starts, from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The space gives a place at the end of the line a character to mark.
        let snippet = Snippet::source(format!("{} ", self.shown))
            .line_start(self.line)
            .annotation(AnnotationKind::Primary.span(self.marked.clone()));
        // The line is short already, even if each of its characters takes two columns.
        let renderer = Renderer::plain().term_width(8 * CONTEXT);
        let drawn = renderer.render(&[Group::with_level(Level::ERROR).element(snippet)]);
        // The first line is an empty margin, to stand under a title that is the caller's here.
        let lines: Vec<_> = drawn.lines().skip(1).map(str::trim_end).collect();
        f.write_str(&lines.join("\n"))
    }
}

fn shortened(characters: impl Iterator<Item = char>) -> Vec<char> {
    let mut characters = characters.map(|c| if is_command(c) { ' ' } else { c });
    let mut kept: Vec<char> = characters.by_ref().take(CONTEXT).collect();
    kept.extend(characters.next().map(|_| '…'));
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, marked: &str) -> String {
        let start = text.rfind(marked).unwrap();
        Excerpt::new(text, start..start + marked.len()).to_string()
    }

    #[test]
    fn carets_stand_under_the_place_whatever_the_width_of_the_letters() {
        assert_eq!(
            shown("V\u{308} + 波 + b", "b"),
            "1 | V\u{308} + 波 + b\n  |          ^"
        );
        assert_eq!(shown("a\r\nb\rc\td\ne", "d\ne"), "3 | c d\n  |   ^");
        assert_eq!(shown("1 +", ""), "1 | 1 +\n  |    ^");
        assert_eq!(shown("a\n", ""), "2 |\n  | ^");
        assert_eq!(shown("\x1b[2Jx", "x"), "1 |  [2Jx\n  |     ^");
    }

    #[test]
    fn a_long_line_is_cut_on_both_sides() {
        let (side, kept) = ("ω".repeat(10_000), "ω".repeat(CONTEXT - 1));
        assert_eq!(
            shown(&format!("{side}?{side}"), "?"),
            format!("1 | …ω{kept}?{kept}…\n  | {}^", " ".repeat(CONTEXT + 1))
        );
    }

    #[test]
    fn any_span_gives_two_lines() {
        let text = "ω\r\n\u{200b}\u{308}波\t\u{202e}x\n\n";
        for start in 0..text.len() + 3 {
            for end in 0..text.len() + 3 {
                let drawn = Excerpt::new(text, start..end).to_string();
                assert_eq!(drawn.lines().count(), 2, "{start}..{end}: {drawn}");
                assert!(drawn.ends_with('^'), "{start}..{end}: {drawn}");
            }
        }
    }
}
