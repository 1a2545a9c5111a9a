//! From the tree of a formula to its value.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::arithmetic::{self, Arithmetic, Checked, as_number, at_most, constant, words};
use super::fault::{Fault, Locate};
use super::grammar::{Expression, Form, is_scalar_name};
use super::{integrals, limits, token};
use crate::error::nearest;
use crate::scheme::decimals::Decimals;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::monomial::{Factor, Monomial};
use crate::terms::rational::whole;
use crate::terms::reflection;
use crate::terms::sum::Sum;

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

struct Definition {
    value: Sum,
    is_kernel: bool,
}

pub(super) struct Evaluator<'a, 'd> {
    pub(super) atoms: Atoms,
    pub(super) arithmetic: Arithmetic,
    decimals: &'d mut Decimals,
    definitions: BTreeMap<&'a str, Definition>,
    /// Each `Λ` by its text. A long scheme repeats the same few many times.
    lambdas: FxHashMap<&'a str, Sum>,
}

/// Stands for `V(t)` until the step says what time the kinetic stages have reached.
pub(super) fn potential_now() -> Atom {
    Atom::Function("V(t)".into())
}

impl<'a, 'd> Evaluator<'a, 'd> {
    pub(super) fn new(source: &str, decimals: &'d mut Decimals) -> Self {
        Self {
            atoms: Atoms::default(),
            arithmetic: Arithmetic::for_source(source),
            decimals,
            definitions: BTreeMap::new(),
            lambdas: FxHashMap::default(),
        }
    }

    pub(super) fn define(&mut self, name: &'a str, value: Sum, is_kernel: bool) -> Checked<()> {
        let is_keyword = matches!(name, "V" | "dx" | "dt" | "exp" | "mirror" | "Λ" | "Lambda");
        if is_keyword || is_scalar_name(name) || integrals::is_moment(name) {
            return Err(format!("`{name}` is built in and cannot be defined"));
        }
        let definition = Definition { value, is_kernel };
        if self.definitions.insert(name, definition).is_some() {
            return Err(format!("`{name}` is defined twice"));
        }
        let count = self.definitions.len();
        at_most(count, limits::DEFINITIONS, "the number of definitions")
    }

    pub(super) fn value(&mut self, expression: &Expression<'a>, scope: Scope) -> Evaluated<'a> {
        let held = self.arithmetic.held;
        let value = self.compute(expression, scope)?;
        // The operands are gone, and the result takes their place.
        self.arithmetic.held = held;
        self.admit(&value).at(expression.text)?;
        Ok(value)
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
            (Form::Number(literal), _) => Ok(constant(self.decimals.value(literal))),
            (Form::Name, _) => self.name(at, scope),
            (Form::Sum(terms), _) => {
                let value = |(negative, term): &_| Ok((*negative, self.value(term, scope)?));
                let terms: Vec<_> = terms.iter().map(value).collect::<Evaluated<_>>()?;
                self.arithmetic.add(&terms)
            }
            (Form::Product(factors), _) => return self.product(factors, scope),
            (Form::Power(base, exponent), _) => {
                let base = self.value(base, scope)?;
                self.arithmetic.power(&base, *exponent)
            }
            (_, Scope::Kernel(_)) => Err("a kernel is a polynomial in h and the times".into()),
            (Form::Partial(order, operand), _) => {
                let operand = match operand {
                    Some(operand) => self.value(operand, scope)?,
                    None => constant(whole(1)),
                };
                self.partial(*order, operand)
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
                self.arithmetic.differentiate(operand, *order)
            }
            (Form::Bracket(function, k), _) => bracket(&self.value(function, scope)?, *k),
            (Form::Commutator(left, right), _) => {
                let (left, right) = (self.value(left, scope)?, self.value(right, scope)?);
                self.arithmetic.commutator(&left, &right)
            }
            (_, Scope::Functions { .. }) => Err(
                "time derivatives and integrals belong in a scheme; these are functions of x"
                    .into(),
            ),
            (Form::Dots(order, operand), _) => {
                let operand = self.value(operand, scope)?;
                (0..*order).try_fold(operand, |function, _| self.time_derivative(&function))
            }
            (Form::Sample(time), _) if time.text == "t" => Ok(self.function(potential_now())),
            (Form::Sample(time), _) => {
                let time = self.value(time, scope)?;
                self.sample(&time)
            }
            (Form::Mirror(stage), _) => {
                let stage = self.value(stage, scope)?;
                self.mirror(&stage)
            }
            (Form::Lambda(..), _) if self.lambdas.contains_key(at) => {
                self.arithmetic.copy(&self.lambdas[at])
            }
            (Form::Lambda(kernel, indices), _) => {
                let kernel = self.value(kernel, Scope::Kernel(&[]))?;
                let (part, derivatives) = integrals::indices(indices).at(indices)?;
                let value = self.lambda(&kernel, part, &derivatives).at(at)?;
                self.lambdas.insert(at, value.clone());
                Ok(value)
            }
        };
        result.at(at)
    }

    fn product(&mut self, factors: &[(bool, Expression<'a>)], scope: Scope) -> Evaluated<'a> {
        let mut values = Vec::with_capacity(factors.len());
        for (divides, factor) in factors {
            let mut value = self.value(factor, scope)?;
            if *divides {
                value = self.arithmetic.power(&value, -1).at(factor.text)?;
            }
            values.push((value, factor.text));
        }
        // Only factors that commute may multiply, so the long ones can wait until last.
        values.sort_by_key(|(value, _)| value.len() > 1);
        let (first, _) = values.remove(0);
        values.iter().try_fold(first, |product, (value, at)| {
            self.arithmetic.multiply(&product, value).at(at)
        })
    }

    fn partial(&mut self, order: usize, operand: Sum) -> Checked {
        if !arithmetic::is_constant(&operand) {
            return self.arithmetic.differentiate(operand, order);
        }
        let operator = bracket(&constant(whole(1)), order)?;
        self.arithmetic.multiply(&operator, &operand)
    }

    fn time_derivative(&mut self, function: &Sum) -> Checked {
        let count = arithmetic::count_factors(function);
        self.arithmetic.spend(2 * count, words(function))?;
        let mut terms = Vec::with_capacity(count);
        for (term, value) in function.terms() {
            for (position, &factor) in term.factors.iter().enumerate() {
                let &Atom::Taylor(order) = self.atoms.of(factor) else {
                    return Err("only V at the midpoint has a time derivative".into());
                };
                at_most(order + 1, limits::DERIVATIVE, "the order of a derivative")?;
                let mut term = term.clone();
                term.factors[position] = self.atoms.factor(Atom::Taylor(order + 1), factor.dx());
                terms.push((term.normalised(), value.clone()));
            }
        }
        arithmetic::within_limits(terms.into_iter().collect())
    }

    /// `V(1/2)`, which may also be written `V(h/2)`.
    fn sample(&mut self, time: &Sum) -> Checked {
        let in_steps = time.mapped(|term| Monomial {
            h: term.h - 1,
            ..term.clone()
        });
        let time = as_number(time).or_else(|| as_number(&in_steps));
        let time = time.ok_or("the time of a sample is a fraction of the step, or `t`")?;
        Ok(self.function(integrals::sample(time)?))
    }

    fn mirror(&mut self, stage: &Sum) -> Checked {
        for &factor in stage.monomials().flat_map(|term| &term.factors) {
            let cost = match self.atoms.of(factor) {
                Atom::Nested(integral) => integrals::cost_of_reflecting(integral),
                _ => 64,
            };
            self.arithmetic.spend(cost, words(stage))?;
        }
        self.arithmetic.spend(4 * stage.len(), words(stage))?;
        Ok(reflection::mirrored(&mut self.atoms, stage))
    }

    pub(super) fn lambda(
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
            Scope::Scheme if integrals::is_moment(name) => {
                return integrals::moment(&mut self.atoms, name);
            }
            Scope::Scheme => {}
        }
        if is_scalar_name(name) {
            return Ok(scalar(name).into());
        }
        let Some(Definition { value, is_kernel }) = self.definitions.get(name) else {
            return Err(self.unknown(name, scope));
        };
        match scope {
            Scope::Kernel(_) if !is_kernel && !arithmetic::is_scalar(value) => {
                Err(format!("`{name}` is not a kernel or a number"))
            }
            Scope::Scheme if *is_kernel => Err(format!(
                "`{name}` is a kernel; integrate it, as in Lambda[{name}]_{{1,1}}"
            )),
            _ => self.arithmetic.copy(value),
        }
    }

    fn unknown(&self, name: &str, scope: Scope) -> String {
        let built_in = match scope {
            Scope::Kernel([]) => &["zeta", "xi"],
            Scope::Kernel(times) => times,
            _ => &["eps", "V", "dx", "dt", "mu", "nu", "Lambda", "mirror"],
        };
        let known = self.definitions.keys().chain(built_in).copied();
        let hint = if matches!(name, "Λ" | "Lambda") {
            "write it as Lambda[kernel]_{1,1}".into()
        } else if name.contains(['ε', 'μ', 'ν', 'Λ']) || name.chars().all(|c| "ihV".contains(c))
        {
            "put spaces between the factors of a product".into()
        } else if let Some(nearest) = nearest(name, known) {
            format!("did you mean `{nearest}`?")
        } else {
            "a name must be defined before it is used".into()
        };
        format!("unknown name `{name}`; {hint}")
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

fn bracket(function: &Sum, k: usize) -> Checked {
    if !arithmetic::is_function(function) {
        return Err("<f>_k takes a function f, and this is an operator".into());
    }
    arithmetic::within_limits(function.mapped(|term| Monomial {
        k: k as u16,
        ..term.clone()
    }))
}
