//! From TOML to nodes that remember their places.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::error::{Place, ProblemError};
use super::node::{Entry, Node, Value};

/// The whole file, as a section.
pub(super) fn document(file: &Place) -> Result<Node, ProblemError> {
    let (table, errors) = DeTable::parse_recoverable(file.text());
    let faults = errors.iter().filter_map(|error| {
        let place = (error.span()).map_or_else(|| file.clone(), |span| file.part(span));
        (!is_foreign_letter(error.message(), &place)).then_some((error, place))
    });
    if let Some((error, place)) = faults.min_by_key(|(error, _)| error.span().map(|s| s.start)) {
        let advice = advice(error.message(), &place);
        let message = match error.message() {
            message if message.starts_with("string values must") => "this is not a TOML value",
            message => message,
        };
        return Err(place.error(format_args!("{message}{advice}")));
    }
    Ok(Node {
        value: section(table.into_inner(), file)?,
        place: file.clone(),
    })
}

/// A TOML value if this is one, or else the bare text.
pub(super) fn value_or_text(place: Place) -> Node {
    let parsed = DeValue::parse(place.text()).ok();
    (parsed.and_then(|value| node(value, &place).ok())).unwrap_or_else(|| Node {
        value: Value::Text(place.text().into()),
        place: place.clone(),
    })
}

/// TOML wants quotes round a key such as `ω`, but reads it correctly without them.
fn is_foreign_letter(message: &str, place: &Place) -> bool {
    message.starts_with("invalid unquoted key")
        && place
            .text()
            .starts_with(|c: char| !c.is_ascii() && c.is_alphanumeric())
}

/// The likely cure for a syntax error, which TOML's own message does not know.
fn advice(message: &str, place: &Place) -> &'static str {
    let (before, after) = place.line();
    let has = |marks: &[char]| before.contains(marks) || after.contains(marks);
    if has(&['“', '”', '„', '‘', '’']) {
        "; use straight quotes (\")"
    } else if has(&['\u{a0}', '\u{202f}', '\u{200b}']) {
        "; this line has a no-break or zero-width space, so type its spaces again"
    } else if message.contains("escape") {
        "; in a path, write `/` for `\\`"
    } else if before.contains('=') && !has(&['"', '\'']) {
        "; write a number as 0.5 or 5e-1, and put an expression or a file name in quotes"
    } else {
        ""
    }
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
