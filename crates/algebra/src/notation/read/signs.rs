//! The signs of derivatives in space, and the dimensions that they call for.
//!
//! A sign is read as a word with a letter for each derivative: an axis, an index, `∇` or `Δ`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, verify};
use nom::sequence::{delimited, preceded};

use super::token::{self, Parsed, keyword, refuse, skip};
use crate::terms::dimensions::Dimensions;

/// The names that stand for a derivative, where there are more dimensions than one and nothing else
/// has that name. Each gives its word and how many of its bytes that takes.
pub(super) fn named(name: &str) -> Option<(&str, usize)> {
    match name {
        "dy" | "dz" => Some((&name[1..], 2)),
        "lap" => Some(("Δ", 3)),
        _ if name.starts_with('Δ') => Some(("Δ", 'Δ'.len_utf8())),
        _ => match preceded(char('d'), letters).parse(name) {
            Ok(("", word)) => Some((word, name.len())),
            _ => None,
        },
    }
}

/// `_j`, `_xy` or `_{jk}`.
fn letters(input: &str) -> Parsed<'_, &str> {
    let braced = take_while1(|c: char| c.is_ascii_alphabetic());
    let small = take_while1(|c: char| c.is_ascii_lowercase());
    let capital = take_while_m_n(1, 1, |c: char| c.is_ascii_uppercase());
    preceded(
        char('_'),
        alt((delimited(char('{'), braced, char('}')), small, capital)),
    )
    .parse(input)
}

/// A sign without its power. `is_sign` says whether a name is free to be one.
pub(super) fn sign<'a>(input: &'a str, is_sign: impl Fn(&str) -> bool) -> Parsed<'a, &'a str> {
    if let Ok((_, name)) = token::name(input) {
        return match named(name).filter(|_| is_sign(name)) {
            Some((word, length)) => Ok((&input[length..], word)),
            None => keyword("dx").map(|_| "x").parse(input),
        };
    }
    if let Some(rest) = input.strip_prefix('∇') {
        return match skip(rest).strip_prefix(['·', '⋅']) {
            Some(rest) => Ok((rest, "∇")),
            None if skip(rest).starts_with('∇') => refuse(
                input,
                "write `∇·∇` for the Laplacian, or indices, as in ∂_{jk}",
            ),
            None => Ok((rest, "∇")),
        };
    }
    // With one axis, `∂_xf` is the derivative of f.
    let subscript = verify(letters, |word: &str| {
        is_sign("dy") || !word.starts_with('x')
    });
    let along_x = opt(alt((tag("_x"), tag("ₓ")))).map(|_| "x");
    let partial = preceded(char('∂'), alt((subscript, along_x)));
    alt((partial, char('∆').map(|_| "Δ"))).parse(input)
}

/// What follows `⟨f⟩`: a number of derivatives along x, or letters.
pub(super) fn operator_word(input: &str) -> Parsed<'_, String> {
    let along_x = token::operator_order.map(|k| "x".repeat(k));
    alt((along_x, letters.map(str::to_owned))).parse(input)
}

/// The fewest dimensions in which the signs of `source` make sense. `is_sign` gets each name that
/// may be one, and the text after it.
pub(super) fn dimensions(source: &str, is_sign: impl Fn(&str, &str) -> bool) -> Dimensions {
    let (mut rest, mut axes, mut has_index) = (skip(source), Dimensions::One, false);
    while let Some(first) = rest.chars().next() {
        let (after, word) = match token::name(rest) {
            Ok((after, name)) => (
                after,
                named(name).filter(|_| is_sign(name, after)).map(|n| n.0),
            ),
            // A name past the limit is refused in every dimension.
            Err(nom::Err::Failure(_)) => break,
            Err(_) => {
                let subscript = preceded(one_of(">⟩〉"), letters);
                let word = alt((subscript, |input| sign(input, |_| false))).parse(rest);
                (&rest[first.len_utf8()..], word.ok().map(|(_, word)| word))
            }
        };
        let is_bracket = ">⟩〉".contains(first);
        for letter in word
            .filter(|word| !word.starts_with('t'))
            .unwrap_or("")
            .chars()
        {
            match letter {
                'x' if !is_bracket => {}
                'x' | 'y' => axes = axes.max(Dimensions::Two),
                'z' => axes = Dimensions::Three,
                _ => has_index = true,
            }
        }
        rest = skip(after);
    }
    match axes {
        Dimensions::One if has_index => Dimensions::Any,
        axes => axes,
    }
}
