//! Functions that exist twice: as text for the solver, and as closures for the integrator.

use std::ops::{Add, Div, Mul, Sub};
use std::rc::Rc;

use rustfft::num_complex::Complex64;

/// A position and a time, in reduced units.
#[derive(Clone, Copy, Default)]
pub(super) struct Event {
    pub(super) position: [f64; 3],
    pub(super) time: f64,
}

/// How tightly a text holds together, which decides where it needs brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Sum,
    Product,
    Atom,
}

/// A function of position and time. Each operation extends the text and the closure alike.
#[derive(Clone)]
pub(super) struct Formula {
    pub(super) text: String,
    pub(super) is_complex: bool,
    pub(super) reads_time: bool,
    precedence: Precedence,
    value: Rc<dyn Fn(&Event) -> Complex64>,
}

/// The nearest number with five digits, which keeps a problem file readable.
pub(super) fn rounded(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap()
}

impl Formula {
    /// A real function of position, whose text is a name or a call.
    pub(super) fn of_position(text: &str, value: impl Fn([f64; 3]) -> f64 + 'static) -> Self {
        Self {
            text: text.into(),
            is_complex: false,
            reads_time: false,
            precedence: Precedence::Atom,
            value: Rc::new(move |event| value(event.position).into()),
        }
    }

    /// A real function of time, whose text is a name or a call.
    pub(super) fn of_time(text: &str, value: impl Fn(f64) -> f64 + 'static) -> Self {
        Self {
            text: text.into(),
            is_complex: false,
            reads_time: true,
            precedence: Precedence::Atom,
            value: Rc::new(move |event| value(event.time).into()),
        }
    }

    pub(super) fn at(&self, position: [f64; 3], time: f64) -> Complex64 {
        (self.value)(&Event { position, time })
    }

    /// The same function, written as the name of a constant.
    pub(super) fn named(&self, name: &str) -> Self {
        Self {
            text: name.into(),
            precedence: Precedence::Atom,
            ..self.clone()
        }
    }

    /// The text, in brackets if it could not otherwise be a factor.
    pub(super) fn as_factor(&self) -> String {
        self.as_operand(Precedence::Product)
    }

    fn as_operand(&self, least: Precedence) -> String {
        match self.precedence < least {
            true => format!("({})", self.text),
            false => self.text.clone(),
        }
    }

    fn mapped(&self, text: String, function: impl Fn(f64) -> Complex64 + 'static) -> Self {
        assert!(!self.is_complex, "{text} takes a real argument");
        let inner = self.value.clone();
        Self {
            text,
            precedence: Precedence::Atom,
            value: Rc::new(move |event| function(inner(event).re)),
            ..*self
        }
    }

    /// `exp(i·self)`.
    pub(super) fn cis(&self) -> Self {
        Self {
            is_complex: true,
            ..self.mapped(format!("exp(i*{})", self.as_factor()), Complex64::cis)
        }
    }

    pub(super) fn powi(&self, power: i32) -> Self {
        let text = format!("{}^{power}", self.as_operand(Precedence::Atom));
        Self {
            precedence: Precedence::Product,
            ..self.mapped(text, move |u| u.powi(power).into())
        }
    }

    /// `max(self, 0)`.
    pub(super) fn positive_part(&self) -> Self {
        self.mapped(format!("max({}, 0)", self.text), |u| u.max(0.0).into())
    }
}

macro_rules! functions {
    ($($name:ident = $function:expr),*) => {
        impl Formula {$(
            pub(super) fn $name(&self) -> Self {
                let (text, function): (_, fn(f64) -> f64) =
                    (format!("{}({})", stringify!($name), self.text), $function);
                self.mapped(text, move |u| function(u).into())
            }
        )*}
    };
}
functions!(
    sin = f64::sin,
    cos = f64::cos,
    exp = f64::exp,
    tanh = f64::tanh,
    sqrt = f64::sqrt,
    abs = f64::abs,
    sech = |u| u.cosh().recip()
);

impl From<f64> for Formula {
    fn from(number: f64) -> Self {
        let number = rounded(number);
        let text = match number < 0.0 {
            true => format!("({number:?})"),
            false => format!("{number:?}"),
        };
        Self::of_position(text.strip_suffix(".0").unwrap_or(&text), move |_| number)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $sign:literal, $own:ident, $right:ident) => {
        impl<Right: Into<Formula>> $trait<Right> for Formula {
            type Output = Formula;

            fn $method(self, right: Right) -> Formula {
                let right = right.into();
                let texts = [
                    self.as_operand(Precedence::$own),
                    right.as_operand(Precedence::$right),
                ];
                let (a, b) = (self.value, right.value);
                Formula {
                    text: texts.join($sign),
                    is_complex: self.is_complex || right.is_complex,
                    reads_time: self.reads_time || right.reads_time,
                    precedence: Precedence::$own,
                    value: Rc::new(move |event| a(event).$method(b(event))),
                }
            }
        }

        impl $trait<Formula> for f64 {
            type Output = Formula;

            fn $method(self, right: Formula) -> Formula {
                Formula::from(self).$method(right)
            }
        }
    };
}
operator!(Add, add, " + ", Sum, Sum);
operator!(Sub, sub, " - ", Sum, Product);
operator!(Mul, mul, "*", Product, Product);
operator!(Div, div, "/", Product, Atom);
