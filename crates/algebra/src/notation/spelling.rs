//! What reading and writing agree on.

/// The version of both formats.
pub(super) const FORMAT: usize = 1;

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
pub(super) const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

pub(super) const AXES: [char; 3] = ['x', 'y', 'z'];
/// The letters of summed indices, in order of use. `e`, `h`, `i`, `o` and `t` mean other things.
pub(super) const INDICES: &str = "jklmnpqrsuvwabcdfgJKLMNPQRSUVWABCDFGEHIOTXYZ";

/// The columns that `text` takes on a terminal. The dots over a letter take none.
pub(super) fn width(text: &str) -> usize {
    let is_combining = |c: &char| matches!(c, '\u{300}'..='\u{36f}' | '\u{20d0}'..='\u{20ff}');
    text.chars().filter(|c| !is_combining(c)).count()
}
