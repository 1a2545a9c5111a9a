//! Writing expressions in Rust. Constants are folded and trivial operations dropped on the way.

use std::f64::consts::E;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use super::function::{Elementary, Function};
use super::node::Expr;
use super::op::{Op, Operator};
use super::variable::Variable;

macro_rules! elementary_methods {
    ($($(#[$doc:meta])* $name:ident => $function:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(&self) -> Expr {
            self.apply(Function::Elementary(Elementary::$function))
        }
    )*};
}

impl Expr {
    /// The position along the first axis.
    pub fn x() -> Expr {
        Expr::new(Op::Variable(Variable::X))
    }

    /// The position along the second axis. A [`Scope`](crate::Scope) knows it only if it is defined.
    pub fn y() -> Expr {
        Expr::new(Op::Variable(Variable::Y))
    }

    /// The position along the third axis. A [`Scope`](crate::Scope) knows it only if it is defined.
    pub fn z() -> Expr {
        Expr::new(Op::Variable(Variable::Z))
    }

    /// The time.
    pub fn t() -> Expr {
        Expr::new(Op::Variable(Variable::T))
    }

    /// The imaginary unit, for initial states.
    pub fn i() -> Expr {
        Expr::new(Op::ImaginaryUnit)
    }

    /// Any function of time.
    ///
    /// It can only be sampled. A jump or a very short pulse in a formula is found in advance, but
    /// one inside a signal may be missed, and a checkpoint cannot tell one signal from another.
    pub fn signal(f: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Expr {
        Expr::t().apply(Function::Signal(Arc::new(f)))
    }

    elementary_methods! {
        /// The sine.
        sin => Sin,
        /// The cosine.
        cos => Cos,
        /// The tangent.
        tan => Tan,
        /// The hyperbolic sine.
        sinh => Sinh,
        /// The hyperbolic cosine.
        cosh => Cosh,
        /// The hyperbolic tangent.
        tanh => Tanh,
        /// The hyperbolic secant, `1/cosh`.
        sech => Sech,
        /// The exponential.
        exp => Exp,
        /// The natural logarithm.
        ln => Log,
        /// The logarithm to base 10.
        log10 => Log10,
        /// The absolute value.
        abs => Abs,
        /// −1, 0 or 1.
        sign => Sign,
        /// Heaviside's step: 0 below zero, and 1 from zero on.
        step => Step,
        /// The error function.
        erf => Erf,
        /// The complementary error function, `1 − erf`.
        erfc => Erfc,
        /// The inverse tangent.
        atan => Atan,
        /// The inverse sine.
        asin => Asin,
        /// The inverse cosine.
        acos => Acos,
        /// The inverse hyperbolic sine.
        asinh => Asinh,
        /// The largest integer that is not above it.
        floor => Floor,
        /// The smallest integer that is not below it.
        ceil => Ceil,
        /// The nearest integer, and the even one in a tie.
        round => Round,
    }

    /// The square root.
    pub fn sqrt(&self) -> Expr {
        self.pow(0.5)
    }

    /// `sin(u)/u`, with no factor of π, and 1 at zero.
    pub fn sinc(&self) -> Expr {
        self.apply(Function::Sinc { order: 0 })
    }

    /// 1 from `start` up to but not including `end`, and 0 elsewhere.
    pub fn window(&self, start: impl Into<Expr>, end: impl Into<Expr>) -> Expr {
        (self - start.into()).step() * (1.0 - (self - end.into()).step())
    }

    /// The smaller of the two.
    pub fn min(&self, other: impl Into<Expr>) -> Expr {
        Expr::binary(Operator::Min, self, &other.into())
    }

    /// The larger of the two.
    pub fn max(&self, other: impl Into<Expr>) -> Expr {
        Expr::binary(Operator::Max, self, &other.into())
    }

    /// The remainder on division by `divisor`, which has the sign of the divisor, as in Python.
    pub fn modulo(&self, divisor: impl Into<Expr>) -> Expr {
        Expr::binary(Operator::Mod, self, &divisor.into())
    }

    /// The angle of the point `(x, self)`, from −π to π.
    pub fn atan2(&self, x: impl Into<Expr>) -> Expr {
        Expr::binary(Operator::Atan2, self, &x.into())
    }

    /// An integer power.
    pub fn powi(&self, n: i32) -> Expr {
        match (n, self.op()) {
            (0, _) => 1.0.into(),
            (1, _) => self.clone(),
            (_, Op::Unary(Function::Powi(m), base)) if m.checked_mul(n).is_some() => {
                base.powi(m * n)
            }
            // |u|² has no kink.
            (_, Op::Unary(Function::Elementary(Elementary::Abs), base))
                if n % 2 == 0 && !base.is_complex() =>
            {
                base.apply(Function::Powi(n))
            }
            (-1024..0, Op::Unary(Function::Elementary(Elementary::Cosh), u)) => u.sech().powi(-n),
            _ => self.apply(Function::Powi(n)),
        }
    }

    /// Any power. A real base may be negative only if the exponent is a constant integer.
    pub fn pow(&self, exponent: impl Into<Expr>) -> Expr {
        let exponent = exponent.into();
        match (exponent.as_constant(), self.op()) {
            (Some(c), _) if f64::from(c as i32) == c => self.powi(c as i32),
            // As |u|, the root of u² has derivatives that are finite at zero.
            (Some(c), Op::Unary(Function::Powi(2), base)) if !base.is_complex() => {
                base.abs().pow(2.0 * c)
            }
            (Some(c), _) => self.apply(Function::Powf(c)),
            (None, Op::Constant(E)) => exponent.exp(),
            (None, _) => (exponent * self.ln()).exp(),
        }
    }

    pub(crate) fn apply(&self, function: Function) -> Expr {
        const NEG: Elementary = Elementary::Neg;
        // What is not finite stays unfolded, so that its cause can be named.
        let folded = self.as_constant().map(|u| function.apply(u));
        match (folded, &function, self.op()) {
            (_, Function::Table { table, .. }, _) if table.rows.is_parameter() => {
                Expr::new(Op::Unary(function, self.clone()))
            }
            (Some(value), ..) if value.is_finite() => value.into(),
            (_, Function::Elementary(NEG), Op::Unary(Function::Elementary(NEG), a)) => a.clone(),
            _ => Expr::new(Op::Unary(function, self.clone())),
        }
    }

    pub(crate) fn binary(operator: Operator, a: &Expr, b: &Expr) -> Expr {
        use Operator::{Add, Div, Flush, Mul, Sub};
        // 0 · (1/0) is a mistake to report, whereas 0 · x is a term switched off.
        let varies = |e: &Expr| !e.is_constant() || e.has_parameters();
        match (operator, a.as_constant(), b.as_constant()) {
            (_, Some(a), Some(b)) if operator.apply(a, b).is_finite() => {
                operator.apply(a, b).into()
            }
            (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) => a.clone(),
            (Flush, Some(value), _) if value.is_finite() => a.clone(),
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b.clone(),
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => -b,
            (Mul | Div, Some(0.0), _) if varies(b) => a.clone(),
            (Mul, _, Some(0.0)) if varies(a) => b.clone(),
            (Div, ..) if is_power_of_cosh(b) => a * b.powi(-1),
            _ => Expr::new(Op::Binary(operator, a.clone(), b.clone())),
        }
    }
}

/// Dividing by such a power is multiplying by one of sech, which is quicker and cannot overflow.
fn is_power_of_cosh(expr: &Expr) -> bool {
    let base = match expr.op() {
        Op::Unary(Function::Powi(2..), base) => base,
        _ => expr,
    };
    matches!(
        base.op(),
        Op::Unary(Function::Elementary(Elementary::Cosh), _)
    )
}

impl From<f64> for Expr {
    fn from(value: f64) -> Expr {
        Expr::new(Op::Constant(value))
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Expr {
        expr.clone()
    }
}

impl Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        self.apply(Function::Elementary(Elementary::Neg))
    }
}

impl Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        -&self
    }
}

impl Sum for Expr {
    fn sum<I: Iterator<Item = Expr>>(terms: I) -> Expr {
        terms.reduce(Add::add).unwrap_or_else(|| 0.0.into())
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        arithmetic!($operator $method:
            Expr, Expr; Expr, &Expr; &Expr, Expr; &Expr, &Expr;
            Expr, f64; &Expr, f64; f64, Expr; f64, &Expr);
    )*};
    ($operator:ident $method:ident: $($left:ty, $right:ty);*) => {$(
        impl $operator<$right> for $left {
            type Output = Expr;

            fn $method(self, other: $right) -> Expr {
                Expr::binary(Operator::$operator, &self.into(), &other.into())
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);
