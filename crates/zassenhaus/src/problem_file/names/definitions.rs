//! Defines the constants, the arrays, `epsilon` and `mass`, each after the names that it uses.

use std::collections::{BTreeMap, BTreeSet};
use std::ptr;

use zassenhaus_runtime::{Expr, Scope};

use crate::problem_file::data::Profile;
use crate::problem_file::grid;
use crate::problem_file::tree::keys::PARAMETERS;
use crate::problem_file::tree::{Entry, Node, ProblemError, Value};

const MOST_CONSTANTS: usize = 1000;

/// The entries of `[constants]`.
pub(super) fn constants(root: &Node) -> Result<&[Entry], ProblemError> {
    let constants = root.section("constants")?;
    if let Some(extra) = constants.get(MOST_CONSTANTS) {
        let message = format_args!("there are more than {MOST_CONSTANTS} constants, the limit");
        return Err(extra.place.error(message));
    }
    // A line added at the end of the file lands in its last section, and must not be ignored there.
    let is_misplaced = |constant: &&Entry| match &*constant.name {
        name @ ("potential" | "initial") => root.get(name).is_none(),
        name => PARAMETERS.contains(&name),
    };
    match constants.iter().find(is_misplaced) {
        Some(misplaced) => Err(misplaced.place.error(format_args!(
            "`{}` is part of the equation, not a constant; set it once, at the top of the file, \
             above the first [section]",
            misplaced.name
        ))),
        None => Ok(constants),
    }
}

/// A list of masses gives no name, since there is then no one `mass`.
pub(super) fn define(
    root: &Node,
    [constants, arrays]: [&[Entry]; 2],
    parameters: &[&str],
    scope: &mut Scope,
) -> Result<(), ProblemError> {
    let is_parameter = |entry: &&Entry| match entry.node.value {
        Value::List(_) => entry.name == "epsilon",
        _ => PARAMETERS.contains(&&*entry.name),
    };
    let mut entries = BTreeMap::new();
    let all = root
        .entries()?
        .iter()
        .filter(is_parameter)
        .chain(constants)
        .chain(arrays);
    for entry in all.clone() {
        if entries.insert(&*entry.name, entry).is_some() {
            return Err(entry
                .place
                .error(format_args!("`{}` is defined twice", entry.name)));
        }
    }
    let mut definer = Definer {
        root,
        entries,
        arrays,
        parameters,
        defined: BTreeSet::new(),
        waiting: Vec::new(),
        scope,
    };
    all.into_iter().try_for_each(|entry| definer.define(entry))
}

struct Definer<'a> {
    root: &'a Node,
    entries: BTreeMap<&'a str, &'a Entry>,
    arrays: &'a [Entry],
    parameters: &'a [&'a str],
    defined: BTreeSet<&'a str>,
    /// Each of these uses the next.
    waiting: Vec<&'a str>,
    scope: &'a mut Scope,
}

impl<'a> Definer<'a> {
    fn define(&mut self, entry: &'a Entry) -> Result<(), ProblemError> {
        let Entry { name, place, node } = entry;
        if self.defined.contains(name.as_str()) {
            return Ok(());
        }
        if let Some(first) = self.waiting.iter().position(|waiting| waiting == name) {
            let cycle = self.waiting[first..].join(" → ");
            return Err(place.error(format_args!(
                "`{name}` is defined in terms of itself: {cycle} → {name}"
            )));
        }
        self.waiting.push(name);
        let mut value = if self.arrays.iter().any(|array| ptr::eq(array, entry)) {
            (grid::axes(self.root)?.into_iter()).try_for_each(|axis| self.define_used_by(axis))?;
            Profile::function(node, name, &grid::read(self.root, self.scope)?)?
        } else {
            self.define_used_by(node)?;
            node.expression(self.scope)?
        };
        self.waiting.pop();
        // A constant such as `1/0` is reported where it is defined.
        let number = value.is_constant().then(|| value.value());
        let number = number.transpose().map_err(|error| node.locate(&error))?;
        if self.parameters.contains(&name.as_str()) {
            let reason =
                format_args!("there is no gradient by `{name}`, which is not a real number");
            let number = number.ok_or_else(|| node.error(reason))?;
            // One that is defined by other parameters goes on following them.
            value = match value.parameters().is_empty() {
                true => Expr::parameter(name, number),
                false => value + Expr::parameter(name, 0.0),
            };
        }
        self.defined.insert(name);
        (self.scope.define(name, value)).map_err(|error| place.error(error))
    }

    fn define_used_by(&mut self, node: &'a Node) -> Result<(), ProblemError> {
        let Value::Text(text) = &node.value else {
            return node
                .children()
                .try_for_each(|child| self.define_used_by(child));
        };
        for used in Scope::free_names(text).map_err(|error| node.locate(&error))? {
            if let Some(used) = self.entries.get(used) {
                self.define(used)?;
            }
        }
        Ok(())
    }
}
