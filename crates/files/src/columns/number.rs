//! The ways in which a number is spelt.

use std::borrow::Cow;

use super::complex;

/// Replaces typeset minus signs and spaces with their ASCII forms, and drops invisible characters.
pub(super) fn plain_typography(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let lines = text.split_inclusive('\n');
    lines
        .map(|line| {
            if line.is_ascii() {
                Cow::from(line)
            } else {
                plain_characters(line).into()
            }
        })
        .collect::<String>()
        .into()
}

fn plain_characters(text: &str) -> String {
    let plain = text.char_indices().filter_map(|(at, c)| match c {
        '−' | '‐' | '‑' | '–' => Some('-'),
        '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => None,
        // East Asian keyboards type ASCII in full-width forms.
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0),
        '’' => Some('\''),
        _ if c.is_ascii() || !c.is_whitespace() => Some(c),
        // A typeset space between thousands must not become a separator of cells.
        _ if splits_thousands(&text[..at], &text[at + c.len_utf8()..]) => Some('\''),
        _ => Some(' '),
    });
    plain.collect()
}

fn splits_thousands(before: &str, after: &str) -> bool {
    let head = before.bytes().rev().take_while(u8::is_ascii_digit).count();
    let tail = after.bytes().take_while(u8::is_ascii_digit).count();
    (1..=3).contains(&head) && tail == 3 && !before[..before.len() - head].ends_with('.')
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell).is_some() || complex::parse(cell).is_some()
}

/// Whether a cell holds what R, databases, Windows or Fortran write for a missing number.
pub(super) fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 7] = [
        "na",
        "n/a",
        "null",
        "none",
        "missing",
        "nan(ind)",
        "-nan(ind)",
    ];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
        || cell.bytes().all(|byte| byte == b'*')
        || is_spreadsheet_error(cell)
}

/// Whether a cell was probably meant as a number, even if it is damaged.
pub(super) fn resembles_number(cell: &str) -> bool {
    let is_unit = cell.starts_with("10^")
        || cell
            .strip_prefix("1/")
            .is_some_and(|unit| unit.starts_with(char::is_alphabetic));
    let body = cell.trim_start_matches(['+', '-', '.', ',', '"', '\'', '(', '[']);
    let starts_with_digit = body.starts_with(|c: char| c.is_ascii_digit());
    (starts_with_digit && !is_unit) || is_number(cell) || is_spreadsheet_error(cell)
}

/// Whether text starts with what a spreadsheet leaves for a failed formula, which is no comment.
pub(super) fn is_spreadsheet_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else {
        return false;
    };
    // Each language has its own words, but all are in capitals: #DIV/0!, #WERT!, #NAME?
    let word = rest
        .split([',', ';', '"', ' ', '\t'])
        .next()
        .unwrap_or_default();
    let is_shouted = word.ends_with(['!', '?'])
        && word.contains(char::is_uppercase)
        && !word.contains(char::is_lowercase);
    is_shouted || ["N/A", "NV", "N/D", "N/B"].contains(&word)
}

/// The value of a cell, and the decimal mark that it uses.
pub(super) fn parse(cell: &str) -> Option<(f64, Option<char>)> {
    if let Ok(value) = cell.parse() {
        return Some((value, cell.contains('.').then_some('.')));
    }
    let ungrouped = without_thousands(cell);
    let cell = ungrouped.as_deref().unwrap_or(cell);
    let mark = cell.chars().find(|c| matches!(c, '.' | ','));
    let standard = |byte| match byte {
        b',' => b'.',
        b'D' | b'd' => b'e',
        _ => byte,
    };
    let mut plain: Vec<_> = cell.bytes().map(standard).collect();
    // Fortran drops the letter to make room for a third digit of exponent: 1.0-100.
    if let [.., b'0'..=b'9' | b'.', b'+' | b'-', _, _, _] = plain[..]
        && mark.is_some()
    {
        plain.insert(plain.len() - 4, b'e');
    }
    Some((str::from_utf8(&plain).ok()?.parse().ok()?, mark))
}

/// Removes thousands separators that can be nothing else: `1 234`, `1'234`, `1,234.5`, `1.234,5`.
fn without_thousands(cell: &str) -> Option<String> {
    let mut marks = cell.chars().filter(|c| matches!(c, '.' | ',' | ' ' | '\''));
    let separator = marks.next()?;
    let decimal = marks.find(|&mark| mark != separator);
    if decimal.is_none() && matches!(separator, '.' | ',') {
        return None;
    }
    let (whole, fraction) = cell.split_at(
        decimal
            .and_then(|mark| cell.find(mark))
            .unwrap_or(cell.len()),
    );
    is_grouped(whole, separator).then(|| whole.replace(separator, "") + fraction)
}

/// Whether `text` could be an integer with `separator` between its thousands.
pub(super) fn is_grouped(text: &str, separator: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['+', '-'])
        .split_once(separator)
        .is_some_and(|(head, rest)| {
            (1..=3).contains(&head.len())
                && !head.starts_with('0')
                && is_digits(head)
                && rest
                    .split(separator)
                    .all(|group| group.len() == 3 && is_digits(group))
        })
}
