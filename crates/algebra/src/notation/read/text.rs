//! Reads a scheme from text: a header, definitions, and the step.

use nom::branch::alt;
use nom::bytes::complete::take_till1;
use nom::character::complete::{char, one_of};
use nom::combinator::opt;
use nom::multi::many_m_n;
use nom::sequence::preceded;
use nom::{Offset, Parser};

use super::arithmetic::{at_most, within_limits};
use super::evaluate::{Evaluated, Evaluator, Scope, potential_now};
use super::fault::{Fault, Locate};
use super::grammar::{Dialect, Expression, Grammar, is_scalar_name};
use super::header::Header;
use super::token::{self, Parsed, expect, keyword, refuse, skip};
use super::{integrals, limits};
use crate::error::{Error, nearest};
use crate::scheme::Scheme;
use crate::scheme::decimals::Decimals;
use crate::terms::generators;
use crate::terms::monomial::{Factor, Monomial};
use crate::terms::rational::whole;
use crate::terms::sum::Sum;

const KEYS: [&str; 6] = ["format", "name", "order", "semiclassical", "digits", "step"];

pub(super) fn read(source: &str, decimals: &mut Decimals) -> Result<Scheme, Error> {
    scheme(source, decimals).map_err(|fault| fault.within(source))
}

fn scheme<'a>(source: &'a str, decimals: &mut Decimals) -> Evaluated<'a, Scheme> {
    let mut evaluator = Evaluator::new(source, decimals);
    let (mut header, mut stages, mut seen) = (Header::default(), Vec::new(), Vec::new());
    let mut defined = Vec::new();
    for statement in statements(source) {
        let (rest, name) = expect("a definition, as in `order = 4`", token::name, statement)?;
        let (rest, times) = opt(parameters).parse(rest)?;
        let (body, _) = expect("`=`", char('='), rest)?;
        if times.is_some() || !KEYS.contains(&name) {
            let value = Grammar::new(Dialect::Scheme).formula(body)?.1;
            let scope = times.as_deref().map_or(Scope::Scheme, Scope::Kernel);
            let value = evaluator.value(&value, scope).map_err(|fault| {
                misspelt_key(name, &seen)
                    .filter(|_| is_flag(body))
                    .unwrap_or(fault)
            })?;
            evaluator.define(name, value, times.is_some()).at(name)?;
            defined.push(name);
            continue;
        }
        if seen.contains(&name) {
            return Err(Fault::new(name, format!("`{name}` is given twice")));
        }
        seen.push(name);
        match name {
            "step" => stages = step(&mut evaluator, body)?,
            _ => setting(&mut header, name, body)?,
        }
    }
    // A long name that is one slip from a setting is that setting, misspelt.
    if let Some(fault) = defined.iter().find_map(|name| misspelt_key(name, &seen)) {
        return Err(fault);
    }
    let end = &source[source.trim_end().len()..];
    if !seen.contains(&"step") {
        return Err(Fault::new(
            end,
            "expected a step, as in `step = exp(A) exp(B)`",
        ));
    }
    let atoms = evaluator.atoms;
    header.scheme(source, &atoms, stages, decimals).at(end)
}

fn is_flag(body: &str) -> bool {
    alt((keyword("true"), keyword("false")))
        .parse(skip(body))
        .is_ok()
}

fn misspelt_key<'a>(name: &'a str, seen: &[&str]) -> Option<Fault<'a>> {
    let missing = KEYS.into_iter().filter(|key| !seen.contains(key));
    let key = nearest(name, missing)
        .filter(|key| name.len() > 3 && strsim::osa_distance(name, key) <= 1 + key.len() / 8)?;
    Some(Fault::new(
        name,
        format!("unknown setting `{name}`; did you mean `{key}`?"),
    ))
}

/// A line with `=` starts a statement, and any other line continues one.
fn statements(source: &str) -> impl Iterator<Item = &str> {
    let mut rest = skip(source);
    std::iter::from_fn(move || {
        let has_equals = |line: &&str| line.split('#').next().is_some_and(|l| l.contains('='));
        let next = rest.split(['\n', '\r']).skip(1).find(has_equals);
        let (statement, after) = rest.split_at(next.map_or(rest.len(), |line| rest.offset(line)));
        rest = after;
        (!statement.is_empty()).then_some(statement)
    })
}

/// The times in `(h, ζ, ξ)`.
fn parameters(input: &str) -> Parsed<'_, Vec<&str>> {
    let (rest, _) = char('(').parse(skip(input))?;
    let (rest, _) = expect("`h`, as in psi(h, zeta, xi)", keyword("h"), rest)?;
    let comma = |input| char(',').parse(skip(input));
    let time = |input| expect("the name of a time", token::name, input);
    let times = many_m_n(1, limits::TIMES, preceded(comma, time));
    let (rest, times) = expect("`,` and the name of a time", times, rest)?;
    for (index, time) in times.iter().enumerate() {
        if is_scalar_name(time) || times[..index].contains(time) {
            return refuse(time, format!("`{time}` is already in use"));
        }
    }
    let what = format!("`)` after at most {} times", limits::TIMES);
    Ok((expect(&what, char(')'), rest)?.0, times))
}

fn setting<'a>(header: &mut Header, key: &str, body: &'a str) -> Evaluated<'a, ()> {
    let at = skip(body);
    let number = || {
        expect(
            "a whole number",
            token::natural(1_000_000, "a setting"),
            body,
        )
    };
    let (rest, checked) = match key {
        "format" => number().map(|(rest, n)| (rest, Header::check_format(n)))?,
        "order" => number().map(|(rest, n)| (rest, header.set_order(n)))?,
        "digits" => number().map(|(rest, n)| (rest, header.set_digits(n)))?,
        "name" => name(at).map(|(rest, name)| (rest, header.set_name(name)))?,
        _ => {
            let flag = alt((keyword("true"), keyword("false")));
            let (rest, flag) = expect("`true` or `false`", flag, body)?;
            header.semiclassical = flag == "true";
            (rest, Ok(()))
        }
    };
    checked.at(at)?;
    token::end(rest, "a new line with `=`")?;
    Ok(())
}

/// One word, or any text in the quotes and escapes of JSON.
fn name(input: &str) -> Parsed<'_, String> {
    if !input.starts_with('"') {
        let word = take_till1(|c: char| c.is_whitespace() || c == '#');
        return expect("a name", word.map(str::to_owned), input);
    }
    let mut strings = serde_json::Deserializer::from_str(input).into_iter::<String>();
    match strings.next() {
        Some(Ok(name)) => Ok((&input[strings.byte_offset()..], name)),
        _ => refuse(
            input,
            "expected a name in double quotes, with the escapes of JSON",
        ),
    }
}

/// The exponents of a product, as written, and whether it is the first half of a palindrome.
fn exponentials(input: &str) -> Parsed<'_, (Vec<Expression<'_>>, bool)> {
    let (mut rest, palindrome) = opt(keyword("palindrome")).parse(skip(input))?;
    let (mut grammar, mut exponents) = (Grammar::new(Dialect::Scheme), Vec::new());
    while exponents.is_empty() || !skip(rest).is_empty() {
        let power_of_e = preceded((char('e'), char('^')), one_of("({"));
        let opening = alt((preceded(keyword("exp"), char('(')), power_of_e));
        let (after, open) = expect("an exponential, as in `exp(W0/2)`", opening, rest)?;
        let (after, exponent) = grammar.closed(after, if open == '(' { ")" } else { "}" })?;
        exponents.push(*exponent);
        let count = exponents.len() + palindrome.map_or(0, |_| exponents.len() - 1);
        if let Err(why) = at_most(count, limits::STAGES, "the number of stages") {
            return refuse(skip(rest), why);
        }
        rest = skip(after).strip_prefix(['*', '·']).unwrap_or(after);
    }
    Ok((rest, (exponents, palindrome.is_some())))
}

/// The stages, the first to act first.
fn step<'a>(evaluator: &mut Evaluator<'a, '_>, body: &'a str) -> Evaluated<'a, Vec<Sum>> {
    let (_, (exponents, is_palindrome)) = exponentials(body)?;
    let mut stages = Vec::new();
    for exponent in &exponents {
        stages.push((evaluator.value(exponent, Scope::Scheme)?, exponent.text));
    }
    if is_palindrome {
        for index in (0..stages.len() - 1).rev() {
            let (stage, at) = stages[index].clone();
            evaluator.admit(&stage).at(at)?;
            stages.push((stage, at));
        }
    }
    stages.reverse();
    at_times_reached(evaluator, stages)
}

/// Replaces `V(t)` by the sample at the time that the kinetic terms have reached.
fn at_times_reached<'a>(
    evaluator: &mut Evaluator<'a, '_>,
    stages: Vec<(Sum, &'a str)>,
) -> Evaluated<'a, Vec<Sum>> {
    let Some(now) = (evaluator.atoms.all().iter()).position(|atom| *atom == potential_now()) else {
        return Ok(stages.into_iter().map(|(stage, _)| stage).collect());
    };
    let kinetic = generators::kinetic();
    let mut elapsed = Sum::default();
    let mut timed = Vec::new();
    for (stage, at) in stages {
        let advance = stage.filtered(|term| kinetic.monomials().any(|kinetic| kinetic == term));
        let uses_now = |term: &Monomial| term.factors.iter().any(|f| f.atom() == now);
        if !stage.monomials().any(uses_now) {
            elapsed = within_limits(elapsed.plus(&advance)).at(at)?;
            timed.push(stage);
            continue;
        }
        if !advance.is_zero() {
            let message = "this stage advances time itself, so `V(t)` needs a number for `t`";
            return Err(Fault::new(at, message));
        }
        let time = elapsed.terms().next().map_or(whole(0), |(_, time)| time);
        let sample = evaluator.atoms.intern(integrals::sample(time).at(at)?);
        timed.push(stage.mapped(|term| {
            let mut term = term.clone();
            for factor in term.factors.iter_mut().filter(|f| f.atom() == now) {
                *factor = Factor::new(sample, factor.dx());
            }
            term.normalised()
        }));
    }
    Ok(timed)
}
