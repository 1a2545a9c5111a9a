//! Replaces values of the file, before anything is evaluated.

use std::mem;

use zassenhaus_diagnostics::{did_you_mean, quotable};

use super::keys::{self, AXES, AXIS, DATA_FILE, SCHEDULES, SECTIONS};
use super::node::{Entry, Node, Value};
use super::place::{Place, ProblemError};
use super::text;

pub(crate) fn apply(root: &mut Node, name: &str, value: &str) -> Result<(), ProblemError> {
    let (name, value) = (name.trim(), value.trim());
    let whole = Place::assignment(format!("{name}={value}"));
    let name_place = whole.part(0..name.len());
    let node = text::value_or_text(whole.part(name.len() + 1..whole.text().len()));
    let keys = full_keys(root, name).map_err(|message| name_place.error(message))?;
    (keys.iter()).try_for_each(|key| replace(root, key, node.clone(), &name_place))
}

fn replace(
    root: &mut Node,
    key: &str,
    mut node: Node,
    name_place: &Place,
) -> Result<(), ProblemError> {
    let mut path: Vec<&str> = match key.split_once('.') {
        Some(("observables", name)) => vec!["observables", name],
        _ => key.split('.').collect(),
    };
    match (&path[..], &node.value) {
        // Another file keeps the table's options.
        (["tables" | "arrays", _], Value::Text(_)) => path.push("file"),
        (["output", "times"], Value::Number(_) | Value::Text(_)) => node = split_at_commas(node),
        (["mass"] | ["spectra", "of"] | ["absorber", "x" | "y" | "z"], Value::Text(_)) => {
            let list = split_at_commas(node.clone());
            if list.children().count() > 1 {
                node = list;
            }
        }
        _ => {}
    }
    // These take the place of an expression or a file.
    if let ["initial", "eigenstate"] | ["absorber", "width" | "x" | "y" | "z"] = path[..] {
        let kept = if path[0] == "absorber" {
            keys::LAYERS
        } else {
            &[]
        };
        as_section(root, false)?.retain_mut(|entry| match &mut entry.node.value {
            _ if entry.name != path[0] => true,
            Value::Section(entries) => {
                entries.retain(|own| kept.contains(&&*own.name));
                true
            }
            _ => false,
        });
    }
    let mut slot = root;
    for (depth, &step) in path.iter().enumerate() {
        let entries = as_section(
            slot,
            DATA_FILE.contains(&step) && !["constants", "observables"].contains(&path[0]),
        )?;
        if depth == 1 && path[0] == "output" && SCHEDULES.contains(&step) {
            entries.retain(|entry| !SCHEDULES.contains(&&*entry.name));
        }
        if depth == 1 && path[0] == "flux" && AXES.contains(&step) {
            entries.retain(|entry| !AXES.contains(&&*entry.name));
        }
        let found = entries.iter().position(|entry| entry.name == step);
        let index = found.unwrap_or_else(|| {
            entries.push(entry(step, Value::Section(Vec::new()), name_place));
            entries.len() - 1
        });
        slot = &mut entries[index].node;
    }
    *slot = node;
    Ok(())
}

/// The dotted keys that `name` stands for. The file's own names come before short forms.
pub(super) fn full_keys(root: &Node, name: &str) -> Result<Vec<String>, String> {
    let names_in = |section| {
        (root.section(section).unwrap_or_default().iter()).map(|entry| entry.name.as_str())
    };
    let keys_of = |section| names_in(section).map(move |name| format!("{section}.{name}"));
    let within = |section: &str, keys: &[&str]| {
        Vec::from_iter(keys.iter().map(|key| format!("{section}.{key}")))
    };
    let files = || keys_of("tables").chain(keys_of("arrays"));

    let mut with_short_form =
        Vec::from(["epsilon", "mass", "potential", "initial"].map(String::from));
    with_short_form.extend(keys_of("constants").chain(files()));
    with_short_form.extend(["units", "absorber", "initial.eigenstate"].map(String::from));
    with_short_form.extend(
        SECTIONS
            .iter()
            .flat_map(|(section, keys)| within(section, keys)),
    );
    let with_options = files().chain(["initial", "potential"].map(String::from));
    let mut others: Vec<_> = with_options
        .flat_map(|file| within(&file, DATA_FILE))
        .collect();
    others.extend(keys_of("observables"));
    others.extend([within("absorber", &AXES), within("flux", keys::FLUX)].concat());

    let mut spellings: Vec<(String, Vec<String>)> = Vec::new();
    for key in &with_short_form {
        let short = key.rsplit('.').next().unwrap_or(key);
        // So that one `points` refines the whole grid.
        let every_axis = names_in("grid").map(|axis| format!("grid.{axis}.{short}"));
        let is_of_axis = key.starts_with("grid.") && names_in("grid").count() > 1;
        spellings.push((
            short.into(),
            if is_of_axis {
                every_axis.collect()
            } else {
                vec![key.clone()]
            },
        ));
    }
    for axis in AXES {
        others.push(format!("grid.{axis}"));
        for key in within(axis, AXIS) {
            others.push(format!("grid.{key}"));
            spellings.push((key.clone(), vec![format!("grid.{key}")]));
        }
    }
    spellings
        .extend((with_short_form.into_iter().chain(others)).map(|key| (key.clone(), vec![key])));

    if let Some((_, keys)) = spellings.iter().find(|(spelling, _)| spelling == name) {
        return Ok(keys.clone());
    }
    if name.starts_with("observables.") {
        return Ok(vec![name.into()]);
    }
    let advice = keys::meant_by(name).map(keys::called);
    let advice =
        advice.or_else(|| did_you_mean(name, spellings.iter().map(|(spelling, _)| &**spelling)));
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
