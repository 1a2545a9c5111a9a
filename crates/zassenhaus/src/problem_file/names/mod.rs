//! The names that a problem's expressions may use.

mod definitions;
mod synonyms;
mod tables;
mod units;

use zassenhaus_diagnostics::{did_you_mean, quotable};
use zassenhaus_runtime::{Expr, Scope};

use super::grid;
use super::tree::keys::AXES;
use super::tree::{Entry, Node, ProblemError, Value};
pub(super) use synonyms::Remarks;

pub(super) struct Names {
    pub(super) scope: Scope,
    pub(super) epsilon: f64,
    /// One for each axis.
    pub(super) masses: Vec<f64>,
    pub(super) has_atomic_units: bool,
    pub(super) remarks: Remarks,
}

/// The constants and tables among `parameters` stay in the formulas, for a gradient.
pub(super) fn define(root: &Node, parameters: &[&str]) -> Result<Names, ProblemError> {
    let mut scope = Scope::new();
    let constants = definitions::constants(root)?;
    let (tables, arrays) = (root.section("tables")?, root.section("arrays")?);
    let own = |name: &str| {
        [constants, tables, arrays]
            .into_iter()
            .flatten()
            .find(|entry| entry.name == name)
    };

    let candidates = || constants.iter().chain(tables).map(|entry| &*entry.name);
    if let Some(name) = (parameters.iter()).find(|&&name| candidates().all(|own| own != name)) {
        let hint =
            did_you_mean(name, candidates()).map_or_else(String::new, |hint| format!("; {hint}"));
        return Err(ProblemError::new(format_args!(
            "there is no gradient by `{}`, which is not one of the problem's constants or tables{hint}",
            quotable(name)
        )));
    }

    let dimensions = grid::axes(root)?.len();
    for (name, axis) in AXES
        .into_iter()
        .zip([Expr::x(), Expr::y(), Expr::z()])
        .take(dimensions)
        .skip(1)
    {
        if let Some(Entry { place, .. }) = own(name) {
            return Err(place.error(format_args!(
                "`{name}` is an axis of the grid, and cannot be redefined"
            )));
        }
        scope
            .define(name, axis)
            .map_err(|error| root.error(error))?;
    }
    let units = root.get("units").map(|word| word.choice(&[("atomic", ())]));
    let has_atomic_units = units.transpose()?.is_some();
    if has_atomic_units {
        units::define(&mut scope, |name| own(name).is_some()).map_err(|error| root.error(error))?;
    }
    let defaults = [
        ("epsilon", 1.0),
        ("mass", if has_atomic_units { 1.0 } else { 0.5 }),
    ];
    for (name, default) in defaults
        .into_iter()
        .filter(|(name, _)| root.get(name).is_none())
    {
        (scope.define(name, default.into())).map_err(|error| root.error(error))?;
    }
    tables::define(tables, parameters, &mut scope)?;
    definitions::define(root, [constants, arrays], parameters, &mut scope)?;

    let [epsilon, mass] = defaults.map(|(name, default)| (name, root.get(name), default));
    let positive = |(name, node, default): (&str, Option<&Node>, f64)| match node {
        None => Ok(default),
        Some(node) => match node.real(&scope)? {
            value if value > 0.0 => Ok(value),
            value => Err(node.error(format_args!("`{name}` is {value:?}, but must be positive"))),
        },
    };
    let epsilon = positive(epsilon)?;
    let masses = match mass.1 {
        Some(
            node @ Node {
                value: Value::List(items),
                ..
            },
        ) if items.len() != dimensions => Err(node.error(format_args!(
            "this list has length {}, but needs {dimensions}: one mass for each axis",
            items.len()
        ))),
        Some(Node {
            value: Value::List(items),
            ..
        }) => items
            .iter()
            .map(|item| positive(("mass", Some(item), 0.0)))
            .collect(),
        _ => positive(mass).map(|mass| vec![mass; dimensions]),
    }?;
    Ok(Names {
        remarks: synonyms::check(root, &scope),
        scope,
        epsilon,
        masses,
        has_atomic_units,
    })
}
