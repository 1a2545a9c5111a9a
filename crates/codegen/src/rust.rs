//! Emission: a lowered program goes in, and Rust source that rustfmt leaves alone comes out.

use std::fmt;

use askama::Template;

use crate::ir::{Call, Named, Probe, Program, Real, Term};

/// Names in the template that a stepper's type must not take.
const RESERVED: [&str; 7] = [
    "Formulas", "Probe", "Reading", "Self", "Step", "Stepper", "Term",
];

#[derive(Template)]
#[template(path = "stepper.rs.jinja", escape = "none")]
pub(crate) struct Source<'a> {
    program: &'a Program,
    type_name: String,
    /// The lines of the opening comment.
    header: Vec<String>,
    /// The lines of the type's documentation.
    summary: Vec<String>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(program: &'a Program, header: &str, summary: &str) -> Self {
        Self {
            program,
            type_name: type_name(program),
            header: comment_lines(header),
            summary: comment_lines(summary),
        }
    }

    pub(crate) fn type_name(&self) -> &str {
        &self.type_name
    }

    fn name_literal(&self) -> String {
        format!("\"{}\"", self.program.name.escape_default())
    }

    fn call(&self, call: &Call) -> String {
        match call {
            Call::Kinetic(fraction) => format!("kinetic({fraction})"),
            Call::Potential(fields) => {
                format!("potential(&[{}])", names(&self.program.fields, fields))
            }
            Call::Lanczos(index) => format!("lanczos({})", self.program.operators[*index].name),
        }
    }

    fn term(&self, (coefficient, h, eps, readings): &Term) -> String {
        let readings = names(&self.program.readings, readings);
        format!("({coefficient}, {h}, {eps}, &[{readings}])")
    }

    fn operator(&self, parts: &[(usize, usize)]) -> String {
        let part =
            |(k, field): &(usize, usize)| format!("({k}, {})", self.program.fields[*field].name);
        parts.iter().map(part).collect::<Vec<_>>().join(", ")
    }
}

/// The constants that index each table that is not empty.
fn index_names(program: &Program) -> Vec<Vec<&str>> {
    fn of<T>(table: &[Named<T>]) -> Vec<&str> {
        table.iter().map(|entry| entry.name.as_str()).collect()
    }
    let mut tables = vec![
        of(&program.operators),
        of(&program.fields),
        of(&program.readings),
        of(&program.probes),
    ];
    tables.retain(|names| !names.is_empty());
    tables
}

fn names<T>(table: &[Named<T>], indices: &[usize]) -> String {
    let names: Vec<&str> = indices.iter().map(|&i| table[i].name.as_str()).collect();
    names.join(", ")
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimal = format!("{:?}", self.value);
        match self.fraction {
            // Dividing two exact floats rounds once, so the quotient is `value`.
            Some((numerator, denominator)) if decimal.len() > 12 && denominator > 1 => {
                write!(f, "{numerator}.0 / {denominator}.0")
            }
            _ => f.write_str(&decimal),
        }
    }
}

/// The scheme's name in camel case, made into an identifier that nothing else in the file uses.
fn type_name(program: &Program) -> String {
    let words = program.name.split(|c: char| !c.is_ascii_alphanumeric());
    let mut name = String::new();
    for word in words.filter(|word| !word.is_empty()) {
        let digits = word.starts_with(|c: char| c.is_ascii_digit());
        if digits && name.ends_with(|c: char| c.is_ascii_digit()) {
            name.push('x');
        }
        name += &word[..1].to_ascii_uppercase();
        name += &word[1..].to_ascii_lowercase();
    }
    name.truncate(40);

    let taken =
        RESERVED.contains(&name.as_str()) || index_names(program).concat().contains(&&*name);
    if taken || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name.insert_str(0, "Scheme");
    }
    name
}

/// Splits text into lines that cannot end a comment or change the direction of the source.
fn comment_lines(text: &str) -> Vec<String> {
    let line = |line: &str| {
        let safe = line.trim_end().chars().map(|c| match c {
            '\'' | '"' | '\\' => c.to_string(),
            _ => c.escape_debug().to_string(),
        });
        let safe: String = safe.collect();
        if safe.is_empty() {
            safe
        } else {
            format!(" {safe}")
        }
    };
    text.lines().map(line).collect()
}
