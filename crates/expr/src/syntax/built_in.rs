//! The names that every scope knows.

use std::f64::consts::{E, PI};
use std::sync::Arc;

use crate::formula::{Expr, Function, NamedTable};

#[derive(Clone)]
pub(super) enum Callee {
    Unary(fn(&Expr) -> Expr),
    /// A function of the real and imaginary parts of one argument.
    OfParts(fn(Expr, Expr) -> Expr),
    /// With the names of its arguments.
    Fixed(&'static [&'static str], fn(&[Expr]) -> Expr),
    /// With two arguments or more.
    Many(fn(&[Expr]) -> Expr),
    Table(Arc<NamedTable>),
}

impl Callee {
    /// The result of the call, or what is wrong with it.
    pub(super) fn call(self, name: &str, arguments: &[Expr]) -> Result<Expr, String> {
        let count = arguments.len();
        let takes = |wanted: &str| Err(format!("`{name}` takes {wanted}, but has {count}"));
        match (self, arguments) {
            (Self::Unary(function), [a]) => Ok(function(a)),
            (Self::Table(table), [a]) => Ok(a.apply(Function::Table { table, order: 0 })),
            (Self::OfParts(function), [a]) => match a.parts() {
                Ok([re, im]) => Ok(function(re, im)),
                Err(error) => Err(error.to_string()),
            },
            (Self::Unary(_) | Self::Table(_) | Self::OfParts(_), _) => takes("1 argument"),
            (Self::Fixed(wanted, function), _) if wanted.len() == count => Ok(function(arguments)),
            (Self::Fixed(wanted, _), _) => takes(&format!(
                "{} arguments, as in `{name}({})`",
                wanted.len(),
                wanted.join(", ")
            )),
            (Self::Many(function), [_, _, ..]) => Ok(function(arguments)),
            (Self::Many(_), _) => takes("2 or more arguments"),
        }
    }
}

type BuiltIns<T> = &'static [(&'static str, T)];

pub(super) fn built_in<T>(list: BuiltIns<T>, name: &str) -> Option<&'static T> {
    list.iter()
        .find(|entry| entry.0 == name)
        .map(|entry| &entry.1)
}

pub(super) fn names<'a, T>(list: BuiltIns<T>) -> impl Iterator<Item = &'a str> {
    list.iter().map(|entry| entry.0)
}

/// What a message calls a variable, and the variable itself.
type Reserved = (&'static str, fn() -> Expr);

pub(super) const VARIABLES: BuiltIns<Reserved> = &[
    ("x", ("the position", Expr::x)),
    ("t", ("the time", Expr::t)),
    ("i", ("the imaginary unit", Expr::i)),
];

pub(super) const CONSTANTS: BuiltIns<f64> = &[("pi", PI), ("π", PI), ("e", E)];

pub(super) const FUNCTIONS: BuiltIns<Callee> = &[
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
    (
        "min",
        Callee::Many(|a| a[1..].iter().fold(a[0].clone(), |best, a| best.min(a))),
    ),
    (
        "max",
        Callee::Many(|a| a[1..].iter().fold(a[0].clone(), |best, a| best.max(a))),
    ),
    (
        "pow",
        Callee::Fixed(&["base", "exponent"], |a| a[0].pow(&a[1])),
    ),
    (
        "window",
        Callee::Fixed(&["t", "start", "end"], |a| a[0].window(&a[1], &a[2])),
    ),
];

/// Stored files may have tables of these names, so a table hides them.
pub(super) const LATER_FUNCTIONS: BuiltIns<Callee> = &[
    ("floor", Callee::Unary(Expr::floor)),
    ("ceil", Callee::Unary(Expr::ceil)),
    ("round", Callee::Unary(Expr::round)),
    (
        "mod",
        Callee::Fixed(&["x", "period"], |a| a[0].modulo(&a[1])),
    ),
    ("atan2", Callee::Fixed(&["y", "x"], |a| a[0].atan2(&a[1]))),
    ("arctan2", Callee::Fixed(&["y", "x"], |a| a[0].atan2(&a[1]))),
    (
        "hypot",
        Callee::Many(|a| a.iter().map(|a| a.powi(2)).sum::<Expr>().sqrt()),
    ),
    ("re", Callee::OfParts(|re, _| re)),
    ("im", Callee::OfParts(|_, im| im)),
    ("conj", Callee::OfParts(|re, im| re - Expr::i() * im)),
];
