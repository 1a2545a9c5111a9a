//! Defines the constants, `epsilon` and `mass`, each after the names that it uses.

use std::collections::{BTreeMap, BTreeSet};

use zassenhaus_runtime::{Expr, Scope};

use crate::problem_file::tree::keys::PARAMETERS;
use crate::problem_file::tree::{Entry, Node, ProblemError, Value};

const MOST_CONSTANTS: usize = 1000;
const DEFAULTS: [(&str, f64); 2] = [("epsilon", 1.0), ("mass", 0.5)];

/// Drops a constant that only repeats `epsilon` or `mass`, so that an override changes both.
pub(crate) fn drop_repeated_parameters(root: &mut Node) {
    let number = |node: &Node| match node.value {
        Value::Number(number) => Some(number),
        _ => None,
    };
    let parameters = PARAMETERS.map(|name| (name, root.get(name).and_then(number)));
    if let Value::Section(top) = &mut root.value
        && let Some(constants) = top.iter_mut().find(|entry| entry.name == "constants")
        && let Value::Section(constants) = &mut constants.node.value
    {
        constants.retain(|constant| {
            let value = number(&constant.node);
            value.is_none() || !parameters.contains(&(&constant.name, value))
        });
    }
}

/// The entries of `[constants]`.
pub(crate) fn listed(root: &Node) -> Result<&[Entry], ProblemError> {
    let constants = root.get("constants").map_or(Ok(&[][..]), Node::entries)?;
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

/// Adds every name to `scope`, and returns the values of `epsilon` and `mass`.
pub(crate) fn define(
    root: &Node,
    constants: &[Entry],
    scope: &mut Scope,
) -> Result<[f64; 2], ProblemError> {
    for (name, default) in DEFAULTS {
        if root.get(name).is_none() {
            (scope.define(name, default.into())).map_err(|error| root.error(error))?;
        }
    }
    let parameters = (root.entries()?.iter()).filter(|entry| PARAMETERS.contains(&&*entry.name));
    let entries = parameters.chain(constants);
    let mut definer = Definer {
        entries: entries.clone().map(|entry| (&*entry.name, entry)).collect(),
        defined: BTreeSet::new(),
        waiting: Vec::new(),
        scope,
    };
    entries
        .into_iter()
        .try_for_each(|entry| definer.define(entry))?;

    let [epsilon, mass] = DEFAULTS.map(|(name, default)| {
        let Some(node) = root.get(name) else {
            return Ok(default);
        };
        match node.real(scope)? {
            value if value > 0.0 => Ok(value),
            value => Err(node.error(format_args!("`{name}` is {value:?}, but must be positive"))),
        }
    });
    Ok([epsilon?, mass?])
}

struct Definer<'a> {
    entries: BTreeMap<&'a str, &'a Entry>,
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
        if let Value::Text(text) = &node.value {
            self.waiting.push(name);
            for used in Scope::free_names(text).map_err(|error| node.locate(&error))? {
                if let Some(used) = self.entries.get(used) {
                    self.define(used)?;
                }
            }
            self.waiting.pop();
        }
        let value = node.expression(self.scope)?;
        check_finite(&value, node)?;
        self.defined.insert(name);
        (self.scope.define(name, value)).map_err(|error| place.error(error))
    }
}

/// Reports a constant such as `1/0` where it is defined. One with `x`, `t` or `i` in it has no
/// value for the same reason as those have none, and is no mistake.
fn check_finite(constant: &Expr, node: &Node) -> Result<(), ProblemError> {
    let symbolic = [Expr::x(), Expr::t(), Expr::i()].map(|symbol| symbol.value());
    match constant.value() {
        Err(error) if !symbolic.contains(&Err(error.clone())) => Err(node.locate(&error)),
        _ => Ok(()),
    }
}
