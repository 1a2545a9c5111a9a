//! From a tree back to values, which no longer depend on any file.

use crate::problem_file::data::{DataFile, Samples, SizeLimit};
use crate::problem_file::tree::{Entry, Node, ProblemError, ProblemTree, ProblemValue, Value};

type Converted = Result<ProblemValue, ProblemError>;

/// The values of `tree`, with each table built and every other file's content in place of its name.
pub fn contents(tree: &ProblemTree) -> Converted {
    let mut limit = SizeLimit::default();
    let mut table = |entry: &Entry| match &entry.node.value {
        Value::Table(_) => plain(&entry.node),
        _ => Samples::function(&DataFile::load(&entry.node, &mut limit)?, &entry.name)
            .map(ProblemValue::Table),
    };
    let values = section(&tree.root, |Entry { name, node, .. }| match &**name {
        "potential" | "absorber" | "initial" => functions(node),
        "observables" => section(node, |entry| functions(&entry.node)),
        "arrays" => section(node, |entry| file(&entry.node)),
        "tables" => section(node, &mut table),
        _ => plain(node),
    });
    values.map_err(|error| error.with_note(tree.note))
}

/// Expressions or files, alone or in lists.
fn functions(node: &Node) -> Converted {
    match &node.value {
        Value::List(items) => list(items, functions),
        Value::Section(_) if node.get("file").is_none() => {
            section(node, |entry| match &*entry.name {
                "of" => functions(&entry.node),
                _ => plain(&entry.node),
            })
        }
        _ if DataFile::is_named_by(node) => file(node),
        _ => plain(node),
    }
}

fn file(node: &Node) -> Converted {
    let content = DataFile::load(node, &mut SizeLimit::default())?.to_value();
    match (&node.value, &content) {
        (Value::Section(_), _) => section(node, |entry| match &*entry.name {
            "file" => Ok(content.clone()),
            _ => plain(&entry.node),
        }),
        (_, ProblemValue::FileText(_)) => Ok(ProblemValue::Section(vec![("file".into(), content)])),
        _ => Ok(content),
    }
}

fn plain(node: &Node) -> Converted {
    Ok(match node.value.clone() {
        Value::Number(number) => ProblemValue::Number(number),
        Value::Text(text) => ProblemValue::Text(text),
        Value::Flag(flag) => ProblemValue::Flag(flag),
        Value::List(items) => list(&items, plain)?,
        Value::Section(_) => section(node, |entry| plain(&entry.node))?,
        Value::Array(array) => ProblemValue::Array(array.shape, array.values),
        Value::Expression(expression) => ProblemValue::Expression(expression),
        Value::Table(table) => ProblemValue::Table(table),
        Value::FileText(text) => ProblemValue::FileText(text),
    })
}

fn list(items: &[Node], convert: fn(&Node) -> Converted) -> Converted {
    let items = items.iter().map(convert).collect::<Result<_, _>>();
    items.map(ProblemValue::List)
}

fn section(node: &Node, mut convert: impl FnMut(&Entry) -> Converted) -> Converted {
    let pair = |entry: &Entry| Ok((entry.name.clone(), convert(entry)?));
    let pairs = node.entries()?.iter().map(pair).collect::<Result<_, _>>();
    pairs.map(ProblemValue::Section)
}
