//! From TOML to nodes that remember their places.

use std::collections::BTreeSet;
use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::parser::{EventKind, RecursionGuard, parse_document};
use toml_parser::{ParseError, Source};

use super::node::{Entry, Node, Value};
use super::place::{Place, ProblemError};

const DEEPEST_NESTING: u32 = 80;

/// The whole file, as a section.
pub(crate) fn document(file: &Place) -> Result<Node, ProblemError> {
    let (table, errors) = DeTable::parse_recoverable(file.text());
    let mut letters = foreign_letters(file.text());
    // A second error at such a letter is about something else, such as a repeated key.
    let mut is_about_letter = |span: &Range<usize>| letters.remove(&(span.start, span.end));
    let faults = (errors.iter()).filter(|error| !error.span().is_some_and(|s| is_about_letter(&s)));
    if let Some(error) = faults.min_by_key(|error| error.span().map(|span| span.start)) {
        let place = (error.span()).map_or_else(|| file.clone(), |span| file.part(span));
        return Err(place.error(explained(error.message(), &place)));
    }
    Ok(Node {
        value: section(table.into_inner(), file)?,
        place: file.clone(),
    })
}

/// A TOML value if this is one, or else the bare text.
pub(crate) fn value_or_text(place: Place) -> Node {
    let parsed = DeValue::parse(place.text()).ok();
    (parsed.and_then(|value| node(value, &place).ok())).unwrap_or_else(|| Node {
        value: Value::Text(place.text().into()),
        place: place.clone(),
    })
}

/// The places of letters such as `ω` in unquoted keys. TOML wants quotes round those keys, but
/// reads them correctly without.
fn foreign_letters(text: &str) -> BTreeSet<(usize, usize)> {
    let (source, mut events) = (Source::new(text), Vec::new());
    let mut bounded = RecursionGuard::new(&mut events, DEEPEST_NESTING);
    parse_document(&source.lex().into_vec(), &mut bounded, &mut ());
    let mut refusals = Vec::new();
    (events.iter())
        .filter(|event| event.kind() == EventKind::SimpleKey && event.encoding().is_none())
        .filter_map(|event| source.get(event))
        .for_each(|key| key.decode_key(&mut (), &mut refusals));
    let is_letter = |c: char| !c.is_ascii() && c.is_alphanumeric();
    let spans = refusals.iter().filter_map(ParseError::unexpected);
    (spans.map(|span| (span.start(), span.end())))
        .filter(|&(start, end)| {
            (text.get(start..end)).is_some_and(|key| key.starts_with(is_letter))
        })
        .collect()
}

/// The parser's `message` with the likely cure, which the line itself suggests.
fn explained(message: &str, place: &Place) -> String {
    let (before, after) = place.line();
    let has = |marks: &[char]| before.contains(marks) || after.contains(marks);
    let cure = if has(&['“', '”', '„', '‘', '’']) {
        "use straight quotes (\")"
    } else if has(&['\u{a0}', '\u{202f}', '\u{200b}']) {
        "this line has a no-break or zero-width space, so type its spaces again"
    } else if before.contains('\\') {
        "in a path, write `/` for `\\`"
    } else if before.contains('=') && !has(&['"', '\'']) {
        "write a number as 0.5 or 5e-1, and put an expression or a file name in quotes"
    } else {
        return message.into();
    };
    format!("{message}; {cure}")
}

fn node(value: Spanned<DeValue>, source: &Place) -> Result<Node, ProblemError> {
    let place = source.part(value.span());
    let number = |number: Option<f64>| {
        (number.map(Value::Number)).ok_or_else(|| place.error("this number is out of range"))
    };
    let value = match value.into_inner() {
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Boolean(flag) => Value::Flag(flag),
        DeValue::Float(float) => number(float.as_str().parse().ok())?,
        DeValue::Integer(integer) => {
            let whole = i128::from_str_radix(integer.as_str(), integer.radix());
            number(whole.ok().map(|whole| whole as f64))?
        }
        DeValue::Datetime(_) => {
            return Err(place.error("this reads as a date or a time; put an expression in quotes"));
        }
        DeValue::Array(items) => {
            let items = items.into_iter().map(|item| node(item, source));
            Value::List(items.collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => section(table, source)?,
    };
    Ok(Node { value, place })
}

/// The entries in the order of the file.
fn section(table: DeTable, source: &Place) -> Result<Value, ProblemError> {
    let mut pairs: Vec<_> = table.into_iter().collect();
    pairs.sort_by_key(|(name, _)| name.span().start);
    let entries = pairs.into_iter().map(|(name, value)| {
        Ok(Entry {
            place: source.part(name.span()),
            name: name.into_inner().into_owned(),
            node: node(value, source)?,
        })
    });
    entries.collect::<Result<_, _>>().map(Value::Section)
}
