//! From the text of one formula to its tree.
//!
//! ```text
//! sum     = [sign] product {sign product}
//! product = factor {["*" | "/"] factor}
//! factor  = (sign | "∂_t") [exponent] [factor]  |  primary dots primes [exponent]
//! primary = number | name | "(" sum ")" | "⟨" sum "⟩_" k | "[" sum "," sum "]"
//!         | "V(" sum ")" | "mirror(" sum ")" | "Λ[" sum "]_" indices
//!         | "√" primary | name "(" sum {"," sum} ")"
//! ```

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, recognize, verify};

use super::token::{self, Parsed, expect, expected, keyword, refuse, skip};
use super::tree::{Expression, Form, Inner, is_scalar_name};
use super::{integrals, limits, signs};

/// Whose names a formula uses.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// `V`, `μ`, `ν` and `Λ` have their meanings.
    Scheme,
    /// Names are the user's own functions.
    Functions,
}

/// What a name has been defined as, which decides what may follow it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Undefined,
    Value,
    List,
    /// It takes arguments.
    Function,
    Product,
    /// It is free to be one of the [`signs`].
    Derivative,
}

pub(super) struct Grammar<'a, 'n> {
    dialect: Dialect,
    roles: &'n dyn Fn(&str) -> Role,
    depth: usize,
    symbols: usize,
    /// The lists that have been mentioned.
    pub(super) lists: Vec<&'a str>,
}

impl<'a, 'n> Grammar<'a, 'n> {
    pub(super) fn new(dialect: Dialect, roles: &'n dyn Fn(&str) -> Role) -> Self {
        Self {
            dialect,
            roles,
            depth: 0,
            symbols: 0,
            lists: Vec::new(),
        }
    }

    pub(super) fn role(&self, name: &str) -> Role {
        (self.roles)(name)
    }

    /// A formula that takes up all of `input`.
    pub(super) fn formula(&mut self, input: &'a str) -> Parsed<'a, Expression<'a>> {
        let (rest, formula) = self.sum(input)?;
        let (rest, ()) = token::end(rest, "`+`, `-`, a factor or the end of the formula")?;
        Ok((rest, formula))
    }

    /// A sum and the bracket that closes it, in any of its spellings.
    pub(super) fn closed(&mut self, input: &'a str, close: &str) -> Parsed<'a, Inner<'a>> {
        let (rest, inner) = self.sum(input)?;
        match skip(rest).strip_prefix(|c| close.contains(c)) {
            Some(rest) => Ok((rest, Box::new(inner))),
            None => expected(rest, &format!("`{}`", &close[..1])),
        }
    }

    fn sum(&mut self, input: &'a str) -> Parsed<'a, Expression<'a>> {
        let (mut rest, mut terms) = (input, Vec::new());
        loop {
            let (after, negative) = match token::sign(skip(rest)) {
                Ok(signed) => signed,
                Err(_) if terms.is_empty() => (rest, false),
                Err(_) => return Expression::between(skip(input), rest, Form::Sum(terms)),
            };
            let (after, term) = self.product(after)?;
            if terms.is_empty() && !negative && token::sign(skip(after)).is_err() {
                return Ok((after, term));
            }
            terms.push((negative, term));
            rest = after;
        }
    }

    fn product(&mut self, input: &'a str) -> Parsed<'a, Expression<'a>> {
        let (mut rest, first) = self.signed_factor(input)?;
        let mut factors = vec![(false, first)];
        loop {
            let next = skip(rest);
            let (after, operation) = opt(one_of("*·⋅×∘/")).parse(next)?;
            let (after, factor) = match operation {
                Some(_) => self.signed_factor(after)?,
                None if starts_factor(next) => self.factor(next)?,
                // `h^1.5`, `1 000` and a line that lost its sign must not pass for products.
                None if token::number(next).is_ok() => {
                    return refuse(next, "expected `+`, `-`, `*` or `/` before this number");
                }
                None if factors.len() == 1 => return Ok((rest, factors.remove(0).1)),
                None => return Expression::between(skip(input), rest, Form::Product(factors)),
            };
            factors.push((operation == Some('/'), factor));
            rest = after;
        }
    }

    fn signed_factor(&mut self, input: &'a str) -> Parsed<'a, Expression<'a>> {
        let Ok((rest, negative)) = token::sign(skip(input)) else {
            return self.factor(input);
        };
        let (rest, factor) = self.factor(rest)?;
        Expression::between(skip(input), rest, Form::Sum(vec![(negative, factor)]))
    }

    fn factor(&mut self, input: &'a str) -> Parsed<'a, Expression<'a>> {
        self.nested(input, |grammar, input| {
            let start = skip(input);
            let in_time = alt((tag("∂_t"), tag("∂ₜ"), keyword("dt"))).map(|_| None);
            let is_sign = |name: &str| grammar.role(name) == Role::Derivative;
            let in_space = (|input| signs::sign(input, is_sign)).map(Some);
            let sign = opt(alt((in_time, in_space))).parse(start)?;
            match sign {
                (rest, Some(word)) => grammar.derivative(start, rest, word),
                _ if start.starts_with("|∇") => grammar.length(start),
                _ => grammar.power(input),
            }
        })
    }

    /// `|∇f|²`, or another even power.
    fn length(&mut self, start: &'a str) -> Parsed<'a, Expression<'a>> {
        let (rest, gradient) = self.nested(&start[1..], Self::factor)?;
        let even = verify(token::exponent, |power| power % 2 == 0);
        let (rest, (_, power)) = expect("`|²`, as in |∇V|²", (char('|'), even), rest)?;
        let square = Expression::between(start, rest, Form::Power(gradient.into(), 2))?.1;
        Expression::between(start, rest, Form::Power(square.into(), power / 2))
    }

    /// Every recursion of the grammar passes through here.
    pub(super) fn nested<T>(
        &mut self,
        input: &'a str,
        parse: impl FnOnce(&mut Self, &'a str) -> Parsed<'a, T>,
    ) -> Parsed<'a, T> {
        self.symbols += 1;
        if self.symbols > limits::SYMBOLS {
            let message = format!("a formula has at most {} symbols", limits::SYMBOLS);
            return refuse(skip(input), message);
        }
        if self.depth > limits::NESTING {
            let message = format!("brackets nest at most {} deep", limits::NESTING);
            return refuse(skip(input), message);
        }
        self.depth += 1;
        let parsed = parse(self, input);
        self.depth -= 1;
        parsed
    }

    /// The arguments after an opening parenthesis, and the one that closes it.
    pub(super) fn arguments(&mut self, input: &'a str) -> Parsed<'a, Vec<Expression<'a>>> {
        let (mut rest, mut arguments) = (input, Vec::new());
        loop {
            let (after, argument) = self.sum(rest)?;
            arguments.push(argument);
            match skip(after).strip_prefix(',') {
                Some(after) => rest = after,
                None => return Ok((expect("`)`", char(')'), after)?.0, arguments)),
            }
        }
    }

    /// A derivative in time has no `word`.
    fn derivative(
        &mut self,
        start: &'a str,
        input: &'a str,
        word: Option<&'a str>,
    ) -> Parsed<'a, Expression<'a>> {
        let (rest, order) = opt(token::exponent).parse(input)?;
        let Ok(order) = usize::try_from(order.unwrap_or(1)) else {
            return refuse(input, "a derivative cannot have a negative order");
        };
        let word = word.map(|word| word.repeat(order));
        if let Some(word) = word.clone().filter(|_| !starts_factor(skip(rest))) {
            return Expression::between(start, rest, Form::Partial(word, None));
        }
        let (rest, operand) = self.factor(rest)?;
        let form = match word {
            None => Form::Dots(order, Box::new(operand)),
            Some(word) => Form::Partial(word, Some(Box::new(operand))),
        };
        Expression::between(start, rest, form)
    }

    fn power(&mut self, input: &'a str) -> Parsed<'a, Expression<'a>> {
        let start = skip(input);
        let (rest, mut base) = self.primary(input)?;
        let (mut rest, (dots, primes)) = (token::dots, token::primes).parse(rest)?;
        if matches!(base.form, Form::Name) {
            (rest, base) = self.argument(base, rest)?;
        }
        if dots > 0 {
            base = Expression::between(start, rest, Form::Dots(dots, Box::new(base)))?.1;
        }
        if primes > 0 {
            base = Expression::between(start, rest, Form::Primes(primes, Box::new(base)))?.1;
        }
        let is_number = matches!(base.form, Form::Number(_));
        if let Some(exponent) = token::general_exponent(rest, is_number) {
            let (rest, exponent) = self.nested(exponent, Self::primary)?;
            return Expression::between(start, rest, Form::Raised(base.into(), exponent.into()));
        }
        let may_be_function = !is_number && !is_scalar_name(base.text);
        match opt(token::exponent).parse(rest)? {
            (_, Some(n @ 1..)) if skip(rest).starts_with("^(") && may_be_function => {
                let message = format!("write `^{n}` for a power, or `dx^{n} f` for a derivative");
                refuse(skip(rest), message)
            }
            (rest, Some(n)) => Expression::between(start, rest, Form::Power(Box::new(base), n)),
            (rest, None) => Ok((rest, base)),
        }
    }

    /// A parenthesis after a name, where it is not a factor.
    fn argument(&mut self, name: Expression<'a>, input: &'a str) -> Parsed<'a, Expression<'a>> {
        if self.role(name.text) == Role::List {
            if let Ok((rest, index)) = recognize((
                char('['),
                token::natural(limits::STAGES, "an index"),
                char(']'),
            ))
            .parse(input)
            {
                return Ok((
                    rest,
                    Expression {
                        text: name.text,
                        form: Form::Entry(&index[1..index.len() - 1]),
                    },
                ));
            }
            self.lists.push(name.text);
        }
        let Some(inside) = skip(input).strip_prefix('(') else {
            return Ok((input, name));
        };
        let (text, touches) = (name.text, input.starts_with('('));
        let (rest, form) = match (self.dialect, text) {
            _ if self.role(text) == Role::Function
                && (touches || self.dialect == Dialect::Scheme) =>
            {
                let (rest, arguments) = self.arguments(inside)?;
                (rest, Form::Call(text, arguments))
            }
            (Dialect::Scheme, "sum") if self.role(text) == Role::Undefined => {
                let is_list = |name: &str| self.role(name) == Role::List;
                let (rest, list) =
                    expect("the name of a list", verify(token::name, is_list), inside)?;
                (expect("`)`", char(')'), rest)?.0, Form::Total(list))
            }
            (Dialect::Functions, _) if touches && !is_scalar_name(text) => {
                let message = format!("write `{text}` with no argument, or `*` for a product");
                return refuse(input, message);
            }
            (Dialect::Scheme, "V") if touches => {
                let position = (keyword("x"), |rest| char(',').parse(skip(rest)));
                let (inside, _) = opt(position).parse(skip(inside))?;
                let (rest, time) = self.closed(inside, ")")?;
                (rest, Form::Sample(time))
            }
            (Dialect::Scheme, "V") if token::number(skip(inside)).is_ok() => {
                let message = "write `V(…)` with no space for a sample, or `*` for a product";
                return refuse(input, message);
            }
            (Dialect::Scheme, "mirror") => {
                let (rest, stage) = self.closed(inside, ")")?;
                (rest, Form::Mirror(stage))
            }
            (Dialect::Scheme, _)
                if integrals::is_moment(text) && self.role(text) == Role::Undefined =>
            {
                return Ok((without_step_argument(input), name));
            }
            _ => return Ok((input, name)),
        };
        Ok((rest, Expression { text, form }))
    }

    fn primary(&mut self, input: &'a str) -> Parsed<'a, Expression<'a>> {
        let start = skip(input);
        let (rest, form) = match opt(one_of("({[<⟨〈√∛")).parse(start)? {
            (rest, Some(sign @ ('√' | '∛'))) => {
                let (rest, radicand) = self.nested(rest, Self::primary)?;
                (
                    rest,
                    Form::Root(if sign == '√' { "sqrt" } else { "cbrt" }, radicand.into()),
                )
            }
            (rest, Some(open @ ('(' | '{'))) => {
                let (rest, inner) = self.closed(rest, if open == '(' { ")" } else { "}" })?;
                // A name in parentheses takes no argument.
                (rest, Form::Sum(vec![(false, *inner)]))
            }
            (rest, Some('[')) => {
                let (rest, left) = self.closed(rest, ",")?;
                let (rest, right) = self.closed(rest, "]")?;
                (rest, Form::Commutator(left, right))
            }
            (rest, Some(_)) => {
                let (rest, function) = self.closed(rest, ">⟩〉")?;
                let (rest, k) = expect("`_k`, as in <f>_2", signs::operator_word, rest)?;
                (rest, Form::Bracket(function, k))
            }
            _ => match opt(alt((tag("Λ["), tag("Lambda[")))).parse(start)? {
                (rest, Some(_)) => {
                    let (rest, kernel) = self.closed(rest, "]")?;
                    let (rest, indices) = expect("indices, as in _{1,2}", token::subscript, rest)?;
                    (without_step_argument(rest), Form::Lambda(kernel, indices))
                }
                _ => {
                    let is_free = |name: &str| {
                        self.dialect == Dialect::Scheme && self.role(name) == Role::Undefined
                    };
                    let number = (|input| token::fortran_number(input, is_free)).or(token::number);
                    let number = number.map(|literal| Form::Number(Box::new(literal)));
                    let leaf = alt((number, token::name.map(|_| Form::Name)));
                    expect("a number, a name or an opening bracket", leaf, input)?
                }
            },
        };
        Expression::between(start, rest, form)
    }
}

fn starts_factor(input: &str) -> bool {
    input.starts_with(|c: char| c.is_alphabetic() || "({[<⟨〈∂∇∆√∛".contains(c))
        || input.starts_with("|∇")
}

/// The paper writes `μ_{0,0}(h)`, which is not a product with `h`.
fn without_step_argument(input: &str) -> &str {
    input.strip_prefix("(h)").unwrap_or(input)
}
