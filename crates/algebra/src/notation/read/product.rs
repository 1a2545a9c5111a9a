//! From the text of a product of exponentials to its tree.
//!
//! ```text
//! product = ["palindrome" | "mirrored"] factor {["*" | "∘"] factor}
//! factor  = primary [exponent]
//! primary = "exp(" sum ")" | "e^{" sum "}" | name ["*"] ["(" sum {"," sum} ")"]
//!         | ["inverse" | "adjoint"] "(" product ")"
//! ```

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::char;
use nom::combinator::opt;
use nom::{Offset, Parser};

use super::grammar::{Grammar, Role};
use super::limits;
use super::token::{self, Parsed, expected, keyword, refuse, skip};
use super::tree::Expression;

/// Factors from left to right, so the last to act first.
pub(super) struct Product<'a> {
    pub(super) symmetry: Option<Symmetry>,
    pub(super) factors: Vec<Factor<'a>>,
}

/// How the factors before the last are repeated after it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symmetry {
    Palindrome,
    Mirrored,
}

pub(super) struct Factor<'a> {
    pub(super) text: &'a str,
    pub(super) kind: Kind<'a>,
    pub(super) power: i32,
    /// The lists that it mentions. It stands for one factor for each of their entries.
    pub(super) lists: Vec<&'a str>,
}

pub(super) enum Kind<'a> {
    Exponential(Expression<'a>),
    Named {
        name: &'a str,
        arguments: Vec<Expression<'a>>,
        is_adjoint: bool,
    },
    Group(Product<'a>),
    Inverse(Product<'a>),
    Adjoint(Product<'a>),
}

impl<'a> Grammar<'a, '_> {
    /// A product that takes up all of `input`.
    pub(super) fn whole_product(&mut self, input: &'a str) -> Parsed<'a, Product<'a>> {
        let (rest, product) = self.exponentials(input)?;
        let (rest, ()) = token::end(rest, "an exponential, as in `exp(W0/2)`")?;
        Ok((rest, product))
    }

    fn exponentials(&mut self, input: &'a str) -> Parsed<'a, Product<'a>> {
        let (mut rest, symmetry) = match token::name(skip(input)) {
            Ok((rest, "palindrome")) => (rest, Some(Symmetry::Palindrome)),
            Ok((rest, "mirrored")) => (rest, Some(Symmetry::Mirrored)),
            _ => (input, None),
        };
        let mut factors = Vec::new();
        while factors.is_empty() || skip(rest).starts_with(|c: char| c.is_alphabetic() || c == '(')
        {
            if factors.len() == limits::STAGES {
                let message = format!(
                    "the number of stages is past the limit of {}",
                    limits::STAGES
                );
                return refuse(skip(rest), message);
            }
            let (start, earlier) = (skip(rest), self.lists.len());
            let (after, kind) = self.nested(start, Self::operator)?;
            let (after, power) = opt(token::exponent).parse(after)?;
            factors.push(Factor {
                text: &start[..start.offset(after)],
                kind,
                power: power.unwrap_or(1),
                lists: self.lists.split_off(earlier),
            });
            let operation = skip(after).strip_prefix(['*', '·', '⋅', '×', '∘']);
            rest = operation.unwrap_or(after);
        }
        Ok((rest, Product { symmetry, factors }))
    }

    fn operator(&mut self, input: &'a str) -> Parsed<'a, Kind<'a>> {
        if let Ok((rest, _)) = alt((keyword("exp"), tag("e^"))).parse(input) {
            let close = match skip(rest).chars().next() {
                Some('(') => ")",
                Some('{') => "}",
                Some('[') => "]",
                _ if input.starts_with("e^") => {
                    let (rest, text) =
                        token::expect("a name, or the exponent in brackets", token::name, rest)?;
                    return Ok((rest, Kind::Exponential(self.formula(text)?.1)));
                }
                _ => return expected(rest, "the exponent in brackets"),
            };
            let (rest, exponent) = self.closed(&skip(rest)[1..], close)?;
            return Ok((rest, Kind::Exponential(*exponent)));
        }
        let (rest, kind): (_, fn(_) -> _) = match token::name(input) {
            Ok((rest, name)) if self.role(name) == Role::Product => {
                if rest.starts_with('(') {
                    let message = format!(
                        "`{name}` has no parameter; define {name}(h), and write {name}(w h) for a substep"
                    );
                    return refuse(rest, message);
                }
                return Ok((
                    rest,
                    Kind::Named {
                        name,
                        arguments: Vec::new(),
                        is_adjoint: false,
                    },
                ));
            }
            Ok((rest, name)) if self.role(name) == Role::Function => {
                let star = alt((tag("*"), tag("^*"), tag("^{*}"), tag("∗")));
                let (rest, star) = opt(star).parse(rest)?;
                let (rest, _) = token::expect("`(` and an argument", char('('), rest)?;
                let (rest, arguments) = self.arguments(rest)?;
                return Ok((
                    rest,
                    Kind::Named {
                        name,
                        arguments,
                        is_adjoint: star.is_some(),
                    },
                ));
            }
            Ok((rest, "inverse")) => (skip(rest), Kind::Inverse),
            Ok((rest, "adjoint")) => (skip(rest), Kind::Adjoint),
            _ => (input, Kind::Group),
        };
        let Some(inside) = rest.strip_prefix('(') else {
            return expected(
                rest,
                "an exponential, as in `exp(W0/2)`, or a named product",
            );
        };
        let (rest, product) = self.exponentials(inside)?;
        let (rest, _) = token::expect("`)`", char(')'), rest)?;
        Ok((rest, kind(product)))
    }
}
