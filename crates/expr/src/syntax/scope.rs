//! What the names in an expression mean.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use zassenhaus_diagnostics::{nearest, quotable, slips};

use super::built_in::{CONSTANTS, Callee, FUNCTIONS, LATER_FUNCTIONS, VARIABLES, built_in, names};
use super::hints;
use super::token::{Kind, is_name, tokenise};
use crate::error::ExprError;
use crate::formula::{Expr, NamedTable};
use crate::table::Table;

/// The constants and tables that the text of an expression may use.
///
/// ```
/// # use zassenhaus_expr::Scope;
///
/// let mut scope = Scope::new();
/// scope.define("ω", scope.parse("2*π")?)?;
/// let potential = scope.parse("x²/2 + x * sin(ω*t) * window(t, 0, 3)")?;
///
/// let error = scope.parse("1 + 2x").unwrap_err();
/// assert!(error.to_string().contains("`2*x`"));
/// assert_eq!(error.span(), Some(5..6));
/// # Ok::<(), zassenhaus_expr::ExprError>(())
/// ```
///
/// # The language
///
/// | | |
/// | --- | --- |
/// | Variables | `x`, `t`, and the imaginary unit `i`. Define `y` as [`Expr::y`] to add an axis |
/// | Constants | `pi` or `π`, and `e` |
/// | Numbers | `2`, `.5`, `5.`, `1e-2`, `1.0D-3` |
/// | Operators | `+`, `-` or `−`, `*` or `×` or `·`, `/`, `^` or `**` or a superscript |
/// | Functions | `sin cos tan asin acos atan sinh cosh tanh sech asinh exp log ln log10 sqrt abs sign erf erfc sinc pow min max step heaviside window floor ceil round mod atan2 hypot re im conj` |
///
/// Powers bind tightest, and from the right: `-x^2` is `-(x^2)`, and `2^3^2` is 512. `log` is the
/// natural logarithm, `sinc(u)` is `sin(u)/u`, `step(0)` is 1, and `window(t, a, b)` is 1 for
/// `a ≤ t < b`.
///
/// A text may be 1 MiB long and nested 100 deep, with 200,000 operations once its names are
/// written out.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    definitions: BTreeMap<String, Definition>,
}

#[derive(Clone, Debug)]
enum Definition {
    Value(Expr),
    Table(Table),
    Function(fn(&Expr) -> Expr),
}

impl Scope {
    /// A scope with the built-in names alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a name to an expression. It hides a built-in constant of that name, such as `e`.
    ///
    /// # Errors
    ///
    /// The name must be well formed, new to this scope, and none of `x`, `t` and `i`.
    pub fn define(&mut self, name: &str, value: Expr) -> Result<(), ExprError> {
        self.insert(name, Definition::Value(value))
    }

    /// Makes a table callable, with any argument: `name(t)`, `name(x - 2*t)`.
    ///
    /// # Errors
    ///
    /// As for [`define`](Self::define), and the name must not be a built-in function's, except
    /// that a table hides `floor ceil round mod atan2 hypot re im conj`.
    pub fn define_table(&mut self, name: &str, table: Table) -> Result<(), ExprError> {
        if built_in(FUNCTIONS, name).is_some() {
            return Err(ExprError::new(format!(
                "`{name}` is a built-in function, so a table needs another name"
            )));
        }
        self.insert(name, Definition::Table(table))
    }

    /// Gives a name to a function of one argument. It hides a built-in function of that name.
    ///
    /// # Errors
    ///
    /// As for [`define`](Self::define).
    pub fn define_function(
        &mut self,
        name: &str,
        function: fn(&Expr) -> Expr,
    ) -> Result<(), ExprError> {
        self.insert(name, Definition::Function(function))
    }

    /// The names in `text` that [`define`](Self::define) could give a meaning, each once, in the
    /// order of their first use. They tell which definitions must come before which.
    ///
    /// Built-in constants are listed, since they can be hidden. Functions, tables, `x`, `t` and `i`
    /// are not.
    ///
    /// # Errors
    ///
    /// The text is too long, or holds something that is not a number, a name or a symbol.
    pub fn free_names(text: &str) -> Result<Vec<&str>, ExprError> {
        let mut seen = BTreeSet::new();
        Ok(tokenise(text)?
            .windows(2)
            .filter(|pair| pair[0].kind == Kind::Name && pair[1].kind != Kind::Open)
            .map(|pair| pair[0].text)
            .filter(|name| built_in(VARIABLES, name).is_none() && seen.insert(*name))
            .collect())
    }

    fn insert(&mut self, name: &str, definition: Definition) -> Result<(), ExprError> {
        let fault = if !is_name(name) {
            "is not a name: use a letter, then letters, digits and underscores".into()
        } else if let Some((meaning, _)) = built_in(VARIABLES, name) {
            format!("is {meaning}, and cannot be redefined")
        } else if self.definitions.contains_key(name) {
            "is defined twice".into()
        } else {
            self.definitions.insert(name.into(), definition);
            return Ok(());
        };
        Err(ExprError::new(format!("`{}` {fault}", name.escape_debug())))
    }

    fn find_value(&self, name: &str) -> Option<Expr> {
        match self.definitions.get(name) {
            Some(Definition::Value(value)) => Some(value.clone()),
            Some(Definition::Table(_) | Definition::Function(_)) => None,
            None => built_in(VARIABLES, name)
                .map(|(_, variable)| variable())
                .or_else(|| built_in(CONSTANTS, name).map(|&value| value.into())),
        }
    }

    fn find_callee(&self, name: &str) -> Option<Callee> {
        match self.definitions.get(name) {
            Some(Definition::Table(rows)) => Some(Callee::Table(Arc::new(NamedTable {
                name: name.into(),
                rows: rows.clone(),
            }))),
            Some(&Definition::Function(function)) => Some(Callee::Unary(function)),
            _ => built_in(FUNCTIONS, name)
                .or(built_in(LATER_FUNCTIONS, name))
                .cloned(),
        }
    }

    /// The meaning of a name that stands alone, or why it has none.
    pub(super) fn value_of(&self, name: &str) -> Result<Expr, String> {
        self.find_value(name)
            .ok_or_else(|| match self.find_callee(name) {
                Some(_) => format!(
                    "`{name}` is a function, so it needs its argument in brackets: `{name}(…)`"
                ),
                None => {
                    let fits = |known: &str| self.find_value(known).is_some();
                    let hint = self.hint(name, hints::for_value(name, fits), fits);
                    format!("unknown name `{}`{hint}", quotable(name))
                }
            })
    }

    /// The meaning of a name that a bracket follows, or why it has none.
    pub(super) fn callee(&self, name: &str) -> Result<Callee, String> {
        self.find_callee(name)
            .ok_or_else(|| match self.find_value(name) {
                Some(_) => format!("`{name}` is not a function; to multiply, write `{name}*(…)`"),
                None => {
                    let fits = |known: &str| self.find_callee(known).is_some();
                    let hint = self.hint(name, hints::for_function(name), fits);
                    format!("unknown function `{}`{hint}", quotable(name))
                }
            })
    }

    /// What follows the complaint about an unknown name. The likeliest cause comes first: the
    /// wrong case, a `custom` from elsewhere, a product without its `*`, and a slip.
    fn hint(&self, name: &str, custom: Option<String>, fits: impl Fn(&str) -> bool) -> String {
        const LONGEST_FACTOR: usize = 64;
        let known = (self.definitions.keys().map(String::as_str))
            .chain(names(VARIABLES))
            .chain(names(CONSTANTS))
            .chain(names(FUNCTIONS))
            .chain(names(LATER_FUNCTIONS))
            .filter(|known| fits(known));
        let near = nearest(name, known);
        let propose = |meant: &str| format!("did you mean `{meant}`?");
        let product = || {
            let splits = name.char_indices().skip(1).take(LONGEST_FACTOR);
            (splits.map(|(at, _)| name.split_at(at)))
                .find(|(left, right)| self.find_value(left).is_some() && fits(right))
                .map(|(left, right)| propose(&format!("{left}*{right}")))
        };
        let hint = (near.filter(|near| slips(name, near) == 0).map(propose))
            .or(custom)
            .or_else(product)
            .or(near.map(propose));
        hint.map_or_else(String::new, |hint| format!("; {hint}"))
    }
}
