//! From the tree of a formula to its value.

use nom::Offset;

use super::arithmetic::{Checked, as_number, constant};
use super::evaluator::{Evaluated, Evaluator, Scope};
use super::fault::{Fault, Locate};
use super::grammar::{Dialect, Grammar};
use super::indices::check_indices;
use super::tree::{Expression, Form, is_scalar_name};
use super::{integrals, limits};
use crate::sorting;
use crate::terms::rational::whole;
use crate::terms::sum::Sum;

impl<'a> Evaluator<'a, '_> {
    /// The value of the formula that takes up all of `text`.
    pub(super) fn formula(&mut self, text: &'a str, scope: Scope) -> Evaluated<'a> {
        let role = |name: &str| self.names.role(name);
        let (_, formula) = Grammar::new(Dialect::Scheme, &role).formula(text)?;
        self.value(&formula, scope)
    }

    /// Each parameter with the value of its argument.
    pub(super) fn bound(
        &mut self,
        parameters: &[&'a str],
        arguments: &[Expression<'a>],
    ) -> Evaluated<'a, Vec<(&'a str, Sum)>> {
        let bind =
            |(name, argument): (&&'a str, _)| Ok((*name, self.value(argument, Scope::Scheme)?));
        parameters.iter().zip(arguments).map(bind).collect()
    }

    pub(super) fn value(&mut self, expression: &Expression<'a>, scope: Scope) -> Evaluated<'a> {
        let held = self.arithmetic.held;
        self.nesting += 1;
        let value = self.compute(expression, scope);
        self.nesting -= 1;
        let value = value?;
        // The operands are gone, and the result takes their place.
        self.arithmetic.held = held;
        self.admit(&value).at(expression.text)?;
        Ok(value)
    }

    /// The value of a formula that must have no free index.
    pub(super) fn operator(&mut self, expression: &Expression<'a>, scope: Scope) -> Evaluated<'a> {
        let value = self.value(expression, scope)?;
        self.complete(value).at(expression.text)
    }

    fn compute(&mut self, expression: &Expression<'a>, scope: Scope) -> Evaluated<'a> {
        let at = expression.text;
        let result = match (&expression.form, scope) {
            (Form::Number(literal), _) => {
                let start = self.source.offset(at);
                Ok(constant(
                    self.reading
                        .decimals
                        .value(literal, start..start + at.len()),
                ))
            }
            (Form::Name, _) => self.name(at, scope),
            (Form::Sum(terms), _) => {
                let (mut values, rest) = self.symmetrised_pairs(terms, scope)?;
                for (negative, term) in rest {
                    values.push((*negative, self.value(term, scope)?));
                }
                self.arithmetic.add(&values)
            }
            (Form::Raised(base, exponent), _) => return self.raised(base, exponent, scope),
            (Form::Root(name, radicand), _) => {
                let radicand = self.value(radicand, scope)?;
                self.functions().at(at)?.call(name, &radicand)
            }
            (Form::Call(name, arguments), _) => return self.call(name, arguments, scope),
            (Form::Entry(index), _) => {
                let entry = self.names.entry_of(at, index);
                entry.and_then(|entry| self.arithmetic.copy(entry))
            }
            (Form::Total(list), _) => {
                let entries = self
                    .names
                    .list(list)
                    .iter()
                    .map(|entry| (false, entry.clone()));
                self.arithmetic.add(&entries.collect::<Vec<_>>())
            }
            (Form::Product(factors), _) => return self.product(factors, scope),
            (Form::Power(base, exponent), _) => {
                let base = self.value(base, scope)?;
                self.power(&base, *exponent)
            }
            (_, Scope::Kernel(_)) => Err("a kernel is a polynomial in h and the times".into()),
            (Form::Partial(word, operand), _) => {
                let operand = match operand {
                    Some(operand) => self.value(operand, scope)?,
                    None => constant(whole(1)),
                };
                self.partial(word, operand)
            }
            (Form::Primes(_, operand), Scope::Functions { .. })
                if operand.text != "h" && is_scalar_name(operand.text) =>
            {
                let name = operand.text;
                Err(format!(
                    "`{name}` is a constant; give the function another name"
                ))
            }
            (Form::Primes(order, operand), _) => {
                let operand = self.value(operand, scope)?;
                self.differentiate(operand, &"x".repeat(*order))
            }
            (Form::Bracket(function, word), _) => {
                let function = self.value(function, scope)?;
                self.bracket(&function, word)
            }
            (Form::Commutator(left, right), _) => {
                let (left, right) = (self.operator(left, scope)?, self.operator(right, scope)?);
                self.commutator(&left, &right)
            }
            (_, Scope::Functions { .. }) => Err(
                "time derivatives and integrals belong in a scheme; these are functions of x"
                    .into(),
            ),
            (Form::Dots(order, operand), _) => {
                let operand = self.value(operand, scope)?;
                (0..*order).try_fold(operand, |function, _| self.time_derivative(&function))
            }
            // This `t` is the time even in a file that defines another.
            (Form::Sample(time), _) if time.text == "t" && self.names.argument("t").is_none() => {
                let now = self.times.bare();
                Ok(self.function(now))
            }
            (Form::Sample(time), _) => {
                let time = self.value(time, scope)?;
                let sample = self.times.sample(&self.atoms, &time);
                sample.map(|sample| self.function(sample))
            }
            (Form::Mirror(stage), _) => {
                let stage = self.value(stage, scope)?;
                self.mirror(&stage)
            }
            (Form::Lambda(..), _) if self.depth == 0 && self.lambdas.contains_key(at) => {
                self.arithmetic.copy(&self.lambdas[at])
            }
            (Form::Lambda(kernel, indices), _) => {
                let kernel = self.value(kernel, Scope::Kernel(&[]))?;
                let (part, derivatives) = integrals::words(indices).at(indices)?;
                let value = self.lambda(&kernel, part, &derivatives).at(at)?;
                if self.depth == 0 && self.names.row.is_none() {
                    self.lambdas.insert(at, value.clone());
                }
                Ok(value)
            }
        };
        result.at(at)
    }

    pub(super) fn product(
        &mut self,
        factors: &[(bool, Expression<'a>)],
        scope: Scope,
    ) -> Evaluated<'a> {
        let mut values = Vec::with_capacity(factors.len());
        for (divides, factor) in factors {
            let mut value = self.value(factor, scope)?;
            if *divides {
                value = self.arithmetic.power(&value, -1).at(factor.text)?;
            }
            values.push((value, factor.text));
        }
        if let Some((_, first)) = values.first() {
            check_indices(values.iter().map(|(value, _)| value)).at(first)?;
        }
        // Only factors that commute may multiply, so the long ones can wait until last.
        sorting::sort_by_key(&mut values, |(value, _)| value.len() > 1);
        let mut values = values.into_iter();
        let first = values
            .next()
            .map_or_else(|| constant(whole(1)), |(first, _)| first);
        values.try_fold(first, |product, (value, at)| {
            self.arithmetic.multiply(&product, &value).at(at)
        })
    }

    fn power(&mut self, base: &Sum, exponent: i32) -> Checked {
        check_indices((0..exponent.min(3)).map(|_| base))?;
        self.arithmetic.power(base, exponent)
    }

    fn raised(
        &mut self,
        base: &Expression<'a>,
        exponent: &Expression<'a>,
        scope: Scope,
    ) -> Evaluated<'a> {
        let (at, power) = (exponent.text, self.value(exponent, scope)?);
        if base.text == "e" && self.names.get("e").is_none() && self.names.argument("e").is_none() {
            return self.functions().at(at)?.call("exp", &power).at(at);
        }
        let base = self.value(base, scope)?;
        let limit = whole(limits::POWER);
        match as_number(&power).filter(|n| n.is_integer() && -&limit <= *n && *n <= limit) {
            Some(n) => self.power(&base, i32::try_from(n.to_integer()).unwrap_or(0)),
            None => self.functions().at(at)?.power(&base, &power),
        }
        .at(at)
    }

    fn call(&mut self, name: &'a str, arguments: &[Expression<'a>], scope: Scope) -> Evaluated<'a> {
        if self.names.get(name).is_none() {
            let [argument] = arguments else {
                return Err(Fault::new(name, format!("`{name}` takes one argument")));
            };
            let argument = self.value(argument, scope)?;
            return self.functions().at(name)?.call(name, &argument).at(name);
        }
        let own = self.names.abbreviation(name, arguments.len()).at(name)?;
        let formula = own
            .formula
            .as_ref()
            .filter(|_| matches!(scope, Scope::Scheme));
        let formula = formula
            .ok_or_else(|| format!("`{name}` cannot stand in this formula"))
            .at(name)?;
        let bound = self.bound(&own.parameters, arguments)?;
        self.within(name, bound, |inner| inner.value(formula, scope))
    }
}
