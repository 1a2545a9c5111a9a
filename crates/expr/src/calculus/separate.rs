//! Splits a potential into products of a function of time and a function of space.

use super::dyad::{Dyad, SPACE, TIME, count_modes, merge_fully};
use super::shape::without_constant_factor;
use crate::formula::{Elementary, Expr, Function, Graph, Op, Operator};

/// The most modes that are returned. The cost of a step grows like a power of their number.
pub(crate) const MAX_MODES: usize = 8;

/// The most sums that are multiplied out together. The terms of `(x − t)ⁿ` cancel more as `n` grows.
const MAX_DEGREE: usize = 4;

/// A sum waits until it has this many terms to be merged, since merging does best seeing them all.
const MAX_TERMS: usize = 64;

/// `V(x, t) = fixed(x) + Σ time(t) · space(x) + rest(x, t)`.
#[derive(Clone, Debug)]
pub struct Separated {
    pub fixed: Expr,
    pub modes: Vec<Mode>,
    pub rest: Option<Expr>,
}

/// `time(t) · space(x)`. A term in `t` alone has a constant `space`.
#[derive(Clone, Debug)]
pub struct Mode {
    pub time: Expr,
    pub space: Expr,
}

impl Expr {
    /// Separates as much as can be separated accurately, into few modes.
    pub(crate) fn separate(&self) -> Separated {
        let graph = Graph::of(self);
        let mut unread: Vec<usize> = graph.nodes.iter().map(|node| node.uses).collect();
        let mut forms: Vec<Option<Form>> = Vec::with_capacity(graph.nodes.len());
        for node in &graph.nodes {
            let mut take = |place: usize| {
                unread[place] -= 1;
                let form = if unread[place] == 0 {
                    forms[place].take()
                } else {
                    forms[place].clone()
                };
                form.unwrap_or_else(|| Form::whole(&graph.nodes[place].expr))
            };
            let form = match node.op {
                _ if !(node.expr.depends_on_space() && node.expr.depends_on_t()) => None,
                Op::Unary(ref function, a) => take(a).apply(function),
                Op::Binary(operator, a, b) => Form::combine(operator, take(a), take(b)),
                _ => None,
            };
            forms.push(form);
        }
        forms
            .pop()
            .flatten()
            .unwrap_or_else(|| Form::whole(self))
            .finish()
    }
}

/// A sum of terms, and a rest that does not separate.
#[derive(Clone)]
struct Form {
    terms: Vec<Dyad>,
    rest: Expr,
    /// How many sums have been multiplied out to make it.
    degree: usize,
}

impl Form {
    fn of(terms: Vec<Dyad>, degree: usize) -> Form {
        Form {
            terms,
            rest: 0.0.into(),
            degree,
        }
    }

    /// The expression in one piece: a function of one variable is never taken apart.
    fn whole(expr: &Expr) -> Form {
        match (expr.depends_on_t(), expr.depends_on_space()) {
            (true, true) => Form {
                terms: Vec::new(),
                rest: expr.clone(),
                degree: 0,
            },
            (true, false) => Form::of(vec![Dyad([expr.clone(), 1.0.into()])], 0),
            (false, _) => Form::of(vec![Dyad([1.0.into(), expr.clone()])], 0),
        }
    }

    /// The only term, if that is all there is.
    fn single(&self) -> Option<&Dyad> {
        self.terms
            .first()
            .filter(|_| self.terms.len() == 1 && self.rest.is_zero())
    }

    fn combine(operator: Operator, a: Form, b: Form) -> Option<Form> {
        match operator {
            Operator::Add => Some(a.plus(b)),
            Operator::Sub => Some(a.plus(b.negated())),
            Operator::Mul => a.merged().times(&b.merged()),
            Operator::Div => Some(a.scaled(Operator::Div, b.merged().single()?)),
            _ => None,
        }
    }

    fn apply(self, function: &Function) -> Option<Form> {
        match *function {
            Function::Elementary(Elementary::Neg) => Some(self.negated()),
            Function::Elementary(wave @ (Elementary::Sin | Elementary::Cos)) => {
                self.merged().wave(wave)
            }
            Function::Powi(n) => self.merged().power(n),
            _ => None,
        }
    }

    fn negated(self) -> Form {
        self.scaled(Operator::Mul, &Dyad([1.0.into(), (-1.0).into()]))
    }

    /// Multiplies or divides by one term.
    fn scaled(&self, operator: Operator, by: &Dyad) -> Form {
        Form {
            terms: self
                .terms
                .iter()
                .map(|term| term.combine(operator, by))
                .collect(),
            rest: Expr::binary(operator, &self.rest, &by.product()),
            degree: self.degree,
        }
    }

    fn plus(mut self, other: Form) -> Form {
        self.terms.extend(other.terms);
        self.rest = self.rest + other.rest;
        self.degree = self.degree.max(other.degree).max(1);
        if self.terms.len() > MAX_TERMS {
            self.merged().limited(MAX_TERMS / 2)
        } else {
            self
        }
    }

    fn times(&self, other: &Form) -> Option<Form> {
        if let Some(factor) = other.single() {
            return Some(self.scaled(Operator::Mul, factor));
        }
        if let Some(factor) = self.single() {
            return Some(other.scaled(Operator::Mul, factor));
        }
        let degree = self.degree + other.degree;
        let count = self.terms.len() * other.terms.len();
        if degree > MAX_DEGREE || count > MAX_TERMS || !self.rest.is_zero() || !other.rest.is_zero()
        {
            return None;
        }
        let terms = self
            .terms
            .iter()
            .flat_map(|a| other.terms.iter().map(|b| a.combine(Operator::Mul, b)));
        Some(Form::of(terms.collect(), degree).merged())
            .filter(|product| product.modes() <= MAX_MODES)
    }

    fn power(self, n: i32) -> Option<Form> {
        match self.single() {
            // In a high power, one factor could overflow while the other underflows.
            Some(term) if n.unsigned_abs() <= 16 => Some(Form::of(
                vec![Dyad(term.0.each_ref().map(|f| f.powi(n)))],
                0,
            )),
            None if (2..=MAX_DEGREE as i32).contains(&n) => {
                (1..n).try_fold(self.clone(), |power, _| power.times(&self))
            }
            _ => None,
        }
    }

    /// The addition formula for the sine or cosine of `a(x) + b(t)`.
    fn wave(self, wave: Elementary) -> Option<Form> {
        let (moving, still): (Vec<&Dyad>, Vec<&Dyad>) =
            self.terms.iter().partition(|term| term.is_mode());
        if !self.rest.is_zero() || moving.iter().any(|term| term.0[SPACE].depends_on_space()) {
            return None;
        }
        let [a, b] =
            [still, moving].map(|terms| terms.into_iter().map(Dyad::product).sum::<Expr>());
        let terms = match wave {
            Elementary::Sin => [Dyad([b.cos(), a.sin()]), Dyad([b.sin(), a.cos()])],
            _ => [Dyad([b.cos(), a.cos()]), Dyad([-b.sin(), a.sin()])],
        };
        Some(Form::of(terms.into(), 1))
    }

    fn modes(&self) -> usize {
        count_modes(&self.terms)
    }

    /// Merges terms with a common factor. Which side goes first matters, so both are tried.
    fn merged(mut self) -> Form {
        if self.terms.len() > 1 {
            let [by_space, by_time] =
                [SPACE, TIME].map(|first| merge_fully(self.terms.clone(), first));
            self.terms = if count_modes(&by_time) < count_modes(&by_space) {
                by_time
            } else {
                by_space
            };
        }
        self
    }

    /// Moves the modes beyond the first `most` to the rest.
    fn limited(self, most: usize) -> Form {
        let (mut modes, mut terms): (Vec<Dyad>, Vec<Dyad>) =
            self.terms.into_iter().partition(Dyad::is_mode);
        let excess: Expr = modes.iter().skip(most).map(Dyad::product).sum();
        modes.truncate(most);
        terms.extend(modes);
        Form {
            terms,
            rest: self.rest + excess,
            degree: self.degree,
        }
    }

    fn finish(self) -> Separated {
        let Form { terms, rest, .. } = self.merged().limited(MAX_MODES);
        let (modes, fixed): (Vec<Dyad>, Vec<Dyad>) = terms.into_iter().partition(Dyad::is_mode);
        let mode = |term: Dyad| {
            let Dyad([time, space]) = term.without_parameters_on(SPACE);
            let (scale, space) = without_constant_factor(&space);
            match space.as_constant() {
                Some(c) => Mode {
                    time: scale * c * time,
                    space: 1.0.into(),
                },
                None => Mode {
                    time: scale * time,
                    space: space.clone(),
                },
            }
        };
        Separated {
            fixed: fixed.iter().map(Dyad::product).sum(),
            modes: modes.into_iter().map(mode).collect(),
            rest: (!rest.is_zero()).then_some(rest),
        }
    }
}
