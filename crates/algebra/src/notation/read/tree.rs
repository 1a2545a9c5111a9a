//! A formula as it was written.

use nom::Offset;

use super::token::Parsed;
use crate::scheme::decimals::Literal;

pub(super) struct Expression<'a> {
    /// The source of this expression.
    pub(super) text: &'a str,
    pub(super) form: Form<'a>,
}

pub(super) type Inner<'a> = Box<Expression<'a>>;

pub(super) enum Form<'a> {
    Number(Box<Literal>),
    Name,
    /// Each term, with whether it is subtracted.
    Sum(Vec<(bool, Expression<'a>)>),
    /// Each factor, with whether it divides.
    Product(Vec<(bool, Expression<'a>)>),
    Power(Inner<'a>, i32),
    /// A power whose exponent is a formula.
    Raised(Inner<'a>, Inner<'a>),
    /// `√` or `∛`, as the name of the function.
    Root(&'static str, Inner<'a>),
    Call(&'a str, Vec<Expression<'a>>),
    /// `sum(a)`, for a list `a`.
    Total(&'a str),
    /// `a[2]`, by its index.
    Entry(&'a str),
    /// A word of [`signs`](super::signs), which differentiates a function after it and is otherwise an operator.
    Partial(String, Option<Inner<'a>>),
    Primes(usize, Inner<'a>),
    Dots(usize, Inner<'a>),
    Bracket(Inner<'a>, String),
    Commutator(Inner<'a>, Inner<'a>),
    Sample(Inner<'a>),
    Mirror(Inner<'a>),
    /// A kernel and the subscript after it.
    Lambda(Inner<'a>, &'a str),
}

impl<'a> Expression<'a> {
    pub(super) fn between(start: &'a str, rest: &'a str, form: Form<'a>) -> Parsed<'a, Self> {
        let text = &start[..start.offset(rest)];
        Ok((rest, Self { text, form }))
    }
}

pub(super) fn is_scalar_name(name: &str) -> bool {
    matches!(name, "i" | "h" | "eps" | "epsilon" | "ε" | "ϵ")
}
