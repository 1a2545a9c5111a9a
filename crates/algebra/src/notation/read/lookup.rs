//! The value of a name.

use super::arithmetic::{self, Checked};
use super::evaluator::{Evaluator, Scope};
use super::names::Definition;
use super::times::start_symbol;
use super::tree::is_scalar_name;
use super::{integrals, limits, token};
use crate::terms::atom::Atom;
use crate::terms::monomial::{Factor, Monomial};

impl Evaluator<'_, '_> {
    pub(super) fn name(&mut self, name: &str, scope: Scope) -> Checked {
        if let Some(argument) = self.names.argument(name) {
            return self.arithmetic.copy(argument);
        }
        match scope {
            Scope::Functions { h_is_function } => {
                let is_function = !is_scalar_name(name) || name == "h" && h_is_function;
                if is_function {
                    return Ok(self.function(Atom::Function(name.replace(' ', ""))));
                }
            }
            Scope::Kernel(times) => {
                if let Some(time) = time_number(name, times) {
                    return Ok(Monomial::of(Factor::new(time, 0)).into());
                }
            }
            Scope::Scheme if name == "V" => return Ok(self.function(Atom::Taylor(0))),
            Scope::Scheme => {}
        }
        if is_scalar_name(name) {
            return Ok(scalar(name).into());
        }
        let is_kernel = matches!(scope, Scope::Kernel(_));
        let value = match self.names.get(name) {
            Some(Definition::Value(value)) => value,
            Some(Definition::Kernel(value)) if is_kernel => return self.arithmetic.copy(value),
            Some(Definition::Kernel(_)) => {
                return Err(format!(
                    "`{name}` is a kernel; integrate it, as in Lambda[{name}]_{{1,1}}"
                ));
            }
            Some(Definition::List(entries)) => (self.names.row.and_then(|row| entries.get(row)))
                .ok_or_else(|| {
                    format!("`{name}` is a list; write {name}1 for its first entry, or sum({name})")
                })?,
            Some(Definition::Abbreviation(own)) => return Err(own.misplaced(name)),
            None => match self.names.entry(name) {
                Some(entry) => entry?,
                None => return self.built_in(name, scope),
            },
        };
        if is_kernel && !arithmetic::is_scalar(value) {
            return Err(format!("`{name}` is not a kernel or a number"));
        }
        self.arithmetic.copy(value)
    }

    /// The names that have a meaning unless the file gives them another.
    fn built_in(&mut self, name: &str, scope: Scope) -> Checked {
        match (scope, name) {
            (Scope::Kernel([]), _) => Err(self.names.unknown(name, &["zeta", "xi"])),
            (Scope::Kernel(times), _) => Err(self.names.unknown(name, times)),
            (_, "pi" | "π") => Ok(self.functions()?.pi()),
            (_, "t" | "t_0" | "t_n" | "t₀" | "tₙ") => Ok(self.function(start_symbol())),
            _ if integrals::is_moment(name) => integrals::moment(&mut self.atoms, name),
            _ => Err(self.names.unknown(
                name,
                &[
                    "eps", "V", "dx", "dt", "mu", "nu", "Lambda", "mirror", "sqrt",
                ],
            )),
        }
    }
}

fn scalar(name: &str) -> Monomial {
    Monomial {
        i: name == "i",
        h: (name == "h").into(),
        eps: (name != "i" && name != "h").into(),
        ..Monomial::default()
    }
}

/// The usual names are `ζ` and `ξ`, or `ζ1`, `ζ2`, … from the latest time.
fn time_number(name: &str, times: &[&str]) -> Option<usize> {
    if !times.is_empty() {
        return times.iter().position(|time| *time == name);
    }
    match (name, name.strip_prefix("zeta").or(name.strip_prefix('ζ'))) {
        ("xi" | "ξ", _) => Some(1),
        (_, Some("")) => Some(0),
        (_, number) => {
            let number = number?.trim_start_matches('_');
            token::bounded(number, limits::TIMES, "")
                .ok()?
                .checked_sub(1)
        }
    }
}
