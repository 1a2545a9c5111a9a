//! From the tree of a formula to its value.

use nom::Offset;
use rustc_hash::FxHashMap;

use super::arithmetic::{self, Arithmetic, Checked, as_number, at_most, constant, words};
use super::derivatives::check_indices;
use super::fault::{Fault, Locate};
use super::functions::Functions;
use super::grammar::{Dialect, Expression, Form, Grammar, is_scalar_name};
use super::names::{Definition, Names};
use super::times::{Times, start_symbol};
use super::{integrals, limits, token};
use crate::scheme::Reading;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::{Factor, Monomial};
use crate::terms::rational::whole;
use crate::terms::sum::Sum;
use crate::terms::{self, reflection};

pub(super) type Evaluated<'a, T = Sum> = Result<T, Fault<'a>>;

/// What the names in a formula mean.
#[derive(Clone, Copy)]
pub(super) enum Scope<'s> {
    /// The potential, its integrals and the definitions so far.
    Scheme,
    /// A polynomial in times with these names, or with the usual names if there are none.
    /// The factor with index `n` stands for time number `n`.
    Kernel(&'s [&'s str]),
    /// The user's own functions.
    Functions { h_is_function: bool },
}

pub(super) struct Evaluator<'a, 'd> {
    source: &'a str,
    pub(super) atoms: Atoms,
    pub(super) arithmetic: Arithmetic,
    pub(super) names: Names<'a>,
    pub(super) times: Times,
    pub(super) reading: &'d mut Reading,
    /// Each `Λ` by its text. A long scheme repeats the same few many times.
    lambdas: FxHashMap<&'a str, Sum>,
    /// How many abbreviations are being evaluated, one within another.
    depth: usize,
}

impl<'a, 'd> Evaluator<'a, 'd> {
    pub(super) fn new(source: &'a str, reading: &'d mut Reading) -> Self {
        Self {
            source,
            atoms: Atoms::default(),
            arithmetic: Arithmetic::for_source(source, reading.in_words),
            names: Names::new(reading.dimensions != Dimensions::One),
            times: Times::default(),
            reading,
            lambdas: FxHashMap::default(),
            depth: 0,
        }
    }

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

    /// Evaluates the body of the abbreviation `name`, which sees only its own arguments.
    pub(super) fn within<T>(
        &mut self,
        name: &'a str,
        arguments: Vec<(&'a str, Sum)>,
        body: impl FnOnce(&mut Self) -> Evaluated<'a, T>,
    ) -> Evaluated<'a, T> {
        self.depth += 1;
        at_most(
            self.depth,
            limits::CALL_DEPTH,
            "the depth of names within names",
        )
        .at(name)?;
        self.arithmetic.spend(64, 0).at(name)?;
        let outer = (
            std::mem::replace(&mut self.names.arguments, arguments),
            self.names.row.take(),
        );
        let value = body(self);
        (self.names.arguments, self.names.row) = outer;
        self.depth -= 1;
        value
    }

    pub(super) fn value(&mut self, expression: &Expression<'a>, scope: Scope) -> Evaluated<'a> {
        let held = self.arithmetic.held;
        let value = self.compute(expression, scope)?;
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

    /// Counts a value that is kept, and the atoms that it brought.
    pub(super) fn admit(&mut self, value: &Sum) -> Checked<()> {
        let atoms = self.atoms.all().len();
        at_most(atoms, limits::ATOMS, "the number of distinct functions")?;
        self.arithmetic.hold(value)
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
        values.sort_by_key(|(value, _)| value.len() > 1);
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

    fn functions(&mut self) -> Checked<Functions<'_>> {
        // A logarithm costs as much as this many terms.
        self.arithmetic.spend(5000, 0)?;
        Ok(Functions(&mut self.reading.decimals.has_irrational))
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

    fn commutator(&mut self, left: &Sum, right: &Sum) -> Checked {
        if !self.reading.in_words {
            return self.arithmetic.commutator(left, right);
        }
        let terms = left.len().saturating_mul(right.len());
        self.arithmetic
            .spend(terms.saturating_mul(2), words(left) + words(right))?;
        let mut spelt =
            |sum| terms::words::spelt(&mut self.atoms, sum).ok_or(arithmetic::NOT_A_WORD);
        let (left, right) = (spelt(left)?, spelt(right)?);
        arithmetic::within_limits(terms::words::commutator(&self.atoms, &left, &right))
    }

    fn time_derivative(&mut self, function: &Sum) -> Checked {
        let count = arithmetic::count_factors(function);
        self.arithmetic.spend(2 * count, words(function))?;
        let mut terms = Vec::with_capacity(count);
        for (term, value) in function.terms() {
            for (position, &factor) in term.factors.iter().enumerate() {
                let order = match *self.atoms.of(factor) {
                    Atom::Taylor(order) => order,
                    Atom::Unknown(_) => continue,
                    ref letter if *letter == terms::words::kinetic_letter() => continue,
                    _ => return Err("only V at the midpoint has a time derivative".into()),
                };
                at_most(order + 1, limits::DERIVATIVE, "the order of a derivative")?;
                let mut term = term.clone();
                term.factors[position] = self.atoms.factor(Atom::Taylor(order + 1), factor.dx());
                terms.push((term.normalised(), value.clone()));
            }
        }
        arithmetic::within_limits(terms.into_iter().collect())
    }

    pub(super) fn mirror(&mut self, stage: &Sum) -> Checked {
        for &factor in stage.monomials().flat_map(|term| &term.factors) {
            let cost = match self.atoms.of(factor) {
                Atom::Nested(integral) => integrals::cost_of_reflecting(integral),
                _ => 64,
            };
            self.arithmetic.spend(cost, words(stage))?;
        }
        self.arithmetic.spend(4 * stage.len(), words(stage))?;
        let reflected = reflection::mirrored(&mut self.atoms, stage);
        Ok(self.times.mirrored(&mut self.atoms, &reflected))
    }

    /// `Λ[kernel]` with these orders of derivatives, and no contraction.
    pub(super) fn integral(
        &mut self,
        kernel: &Sum,
        part: Option<reflection::Part>,
        derivatives: &[usize],
    ) -> Checked {
        self.arithmetic.spend(4 * kernel.len(), words(kernel))?;
        let integral = integrals::integral(kernel, derivatives)?;
        if derivatives.len() == 1 {
            self.arithmetic
                .spend(integral.degree.pow(3), words(kernel))?;
        }
        let value = match part {
            None => reflection::normalised(&mut self.atoms, &integral),
            Some(part) => {
                let cost = integrals::cost_of_reflecting(&integral);
                self.arithmetic.spend(cost, words(kernel))?;
                reflection::part(&mut self.atoms, &integral, part)
            }
        };
        arithmetic::within_limits(value)
    }

    fn function(&mut self, atom: Atom) -> Sum {
        integrals::function(&mut self.atoms, atom)
    }

    fn name(&mut self, name: &str, scope: Scope) -> Checked {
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
