//! Cuts text into numbers, names and symbols, however they were typed or pasted.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{char, digit0, digit1, one_of, satisfy};
use nom::combinator::{map_opt, opt, value};
use nom::{IResult, Parser};

use super::hints::SWITCHES;
use crate::error::ExprError;

/// The longest text, in bytes.
pub(crate) const MAX_LENGTH: usize = 1 << 20;

const MINUS_SIGNS: &str = "-−–";
const SUPERSCRIPT_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Superscript(f64),
    Name,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Open,
    Close,
    Comma,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub(super) fn error(&self, message: impl Into<String>) -> ExprError {
        ExprError::at(self.span(), message)
    }
}

/// The tokens of `text`. The last is [`Kind::End`].
pub(super) fn tokenise(text: &str) -> Result<Vec<Token<'_>>, ExprError> {
    if text.len() > MAX_LENGTH {
        return Err(ExprError::new(format!(
            "the expression is {} bytes long, and the limit is {MAX_LENGTH}",
            text.len()
        )));
    }
    let mut tokens = Vec::new();
    let mut rest = text;
    loop {
        let end_of_last = text.len() - rest.len();
        rest = rest.trim_start_matches(is_blank);
        let start = text.len() - rest.len();
        let Some(first) = rest.chars().next() else {
            tokens.push(Token {
                kind: Kind::End,
                text: "",
                start: end_of_last,
            });
            return Ok(tokens);
        };
        let (after, kind) = alt((number, superscript, value(Kind::Name, name), symbol))
            .parse(rest)
            .map_err(|_| stray(first, start))?;
        let token = Token {
            kind,
            text: &rest[..rest.len() - after.len()],
            start,
        };
        if matches!(kind, Kind::Number(n) | Kind::Superscript(n) if n.is_infinite()) {
            return Err(token.error("this number is too large: the limit is about 1.8e308"));
        }
        tokens.push(token);
        rest = after;
    }
}

pub(super) fn is_name(text: &str) -> bool {
    matches!(name(text), Ok(("", _)))
}

/// White space, and the zero-width characters that come along with pasted text.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// The text that `parser` consumes. Nom's own `recognize` cuts `4.5` short at the end of the input.
fn spelling<'a>(
    mut parser: impl Parser<&'a str, Error = ()>,
) -> impl FnMut(&'a str) -> IResult<&'a str, &'a str, ()> {
    move |input| {
        let (rest, _) = parser.parse(input)?;
        Ok((rest, &input[..input.len() - rest.len()]))
    }
}

fn number(input: &str) -> IResult<&str, Kind, ()> {
    let mantissa = alt((
        spelling((digit1, opt((char('.'), digit0)))),
        spelling((char('.'), digit1)),
    ));
    let exponent = (
        one_of("eEdD"),
        opt(alt((char('+'), one_of(MINUS_SIGNS)))),
        digit1,
    );
    map_opt(spelling((mantissa, opt(exponent))), |text: &str| {
        let plain = text
            .replace(['d', 'D'], "e")
            .replace(|c| MINUS_SIGNS.contains(c), "-");
        plain.parse().ok().map(Kind::Number)
    })
    .parse(input)
}

fn superscript(input: &str) -> IResult<&str, Kind, ()> {
    (
        opt(one_of("⁺⁻")),
        take_while1(|c| SUPERSCRIPT_DIGITS.contains(c)),
    )
        .map(|(sign, digits): (_, &str)| {
            let size = digits
                .chars()
                .filter_map(|c| SUPERSCRIPT_DIGITS.chars().position(|digit| digit == c))
                .fold(0.0, |size, digit| 10.0 * size + digit as f64);
            Kind::Superscript(if sign == Some('⁻') { -size } else { size })
        })
        .parse(input)
}

fn name(input: &str) -> IResult<&str, &str, ()> {
    let starts = |c: char| c.is_alphabetic() || c == '_';
    let continues = move |c: char| starts(c) || matches!(c, '0'..='9' | '₀'..='₉');
    spelling((satisfy(starts), take_while(continues))).parse(input)
}

fn symbol(input: &str) -> IResult<&str, Kind, ()> {
    alt((
        value(Kind::Power, alt((tag("**"), tag("^")))),
        value(Kind::Plus, char('+')),
        value(Kind::Minus, one_of(MINUS_SIGNS)),
        value(Kind::Times, one_of("*×·⋅∗")),
        value(Kind::Over, one_of("/÷∕")),
        value(Kind::Open, char('(')),
        value(Kind::Close, char(')')),
        value(Kind::Comma, char(',')),
    ))
    .parse(input)
}

fn stray(c: char, start: usize) -> ExprError {
    let advice = match c {
        '[' | ']' | '{' | '}' => "; group with round brackets",
        '|' => "; write `abs(…)` for an absolute value",
        '√' => "; write `sqrt(…)`",
        '<' | '>' | '≤' | '≥' | '?' => &format!("; {SWITCHES}"),
        '%' => "; write `mod(x, period)`",
        '∞' => "; for a hard wall, use a large number such as `1e6`",
        '=' => "; give the right-hand side alone",
        '.' => "; write names without a prefix, as `sin` for `np.sin`, and operators without a dot",
        '\\' => "; write names without a backslash",
        _ => "",
    };
    let shown = if c == '\\' {
        c.to_string()
    } else {
        c.escape_debug().to_string()
    };
    ExprError::at(
        start..start + c.len_utf8(),
        format!("unexpected character `{shown}`{advice}"),
    )
}
