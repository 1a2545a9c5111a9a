//! Gives a quotient such as `sin(x)/x` its limit where it is 0/0.
//!
//! The factors that vanish together are often functions of one subexpression `u`: of `x`, of
//! `x − t`, or of `x² + y²`. Near the zero their power series in `u` then takes their place, and is
//! accurate in every derivative.

use std::sync::Arc;

use super::expansion::Zeros;
use super::hopital;
use super::laurent::Expander;
use crate::analyse::{Interval, Region, Search};
use crate::formula::{Elementary, Expr, Function, Graph, Op, Operator};

/// Larger expressions are left as they are, which bounds the work and the recursion.
const LARGEST: usize = 1000;

/// A sum is searched for poles that cancel only while it has no more divisors than this.
const MOST_DIVISORS: usize = 4;

impl Expr {
    /// The expression with its limit, and accurate values nearby, at each 0/0 in the region that
    /// has one. True poles stay.
    pub(crate) fn with_limits(&self, region: &Region) -> Expr {
        let graph = Graph::of(self);
        let mut finder = Finder {
            region: *region,
            expander: Expander::default(),
            search: Search::new(),
        };
        // With each result go the divisors in it that may vanish, for an outer operation to cancel.
        let mut divisors: Vec<Vec<Expr>> = Vec::with_capacity(graph.nodes.len());
        graph.fold(|node, done: &[Expr]| {
            let mut expr = match node.op {
                Op::Binary(Operator::Prefer, ..) => node.expr.clone(),
                Op::Binary(Operator::Mul, a, b) => {
                    finder.tamed(node.rebuilt(done), [&done[a], &done[b]])
                }
                Op::Binary(Operator::Div, ..) => with_signs(node.rebuilt(done)),
                _ => node.rebuilt(done),
            };
            let mut open = Vec::new();
            if is_arithmetic(&node.op) && expr.size() <= LARGEST {
                open.extend(node.op.operands().flat_map(|&a| divisors[a].clone()));
                if let Op::Binary(Operator::Div, _, b) | Op::Unary(Function::Powi(..0), b) = node.op
                {
                    open.extend(finder.vanishing_factors(&done[b]));
                }
            }
            open.sort_by_key(Expr::digest);
            open.dedup_by_key(|divisor| divisor.digest());
            open.truncate(MOST_DIVISORS);
            open.retain(|divisor| {
                finder
                    .cancel(&expr, divisor)
                    .map(|new| expr = new)
                    .is_none()
            });
            divisors.push(open);
            expr
        })
    }

    /// The formula as it was written, without the series of [`Self::with_limits`].
    pub(super) fn without_limits(&self) -> Expr {
        Graph::of(self).fold(|node, done: &[Expr]| match node.op {
            Op::Binary(Operator::Prefer, _, formula) => done[formula].clone(),
            _ => node.rebuilt(done),
        })
    }

    /// The expression with `x` in place of `u`, if it depends on no variable except through `u`.
    fn as_function_of(&self, u: &Expr) -> Option<Expr> {
        let is_u = |part: &Expr| part.digest() == u.digest();
        let escapes = Graph::of(self).fold(|node, escapes: &[bool]| {
            let is_free = matches!(node.op, Op::Variable(_) | Op::ImaginaryUnit);
            !is_u(&node.expr) && (is_free || node.op.operands().any(|&a| escapes[a]))
        });
        (!escapes && !self.is_constant()).then(|| {
            self.substitute(|part| is_u(part).then(Expr::x))
                .without_limits()
        })
    }
}

fn is_arithmetic(op: &Op<usize>) -> bool {
    matches!(
        op,
        Op::Binary(
            Operator::Add | Operator::Sub | Operator::Mul | Operator::Div,
            ..
        ) | Op::Unary(Function::Elementary(Elementary::Neg) | Function::Powi(_), _)
    )
}

/// The bases and the exponents of a product.
fn factors(expr: &Expr) -> Vec<(Expr, i32)> {
    let (mut factors, mut pending) = (Vec::new(), vec![(expr, 1_i32)]);
    while let Some((part, power)) = pending.pop() {
        match part.op() {
            Op::Binary(Operator::Mul, a, b) => pending.extend([(b, power), (a, power)]),
            Op::Binary(Operator::Div, a, b) => pending.extend([(b, -power), (a, power)]),
            Op::Unary(Function::Powi(n @ -16..=16), a) if power.abs() <= 16 => {
                pending.push((a, power * n));
            }
            Op::Unary(Function::Elementary(Elementary::Neg), a) => {
                factors.push(((-1.0).into(), power));
                pending.push((a, power));
            }
            _ => factors.push((part.clone(), power)),
        }
    }
    factors
}

fn product(factors: &[(Expr, i32)]) -> Expr {
    let side = |sign: i32| {
        let own = factors.iter().filter(|(_, power)| power.signum() == sign);
        own.fold(Expr::from(1.0), |all, (base, power)| {
            all * base.powi(power.abs())
        })
    };
    side(1) / side(-1)
}

/// `u` for `|u|` or `√(u²)`.
fn inside_modulus(expr: &Expr) -> Option<&Expr> {
    match expr.op() {
        Op::Unary(Function::Elementary(Elementary::Abs), u) => Some(u),
        Op::Unary(Function::Powf(0.5), square) => match square.op() {
            Op::Unary(Function::Powi(2), u) => Some(u),
            _ => None,
        },
        _ => None,
    }
}

/// `u/|u|` has no limit, but is a jump like any other once it is written as a sign.
fn with_signs(quotient: Expr) -> Expr {
    if quotient.size() > LARGEST {
        return quotient;
    }
    let (mut factors, mut signs) = (factors(&quotient), Vec::new());
    for modulus in 0..factors.len() {
        let (base, power) = factors[modulus].clone();
        let Some(u) = inside_modulus(&base).filter(|u| !u.is_constant() && !u.is_complex()) else {
            continue;
        };
        let cancels = |own: &&mut (Expr, i32)| own.0.digest() == u.digest() && own.1 * power < 0;
        if let Some(own) = factors.iter_mut().find(cancels) {
            let own = std::mem::take(&mut own.1);
            factors[modulus].1 += own;
            signs.extend((own % 2 != 0).then(|| (u.sign(), 1)));
        }
    }
    match signs.is_empty() {
        true => quotient,
        false => product(&[factors, signs].concat()),
    }
}

struct Finder {
    region: Region,
    expander: Expander,
    search: Search,
}

impl Finder {
    fn range(&mut self, expr: &Expr) -> Interval {
        let graph = Graph::of(expr);
        self.search.bounds(&graph, self.region)[graph.roots[0]]
    }

    /// A logarithm loses to any factor that vanishes with its argument, as in `x·log(x)`.
    fn tamed(&mut self, product: Expr, [a, b]: [&Expr; 2]) -> Expr {
        for (logarithm, factor) in [(a, b), (b, a)] {
            if let Op::Unary(Function::Elementary(Elementary::Log | Elementary::Log10), u) =
                logarithm.op()
                && u.variables().eq(factor.variables())
                && !product.is_complex()
                && !product.is_constant()
                && self.range(u).contains(0.0)
            {
                return Expr::binary(Operator::Flush, &product, factor);
            }
        }
        product
    }

    fn vanishing_factors(&mut self, divisor: &Expr) -> Vec<Expr> {
        let bases = factors(divisor).into_iter().map(|(base, _)| base);
        bases
            .filter(|base| !base.is_constant() && !base.is_complex() && !base.has_samples())
            .filter(|base| self.range(base).contains(0.0))
            .collect()
    }

    /// The expression with a series near the zeros of `divisor`, if it has a limit at any of them.
    ///
    /// The innermost `u` comes first: `erf(r)/r` is smooth as a function of `r²`, though `r` is not.
    fn cancel(&mut self, expr: &Expr, divisor: &Expr) -> Option<Expr> {
        let factors = factors(expr);
        if factors
            .iter()
            .all(|(base, power)| *power < 0 || base.is_constant())
        {
            return None;
        }
        let mut parts = Graph::of(divisor).nodes.into_iter().map(|node| node.expr);
        (parts.find_map(|u| self.cancel_in(&u, &factors, divisor))).or_else(|| {
            match expr.is_complex() {
                true => self.cancel_in_parts(factors, divisor),
                false => self.cancel_by_slopes(factors, divisor),
            }
        })
    }

    /// Takes the real and the imaginary part alone, as `(exp(ix) − 1)/x` needs.
    fn cancel_in_parts(&mut self, factors: Vec<(Expr, i32)>, divisor: &Expr) -> Option<Expr> {
        let (complex, real): (Vec<_>, Vec<_>) = factors.into_iter().partition(|f| f.0.is_complex());
        let [re, im] = product(&complex)
            .parts()
            .ok()?
            .map(|part| match part.is_zero() {
                true => Some(part),
                false => self.cancel(&(part * product(&real)), divisor),
            });
        Some(re? + Expr::i() * im?)
    }

    fn cancel_by_slopes(&mut self, mut factors: Vec<(Expr, i32)>, divisor: &Expr) -> Option<Expr> {
        let place = (factors.iter())
            .position(|(base, power)| *power == -1 && base.digest() == divisor.digest())?;
        factors[place].1 = 0;
        let vanishes = |(base, power): &(Expr, i32)| {
            *power > 0 && hopital::share_zeros([base, divisor], self.region, &mut self.search)
        };
        let place = factors.iter().position(vanishes)?;
        factors[place].1 -= 1;
        factors.push((
            hopital::quotient([&factors[place].0, divisor], self.region),
            1,
        ));
        Some(product(&factors))
    }

    fn cancel_in(&mut self, u: &Expr, factors: &[(Expr, i32)], divisor: &Expr) -> Option<Expr> {
        let divisor_in_x = divisor
            .as_function_of(u)
            .filter(|_| !self.search.is_spent())?;
        let range = match self.range(u) {
            range if range.width() == 0.0 => Interval::between(range.low, range.low + 1.0),
            range if range.width().is_finite() => range,
            _ => return None,
        };
        let mut zeros = Zeros::of(&divisor_in_x, range, &mut self.expander, &mut self.search)?;
        // Other factors stay outside, so that a product of time and space is still seen as one.
        let (mut inside, mut in_x, mut outside) = (Vec::new(), Vec::new(), Vec::new());
        for (base, power) in factors.iter().cloned() {
            match base.as_function_of(u) {
                Some(formula) if base.contains(divisor) || zeros.affect(&formula) => {
                    inside.push((base, power));
                    in_x.push((formula, power));
                }
                _ => outside.push((base, power)),
            }
        }
        if !inside.iter().any(|(base, _)| base.contains(divisor)) {
            return None;
        }
        let series = Arc::new(zeros.series(&product(&in_x), &mut self.search)?);
        let near = u.apply(Function::Series { series, order: 0 });
        outside.push((Expr::binary(Operator::Prefer, &near, &product(&inside)), 1));
        Some(product(&outside))
    }
}
