//! What the names in an expression mean.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{E, PI};
use std::sync::Arc;

use super::token::{Kind, is_name, tokenise};
use crate::expr::error::ExprError;
use crate::expr::formula::{Expr, Function, NamedTable};
use crate::expr::table::Table;

/// The constants and tables that the text of an expression may use.
///
/// ```
/// use zassenhaus_runtime::Scope;
///
/// let mut scope = Scope::new();
/// scope.define("ω", scope.parse("2*π")?)?;
/// let potential = scope.parse("x²/2 + x * sin(ω*t) * window(t, 0, 3)")?;
///
/// let error = scope.parse("1 + 2x").unwrap_err();
/// assert!(error.to_string().contains("`2*x`"));
/// assert_eq!(error.span(), Some(5..6));
/// # Ok::<(), zassenhaus_runtime::ExprError>(())
/// ```
///
/// # The language
///
/// | | |
/// | --- | --- |
/// | Variables | `x`, `t`, and the imaginary unit `i` |
/// | Constants | `pi` or `π`, and `e` |
/// | Numbers | `2`, `.5`, `5.`, `1e-2`, `1.0D-3` |
/// | Operators | `+`, `-` or `−`, `*` or `×` or `·`, `/`, `^` or `**` or a superscript |
/// | Functions | `sin cos tan asin acos atan sinh cosh tanh sech asinh exp log ln log10 sqrt abs sign erf erfc sinc pow min max step heaviside window` |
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
    /// As for [`define`](Self::define), and the name must not be a built-in function's.
    pub fn define_table(&mut self, name: &str, table: Table) -> Result<(), ExprError> {
        if built_in(FUNCTIONS, name).is_some() {
            return Err(ExprError::new(format!(
                "`{name}` is a built-in function, so a table needs another name"
            )));
        }
        self.insert(name, Definition::Table(table))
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
            Some(Definition::Table(_)) => None,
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
            _ => built_in(FUNCTIONS, name).cloned(),
        }
    }

    /// The meaning of a name that stands alone, or why it has none.
    pub(super) fn value_of(&self, name: &str) -> Result<Expr, String> {
        self.find_value(name)
            .ok_or_else(|| match self.find_callee(name) {
                Some(_) => format!(
                    "`{name}` is a function, so it needs its argument in brackets: `{name}(…)`"
                ),
                None => format!(
                    "unknown name `{name}`{}",
                    self.suggestion(name, |known| self.find_value(known).is_some())
                ),
            })
    }

    /// The meaning of a name that a bracket follows, or why it has none.
    pub(super) fn callee(&self, name: &str) -> Result<Callee, String> {
        self.find_callee(name)
            .ok_or_else(|| match self.find_value(name) {
                Some(_) => format!("`{name}` is not a function; to multiply, write `{name}*(…)`"),
                None => format!(
                    "unknown function `{name}`{}",
                    self.suggestion(name, |known| self.find_callee(known).is_some())
                ),
            })
    }

    /// Proposes the nearest name that `fits`, or else a product of two names.
    fn suggestion(&self, name: &str, fits: impl Fn(&str) -> bool) -> String {
        const LONGEST: usize = 64;
        if name.len() > LONGEST {
            return String::new();
        }
        let lowercase = name.to_lowercase();
        let length = name.chars().count();
        let nearest = (self.definitions.keys().map(String::as_str))
            .chain(names(VARIABLES))
            .chain(names(CONSTANTS))
            .chain(names(FUNCTIONS))
            .filter(|known| known.len() <= LONGEST && fits(known))
            .map(|known| {
                (
                    strsim::osa_distance(&lowercase, &known.to_lowercase()),
                    known,
                )
            })
            .min_by_key(|&(distance, _)| distance);
        let product = (name.char_indices().skip(1))
            .map(|(at, _)| name.split_at(at))
            .find(|(left, right)| self.find_value(left).is_some() && fits(right));
        match (nearest, product) {
            (Some((0, known)), _) => format!("; did you mean `{known}`?"),
            (_, Some((left, right))) => format!("; did you mean `{left}*{right}`?"),
            (Some((distance, known)), _) if distance < length && distance <= length.div_ceil(3) => {
                format!("; did you mean `{known}`?")
            }
            _ => String::new(),
        }
    }
}

#[derive(Clone)]
pub(super) enum Callee {
    Unary(fn(&Expr) -> Expr),
    Extremum(fn(&Expr, Expr) -> Expr),
    Pow,
    Window,
    Table(Arc<NamedTable>),
}

impl Callee {
    /// The result of the call, or what the arguments should have been.
    pub(super) fn call(self, arguments: &[Expr]) -> Result<Expr, &'static str> {
        match (self, arguments) {
            (Self::Unary(function), [a]) => Ok(function(a)),
            (Self::Table(table), [a]) => Ok(a.apply(Function::Table { table, order: 0 })),
            (Self::Unary(_) | Self::Table(_), _) => Err("1 argument"),
            (Self::Extremum(pick), [first, rest @ ..]) if !rest.is_empty() => Ok(rest
                .iter()
                .fold(first.clone(), |best, a| pick(&best, a.clone()))),
            (Self::Extremum(_), _) => Err("2 or more arguments"),
            (Self::Pow, [base, exponent]) => Ok(base.pow(exponent)),
            (Self::Pow, _) => Err("2 arguments, as in `pow(base, exponent)`"),
            (Self::Window, [t, start, end]) => Ok(t.window(start, end)),
            (Self::Window, _) => Err("3 arguments, as in `window(t, start, end)`"),
        }
    }
}

type BuiltIns<T> = &'static [(&'static str, T)];

fn built_in<T>(list: BuiltIns<T>, name: &str) -> Option<&'static T> {
    list.iter()
        .find(|entry| entry.0 == name)
        .map(|entry| &entry.1)
}

fn names<'a, T>(list: BuiltIns<T>) -> impl Iterator<Item = &'a str> {
    list.iter().map(|entry| entry.0)
}

/// What a message calls a variable, and the variable itself.
type Reserved = (&'static str, fn() -> Expr);

const VARIABLES: BuiltIns<Reserved> = &[
    ("x", ("the position", Expr::x)),
    ("t", ("the time", Expr::t)),
    ("i", ("the imaginary unit", Expr::i)),
];

const CONSTANTS: BuiltIns<f64> = &[("pi", PI), ("π", PI), ("e", E)];

const FUNCTIONS: BuiltIns<Callee> = &[
    ("sin", Callee::Unary(Expr::sin)),
    ("cos", Callee::Unary(Expr::cos)),
    ("tan", Callee::Unary(Expr::tan)),
    ("asin", Callee::Unary(Expr::asin)),
    ("acos", Callee::Unary(Expr::acos)),
    ("atan", Callee::Unary(Expr::atan)),
    ("arcsin", Callee::Unary(Expr::asin)),
    ("arccos", Callee::Unary(Expr::acos)),
    ("arctan", Callee::Unary(Expr::atan)),
    ("sinh", Callee::Unary(Expr::sinh)),
    ("cosh", Callee::Unary(Expr::cosh)),
    ("tanh", Callee::Unary(Expr::tanh)),
    ("sech", Callee::Unary(Expr::sech)),
    ("asinh", Callee::Unary(Expr::asinh)),
    ("arcsinh", Callee::Unary(Expr::asinh)),
    ("exp", Callee::Unary(Expr::exp)),
    ("log", Callee::Unary(Expr::ln)),
    ("ln", Callee::Unary(Expr::ln)),
    ("log10", Callee::Unary(Expr::log10)),
    ("sqrt", Callee::Unary(Expr::sqrt)),
    ("abs", Callee::Unary(Expr::abs)),
    ("sign", Callee::Unary(Expr::sign)),
    ("erf", Callee::Unary(Expr::erf)),
    ("erfc", Callee::Unary(Expr::erfc)),
    ("sinc", Callee::Unary(Expr::sinc)),
    ("step", Callee::Unary(Expr::step)),
    ("heaviside", Callee::Unary(Expr::step)),
    ("min", Callee::Extremum(Expr::min)),
    ("max", Callee::Extremum(Expr::max)),
    ("pow", Callee::Pow),
    ("window", Callee::Window),
];
