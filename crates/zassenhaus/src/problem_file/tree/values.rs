//! From a program's values to nodes, whose places are their keys.

use num_complex::Complex64;
use zassenhaus_files::npy::{Array, tuple};
use zassenhaus_runtime::{Expr, Table};

use super::node::{Entry, Node, Value};
use super::place::{Place, ProblemError};

/// A value of a problem, as a program gives it to
/// [`ProblemTree::from_values`](crate::ProblemTree::from_values).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ProblemValue {
    /// A number.
    Number(f64),
    /// An expression, a word or a file name.
    Text(String),
    /// True or false.
    Flag(bool),
    /// A list.
    List(Vec<Self>),
    /// Keys with their values, in order.
    Section(Vec<(String, Self)>),
    /// A shape and its numbers in C order, wherever a `.npy` file may be named.
    Array(Vec<usize>, Vec<Complex64>),
    /// An expression that is already built.
    Expression(Expr),
    /// A function in `tables` that is already built.
    Table(Table),
    /// The content of a text file, as the `file` of `{ file = … }`.
    FileText(String),
}

/// The node for the value at this dotted `key`.
pub(crate) fn node(key: &str, value: ProblemValue) -> Result<Node, ProblemError> {
    let text = match &value {
        ProblemValue::Text(text) => text.clone(),
        _ => String::new(),
    };
    let place = Place::key(key, text);
    let value = match value {
        ProblemValue::Number(number) => Value::Number(number),
        ProblemValue::Text(text) => Value::Text(text),
        ProblemValue::Flag(flag) => Value::Flag(flag),
        ProblemValue::Expression(expression) => Value::Expression(expression),
        ProblemValue::Table(table) => Value::Table(table),
        ProblemValue::FileText(text) => Value::FileText(text),
        ProblemValue::Array(shape, values) => {
            let size = shape
                .iter()
                .try_fold(1, |size: usize, &n| size.checked_mul(n));
            if size != Some(values.len()) {
                let (length, shape) = (values.len(), tuple(&shape));
                return Err(place.error(format_args!("{length} values cannot have shape {shape}")));
            }
            Value::Array(Array { shape, values })
        }
        ProblemValue::List(items) => {
            let item = |(index, item)| node(&format!("{key}[{index}]"), item);
            Value::List(
                items
                    .into_iter()
                    .enumerate()
                    .map(item)
                    .collect::<Result<_, _>>()?,
            )
        }
        ProblemValue::Section(pairs) => Value::Section(section(key, pairs)?),
    };
    Ok(Node { value, place })
}

fn section(key: &str, pairs: Vec<(String, ProblemValue)>) -> Result<Vec<Entry>, ProblemError> {
    let mut entries: Vec<Entry> = Vec::new();
    for (name, value) in pairs {
        let dot = if key.is_empty() { "" } else { "." };
        let node = node(&format!("{key}{dot}{name}"), value)?;
        if entries.iter().any(|entry| entry.name == name) {
            return Err(node.error("this key is given twice"));
        }
        let place = node.place.clone();
        entries.push(Entry { name, place, node });
    }
    Ok(entries)
}
