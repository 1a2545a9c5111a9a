//! The smallest pieces of the notation, in their ASCII and Unicode spellings.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::multi::{fold_many0, many0_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::fault::Fault;
use super::limits;
use crate::notation::spelling::{SUBSCRIPTS, SUPERSCRIPTS};
use crate::scheme::decimals::Literal;

pub(super) type Parsed<'a, T> = IResult<&'a str, T, Fault<'a>>;

const GROUP_SPACES: [char; 4] = [' ', '\u{a0}', '\u{2009}', '\u{202f}'];
const MINUS: &str = "-−–";

/// Stops the parse, with no other reading tried.
pub(super) fn refuse<T>(at: &str, message: impl Into<String>) -> Parsed<'_, T> {
    Err(nom::Err::Failure(Fault::new(at, message.into())))
}

/// Stops the parse because `what` does not come next.
pub(super) fn expected<'a, T>(input: &'a str, what: &str) -> Parsed<'a, T> {
    let next = skip(input);
    match next.chars().next() {
        Some(found) => refuse(next, format!("expected {what}, found `{found}`")),
        None => refuse(input, format!("expected {what}")),
    }
}

/// Commits to `parser`, after any blanks.
pub(super) fn expect<'a, T>(
    what: &str,
    mut parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
    input: &'a str,
) -> Parsed<'a, T> {
    match parser.parse(skip(input)) {
        Err(nom::Err::Error(_)) => expected(input, what),
        result => result,
    }
}

/// The input after any white space and comments.
pub(super) fn skip(input: &str) -> &str {
    let mut rest = input.trim_start();
    while rest.starts_with('#') {
        rest = rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..].trim_start();
    }
    rest
}

/// Commits to there being nothing more, but for the comma that may end a cell of a table.
pub(super) fn end<'a>(input: &'a str, what: &str) -> Parsed<'a, ()> {
    match skip(skip(input).strip_prefix([',', ';']).unwrap_or(input)) {
        rest if rest.is_empty() => Ok((rest, ())),
        _ => expected(input, what),
    }
}

/// `+` or `-`, as whether it is negative.
pub(super) fn sign(input: &str) -> Parsed<'_, bool> {
    alt((char('+').map(|_| false), one_of(MINUS).map(|_| true))).parse(input)
}

/// An unsigned integer or decimal: `12`, `0.25`, `.5`, `1.5e-3`.
pub(super) fn number(input: &str) -> Parsed<'_, Literal> {
    number_with_exponent(input, "eE")
}

/// `1.5D-3` or `1.5d0`, where the file leaves those letters free.
pub(super) fn fortran_number(input: &str, is_free: impl Fn(&str) -> bool) -> Parsed<'_, Literal> {
    let (letters, _) = (any_digits, char('.'), any_digits).parse(input)?;
    let (_, word) =
        nom::combinator::verify(name, |word: &str| word.starts_with(['d', 'D'])).parse(letters)?;
    number_with_exponent(
        input,
        if is_free(word) && is_free(&word[..1]) {
            "dD"
        } else {
            ""
        },
    )
}

/// Unlike nom's `digit0`, this leaves its rest in the right place at the end of the input.
fn any_digits(input: &str) -> Parsed<'_, &str> {
    take_while(|c: char| c.is_ascii_digit()).parse(input)
}

/// The digits after the point, which journals print in groups: `193 183 327 503 783 6`. Two groups
/// are more likely two numbers with a sign missing.
fn places(input: &str) -> Parsed<'_, &str> {
    let (after_first, first) = any_digits(input)?;
    let (mut rest, mut groups, mut is_full) = (after_first, 1, (3..=5).contains(&first.len()));
    while let Some(Ok((after, group))) = rest.strip_prefix(GROUP_SPACES).map(any_digits) {
        if !is_full
            || group.is_empty()
            || group.len() > first.len() + 1
            || after.starts_with(['.', '/'])
        {
            break;
        }
        (rest, groups, is_full) = (after, groups + 1, group.len() == first.len());
    }
    let rest = if groups > 2 { rest } else { after_first };
    Ok((rest, &input[..input.len() - rest.len()]))
}

fn number_with_exponent<'a>(input: &'a str, letters: &str) -> Parsed<'a, Literal> {
    let mantissa = alt((
        (digit1, opt(preceded(char('.'), places))),
        preceded((char('.'), nom::combinator::peek(digit1)), places)
            .map(|fraction| ("", Some(fraction))),
    ));
    let exponent = preceded(one_of(letters), signed(limits::DIGITS, "an exponent"));
    let (rest, ((integer, fraction), exponent)) = (mantissa, opt(exponent)).parse(input)?;
    let is_decimal = fraction.is_some() || exponent.is_some();
    let fraction = fraction.unwrap_or_default().replace(GROUP_SPACES, "");
    let exponent = exponent.unwrap_or(0);
    if integer.len() + fraction.len() + exponent.unsigned_abs() as usize > limits::DIGITS {
        let message = format!("a number has at most {} digits", limits::DIGITS);
        return refuse(input, message);
    }
    let digits = format!("{integer}{fraction}");
    let literal = Literal::new(&digits, exponent - fraction.len() as i32, is_decimal);
    Ok((rest, literal))
}

/// Checks the value of some digits, in any script, against a limit.
pub(super) fn bounded(digits: &str, limit: usize, what: &str) -> Result<usize, String> {
    let digit = |c: char| {
        let place = |script: [char; 10]| script.iter().position(|&digit| digit == c);
        let ascii = c.to_digit(10).map(|digit| digit as usize);
        ascii.or(place(SUPERSCRIPTS)).or(place(SUBSCRIPTS))
    };
    let append = |value: usize, c| Some(value * 10 + digit(c)?).filter(|value| *value <= limit);
    (digits
        .chars()
        .try_fold(0, append)
        .filter(|_| !digits.is_empty()))
    .ok_or_else(|| format!("{what} must be a whole number of at most {limit}"))
}

fn counted<'a>(
    mut digits: impl Parser<&'a str, Output = &'a str, Error = Fault<'a>>,
    limit: usize,
    what: &'static str,
) -> impl FnMut(&'a str) -> Parsed<'a, usize> {
    move |input| {
        let (rest, digits) = digits.parse(input)?;
        bounded(digits, limit, what).map_or_else(|why| refuse(input, why), |n| Ok((rest, n)))
    }
}

/// A whole number of at most `limit`.
pub(super) fn natural<'a>(
    limit: usize,
    what: &'static str,
) -> impl FnMut(&'a str) -> Parsed<'a, usize> {
    counted(digit1, limit, what)
}

fn signed<'a>(
    limit: usize,
    what: &'static str,
) -> impl Parser<&'a str, Output = i32, Error = Fault<'a>> {
    (opt(sign), natural(limit, what)).map(|(negative, n)| with_sign(negative == Some(true), n))
}

fn with_sign(negative: bool, size: usize) -> i32 {
    if negative {
        -(size as i32)
    } else {
        size as i32
    }
}

/// `^2`, `**2`, `^-1`, `^{-1}`, `^(-1)` or `⁻¹`.
pub(super) fn exponent(input: &str) -> Parsed<'_, i32> {
    const WHAT: &str = "an exponent";
    let digits = take_while1(|c| SUPERSCRIPTS.contains(&c));
    let mut raised = (opt(char('⁻')), counted(digits, limits::POWER, WHAT))
        .map(|(minus, size)| with_sign(minus.is_some(), size));
    match raised.parse(input) {
        Err(nom::Err::Error(_)) => {}
        result => return result,
    }
    let (rest, _) = alt((tag("^"), tag("**"))).parse(skip(input))?;
    let whole = || signed(limits::POWER, WHAT);
    let braced = delimited(char('{'), whole(), char('}'));
    let parenthesised = delimited(char('('), whole(), char(')'));
    let any = alt((whole(), braced, parenthesised));
    expect("a whole exponent", any, rest)
}

/// What follows `^`, if that is more than a whole number: `(1/3)`, `{2 k}`, `n`, or a decimal
/// when the base is a number too.
pub(super) fn general_exponent(input: &str, may_be_decimal: bool) -> Option<&str> {
    let rest = skip(input);
    let rest = skip(rest.strip_prefix('^').or(rest.strip_prefix("**"))?);
    let is_formula = rest.starts_with(|c: char| c.is_alphabetic() || "({".contains(c));
    let is_decimal = rest
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .starts_with('.');
    (is_formula && exponent(input).is_err() || is_decimal && may_be_decimal).then_some(rest)
}

/// The `k` after `⟨f⟩`: `_2`, `_{2}` or `₂`.
pub(super) fn operator_order(input: &str) -> Parsed<'_, usize> {
    let lowered = take_while1(|c| SUBSCRIPTS.contains(&c));
    let braced = delimited(tag("_{"), digit1, char('}'));
    let digits = alt((braced, preceded(char('_'), digit1), lowered));
    counted(digits, limits::OPERATOR_ORDER, "the k of <f>_k")(input)
}

fn is_in_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || SUBSCRIPTS.contains(&c)
}

/// `_1`, `_eff` or `_{e,0,0}`.
pub(super) fn subscript(input: &str) -> Parsed<'_, &str> {
    let list = take_while1(|c| is_in_name(c) || c == ',' || c == ' ');
    let braced = delimited(char('{'), list, char('}'));
    recognize((char('_'), alt((braced, take_while1(is_in_name))))).parse(input)
}

/// A name with its indices: `W2`, `W^[2]`, `psi_1`, `μ_{0,0}`.
pub(super) fn name(input: &str) -> Parsed<'_, &str> {
    let stem = (satisfy(char::is_alphabetic), take_while(is_in_name));
    let level = opt((tag("^["), digit1, char(']')));
    let (rest, name) = recognize((stem, many0_count(subscript), level)).parse(input)?;
    if name.chars().count() > limits::NAME {
        let message = format!("a name has at most {} characters", limits::NAME);
        return refuse(input, message);
    }
    Ok((rest, name))
}

/// The name `word`, and not the start of a longer one.
pub(super) fn keyword<'a>(
    word: &'static str,
) -> impl Parser<&'a str, Output = &'a str, Error = Fault<'a>> {
    nom::combinator::verify(name, move |name: &str| name == word)
}

/// The number of x-derivatives that primes stand for.
pub(super) fn primes(input: &str) -> Parsed<'_, usize> {
    let count = |total, prime| match prime {
        '″' => total + 2,
        '‴' => total + 3,
        '⁗' => total + 4,
        _ => total + 1,
    };
    fold_many0(one_of("'’′″‴⁗"), || 0, count).parse(input)
}

/// The number of t-derivatives that dots over a letter stand for.
pub(super) fn dots(input: &str) -> Parsed<'_, usize> {
    let count = |total, dots| match dots {
        '\u{307}' => total + 1,
        '\u{308}' => total + 2,
        _ => total + 3,
    };
    fold_many0(one_of("\u{307}\u{308}\u{20db}"), || 0, count).parse(input)
}
