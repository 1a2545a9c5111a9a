//! The values of a problem file, each with its place, and how they are read as what a key needs.

use std::fmt::Display;

use zassenhaus_diagnostics::quotable;
use zassenhaus_files::npy::Array;
use zassenhaus_runtime::{Expr, ExprError, Scope, Table};

use super::keys::{self, alternatives};
use super::place::{Place, ProblemError};

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) value: Value,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Node>),
    Section(Vec<Entry>),
    Array(Array),
    Expression(Expr),
    Table(Table),
    FileText(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) name: String,
    /// The place of the name.
    pub(crate) place: Place,
    pub(crate) node: Node,
}

impl Node {
    pub(crate) fn error(&self, message: impl Display) -> ProblemError {
        self.place.error(message)
    }

    /// Says what was wanted here, and what was found.
    pub(crate) fn expected(&self, wanted: &str) -> ProblemError {
        let found = match self.value {
            Value::Number(_) => "a number",
            Value::Text(_) => "text",
            Value::Flag(_) => "true or false",
            Value::List(_) => "a list",
            Value::Section(_) => "a section",
            Value::Array(_) => "an array",
            Value::Expression(_) => "an expression",
            Value::Table(_) => "a table",
            Value::FileText(_) => "the content of a file",
        };
        self.error(format_args!("expected {wanted}, but found {found}"))
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Node> {
        let entry = self.entries().ok()?.iter().find(|entry| entry.name == name);
        entry.map(|entry| &entry.node)
    }

    /// The entries of a section that may be absent.
    pub(crate) fn section(&self, name: &str) -> Result<&[Entry], ProblemError> {
        self.get(name).map_or(Ok(&[]), Node::entries)
    }

    /// The values within a list or a section.
    pub(crate) fn children(&self) -> impl Iterator<Item = &Node> {
        let (items, entries) = match &self.value {
            Value::List(items) => (&items[..], &[][..]),
            Value::Section(entries) => (&[][..], &entries[..]),
            _ => Default::default(),
        };
        items.iter().chain(entries.iter().map(|entry| &entry.node))
    }

    /// The value of a key that must be there. `example` shows how to write it.
    pub(crate) fn require(&self, name: &str, example: &str) -> Result<&Node, ProblemError> {
        self.get(name).ok_or_else(|| {
            self.error(format_args!(
                "`{name}` is missing; add it, as in `{example}`"
            ))
        })
    }

    pub(crate) fn entries(&self) -> Result<&[Entry], ProblemError> {
        match &self.value {
            Value::Section(entries) => Ok(entries),
            _ => Err(self.expected("a section of names and values")),
        }
    }

    /// This section, if it has no key but the `known` ones.
    pub(crate) fn with_keys(&self, known: &[&str]) -> Result<&Self, ProblemError> {
        let Value::Section(entries) = &self.value else {
            return Err(self.expected(&format!("{{ {} = … }}", known.join(" = …, "))));
        };
        match entries.iter().find(|entry| !known.contains(&&*entry.name)) {
            Some(entry) => Err(entry.place.error(keys::unknown(&entry.name, known))),
            None => Ok(self),
        }
    }

    pub(crate) fn text(&self, wanted: &str) -> Result<&str, ProblemError> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected(wanted)),
        }
    }

    pub(crate) fn flag(&self) -> Result<bool, ProblemError> {
        match self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.expected("true or false, without quotes")),
        }
    }

    pub(crate) fn list(&self, wanted: &str) -> Result<&[Node], ProblemError> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err(self.expected(wanted)),
        }
    }

    /// The meaning of one of a few words.
    pub(crate) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, ProblemError> {
        let words = alternatives(choices.iter().map(|choice| choice.0));
        let word = self.text(&words)?;
        let chosen = choices.iter().find(|choice| choice.0 == word);
        chosen.map(|choice| choice.1).ok_or_else(|| {
            let word = quotable(word);
            self.error(format_args!("expected {words}, but found `{word}`"))
        })
    }

    pub(crate) fn expression(&self, scope: &Scope) -> Result<Expr, ProblemError> {
        match &self.value {
            Value::Number(number) if number.is_finite() => Ok((*number).into()),
            Value::Number(_) => Err(self.error("this number is not finite")),
            Value::Expression(expression) => Ok(expression.clone()),
            Value::Text(text) => scope.parse(text).map_err(|error| self.locate(&error)),
            _ => Err(self.expected("a number, or an expression in quotes")),
        }
    }

    pub(crate) fn real(&self, scope: &Scope) -> Result<f64, ProblemError> {
        let expression = self.expression(scope)?;
        if let Some(name) = expression.parameters().first() {
            return Err(self.error(format_args!(
                "this depends on `{name}`, but a gradient can follow only the potential, the \
                 absorber's formula and the initial state"
            )));
        }
        expression.value().map_err(|error| self.locate(&error))
    }

    /// A whole number from `least` to `most`, give or take the round-off of computing it.
    pub(crate) fn count(
        &self,
        scope: &Scope,
        [least, most]: [usize; 2],
    ) -> Result<usize, ProblemError> {
        let value = self.real(scope)?;
        let whole = value.round();
        if (value - whole).abs() <= 1e-12 * whole && (least as f64..=most as f64).contains(&whole) {
            return Ok(whole as usize);
        }
        Err(self.error(format_args!(
            "this is {value:?}, but must be a whole number from {least} to {most}"
        )))
    }

    /// Points at the part of this expression that `error` is about.
    pub(crate) fn locate(&self, error: &ExprError) -> ProblemError {
        match (error.span(), &self.value) {
            (Some(span), Value::Text(text)) => {
                let offset = |at| written_offset(self.place.text(), text, at);
                let place = self.place.part(offset(span.start)..offset(span.end));
                let is_unit = text
                    .get(span)
                    .is_some_and(|name| keys::COMMON_UNITS.contains(&name));
                (place.error(error))
                    .with_note(is_unit.then_some("`units = \"atomic\"` defines such units"))
            }
            _ => self.error(error),
        }
    }
}

/// Where byte `at` of `text` stands in the string as `written`, with its quotes and escapes.
fn written_offset(written: &str, text: &str, at: usize) -> usize {
    if written == text {
        return at;
    }
    let has_escapes = written.starts_with('"');
    let mut rest = match (written.strip_prefix("\"\"\"")).or(written.strip_prefix("'''")) {
        Some(lines) => lines.strip_prefix('\n').unwrap_or(lines),
        None => written.get(1..).unwrap_or_default(),
    };
    let mut characters = text.get(..at).unwrap_or(text).chars();
    loop {
        let length = match rest.as_bytes() {
            [b'\\', b' ' | b'\t' | b'\n', ..] if has_escapes => {
                rest = rest[1..].trim_start_matches([' ', '\t', '\n']);
                continue;
            }
            [b'\\', b'U', ..] if has_escapes => Some(10),
            [b'\\', b'u', ..] if has_escapes => Some(6),
            [b'\\', b'x', ..] if has_escapes => Some(4),
            [b'\\', ..] if has_escapes => Some(2),
            _ => None,
        };
        let next = characters.next();
        match next.and_then(|c| rest.get(length.unwrap_or(c.len_utf8())..)) {
            Some(after) => rest = after,
            None => return written.len() - rest.len(),
        }
    }
}
