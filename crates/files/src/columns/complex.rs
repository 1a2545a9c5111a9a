//! Complex numbers as NumPy, MATLAB, Julia, Fortran and C++ print them.

use std::borrow::Cow;

/// The parts of `(1+2j)`, `1-2i`, `1+-2j` or `2im`.
pub(super) fn parse(cell: &str) -> Option<[f64; 2]> {
    let bracketed = cell
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let sum = without_unit(bracketed.unwrap_or(cell))?;
    if let Some(imaginary) = real(sum) {
        return Some([0.0, imaginary]);
    }
    // Only one sign has a number on each side, since an exponent cannot stand alone.
    (sum.match_indices(['+', '-']).take(4)).find_map(|(at, _)| {
        let (first, second) = sum.split_at(at);
        Some([
            real(first)?,
            real(second.strip_prefix('+').unwrap_or(second))?,
        ])
    })
}

/// Rewrites `( 1.0, 2.0)` and `1.0 + 2.0im`, so that no separator of cells is left within a number.
pub(super) fn closed_up(text: &str) -> Cow<'_, str> {
    let mut text = Cow::from(text);
    if text.contains('(') {
        text = pairs_as_sums(&text).into();
    }
    for sign in [" + ", " - "] {
        if text.contains(sign) {
            text = without_spaces_round(sign, &text).into();
        }
    }
    text
}

fn pairs_as_sums(text: &str) -> String {
    let mut pieces = text.split('(');
    let mut closed = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let pair = piece.split_once(')').and_then(|(inside, rest)| {
            let (re, im) = inside.split_once(',')?;
            let [re, im] = [re, im].map(|part| part.trim_matches(' '));
            real(re)
                .and(real(im))
                .map(|_| format!("({re}+{im}j){rest}"))
        });
        closed += &pair.unwrap_or_else(|| format!("({piece}"));
    }
    closed
}

fn without_spaces_round(sign: &str, text: &str) -> String {
    let mut pieces = text.split(sign);
    let mut closed = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let word = piece.split([' ', '\t', '\n', ',', ';', '"', ')']).next();
        let is_imaginary = word.and_then(without_unit).and_then(real).is_some();
        closed += if is_imaginary { sign.trim() } else { sign };
        closed += piece;
    }
    closed
}

fn without_unit(text: &str) -> Option<&str> {
    ["j", "i", "im"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))
}

fn real(text: &str) -> Option<f64> {
    (text
        .parse()
        .or_else(|_| text.replace(['D', 'd'], "e").parse()))
    .ok()
}
