//! Replaces values of the file, before anything is evaluated.

use std::mem;

use zassenhaus_diagnostics::{did_you_mean, quotable};

use super::keys::{self, DATA_FILE, SCHEDULES, SECTIONS};
use super::node::{Entry, Node, Value};
use super::place::{Place, ProblemError};
use super::text;

pub(crate) fn apply(root: &mut Node, name: &str, value: &str) -> Result<(), ProblemError> {
    let (name, value) = (name.trim(), value.trim());
    let whole = Place::assignment(format!("{name}={value}"));
    let name_place = whole.part(0..name.len());
    let mut node = text::value_or_text(whole.part(name.len() + 1..whole.text().len()));

    let key = full_key(root, name).map_err(|message| name_place.error(message))?;
    let mut path: Vec<&str> = key.split('.').collect();
    match (&path[..], &node.value) {
        // Another file keeps the table's options.
        (["tables", _], Value::Text(_)) => path.push("file"),
        (["output", "times"], Value::Number(_) | Value::Text(_)) => node = split_at_commas(node),
        _ => {}
    }
    let mut slot = root;
    for (depth, &step) in path.iter().enumerate() {
        let entries = as_section(slot, DATA_FILE.contains(&step) && path[0] != "constants")?;
        if depth == 1 && path[0] == "output" && SCHEDULES.contains(&step) {
            entries.retain(|entry| !SCHEDULES.contains(&&*entry.name));
        }
        let found = entries.iter().position(|entry| entry.name == step);
        let index = found.unwrap_or_else(|| {
            entries.push(entry(step, Value::Section(Vec::new()), &name_place));
            entries.len() - 1
        });
        slot = &mut entries[index].node;
    }
    *slot = node;
    Ok(())
}

/// The dotted key that `name` stands for. The file's own names come before short forms.
fn full_key(root: &Node, name: &str) -> Result<String, String> {
    let names_in = |section| {
        let entries = root.get(section).and_then(|node| node.entries().ok());
        (entries.unwrap_or_default().iter()).map(|entry| entry.name.as_str())
    };
    let own = ["constants", "tables"]
        .into_iter()
        .flat_map(|section| names_in(section).map(move |name| format!("{section}.{name}")));
    let fixed = (SECTIONS.iter())
        .flat_map(|(section, keys)| keys.iter().map(move |key| format!("{section}.{key}")));
    let with_short_form: Vec<String> = ["epsilon", "mass", "potential", "initial"]
        .map(String::from)
        .into_iter()
        .chain(own)
        .chain(fixed)
        .collect();
    let options: Vec<String> = names_in("tables")
        .map(|table| format!("tables.{table}"))
        .chain(["initial".into()])
        .flat_map(|file| DATA_FILE.iter().map(move |key| format!("{file}.{key}")))
        .collect();

    let short_forms =
        (with_short_form.iter()).map(|key| (key.rsplit('.').next().unwrap_or(key), key));
    let full_forms = (with_short_form.iter().chain(&options)).map(|key| (key.as_str(), key));
    let spellings = short_forms.chain(full_forms);
    if let Some((_, key)) = spellings.clone().find(|(spelling, _)| *spelling == name) {
        return Ok(key.clone());
    }
    let advice = keys::meant_by(name).map(keys::called);
    let advice = advice.or_else(|| did_you_mean(name, spellings.map(|(spelling, _)| spelling)));
    let advice = advice.unwrap_or_else(|| {
        "name a constant of the file, or a key such as `epsilon` or `time.end`".into()
    });
    Err(format!("unknown name `{}`; {advice}", quotable(name)))
}

/// The entries of `node`. To take an option, a bare file name becomes `{ file = … }`.
fn as_section(node: &mut Node, may_be_file: bool) -> Result<&mut Vec<Entry>, ProblemError> {
    if may_be_file && matches!(node.value, Value::Text(_)) {
        let file = mem::replace(&mut node.value, Value::Flag(false));
        node.value = Value::Section(vec![entry("file", file, &node.place)]);
    }
    match &mut node.value {
        Value::Section(entries) => Ok(entries),
        _ => Err(node.place.error("expected a section of names and values")),
    }
}

fn entry(name: &str, value: Value, place: &Place) -> Entry {
    Entry {
        name: name.into(),
        place: place.clone(),
        node: Node {
            value,
            place: place.clone(),
        },
    }
}

/// Reads `1, min(a, 2)` as a list of two.
fn split_at_commas(Node { place, .. }: Node) -> Node {
    let (mut depth, mut start) = (0, 0);
    let is_separator = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    let item = |written: &str| {
        let item = text::value_or_text(place.part(start..start + written.len()));
        start += written.len() + 1;
        item
    };
    let items = place.text().split(is_separator).map(item).collect();
    Node {
        value: Value::List(items),
        place,
    }
}
