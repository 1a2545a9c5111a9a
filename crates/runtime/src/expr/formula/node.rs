//! The shared, immutable nodes that expressions are made of.

use std::sync::Arc;
use std::{fmt, mem};

use super::op::{Elementary, Function, Op, Operator, Variable};

/// A formula in the position `x` and the time `t`. Clones are cheap.
///
/// Write one with Rust's operators, or read one from text with a [`Scope`](crate::Scope).
///
/// ```
/// use zassenhaus_runtime::Expr;
///
/// let (x, t) = (Expr::x(), Expr::t());
/// let driven_well = x.powi(2) / 2.0 + &x * (3.0 * t).sin();
///
/// let packet = (-x.powi(2) + 5.0 * Expr::i() * &x).exp();
/// assert_eq!(packet.complex_values(&[0.0])?[0].re, 1.0);
/// # Ok::<(), zassenhaus_runtime::ExprError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Expr(Arc<Node>);

/// An operation, with the facts that would otherwise take a walk over its operands.
struct Node {
    op: Op<Expr>,
    on_x: bool,
    on_t: bool,
    complex: bool,
    degree: Option<usize>,
    size: usize,
    digest: u128,
}

impl Expr {
    /// The operation as it stands, with no simplification.
    pub(crate) fn new(op: Op<Expr>) -> Self {
        let mentions = |variable| match op {
            Op::Variable(own) => own == variable,
            _ => op.operands().any(|a| a.depends_on(variable)),
        };
        let on_x = mentions(Variable::X);
        Self(Arc::new(Node {
            on_x,
            on_t: mentions(Variable::T),
            complex: matches!(op, Op::ImaginaryUnit) || op.operands().any(Expr::is_complex),
            degree: if on_x { degree(&op) } else { Some(0) },
            size: op
                .operands()
                .fold(1, |size, a| size.saturating_add(a.size())),
            digest: digest(&op),
            op,
        }))
    }

    pub(crate) fn op(&self) -> &Op<Expr> {
        &self.0.op
    }

    /// The number of operations if nothing were shared.
    pub(crate) fn size(&self) -> usize {
        self.0.size
    }

    /// A hash of the structure, wide enough to stand for it in comparisons within one process.
    pub(crate) fn digest(&self) -> u128 {
        self.0.digest
    }

    pub(crate) fn as_constant(&self) -> Option<f64> {
        match self.0.op {
            Op::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn depends_on(&self, variable: Variable) -> bool {
        match variable {
            Variable::X => self.0.on_x,
            Variable::T => self.0.on_t,
        }
    }

    pub(crate) fn depends_on_x(&self) -> bool {
        self.0.on_x
    }

    pub(crate) fn depends_on_t(&self) -> bool {
        self.0.on_t
    }

    /// Whether it contains `i`.
    pub(crate) fn is_complex(&self) -> bool {
        self.0.complex
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_constant() == Some(0.0)
    }

    /// The degree in `x`, if it is written as a polynomial. Cancellation is not looked for.
    pub(crate) fn degree_in_x(&self) -> Option<usize> {
        self.0.degree
    }
}

/// The degree of an operation that depends on `x`.
fn degree(op: &Op<Expr>) -> Option<usize> {
    match op {
        Op::Variable(_) => Some(1),
        Op::Unary(Function::Elementary(Elementary::Neg), a) => a.degree_in_x(),
        Op::Unary(Function::Powi(n), a) => a.degree_in_x()?.checked_mul(usize::try_from(*n).ok()?),
        Op::Binary(operator, a, b) => match (operator, a.degree_in_x()?, b.degree_in_x()?) {
            (Operator::Add | Operator::Sub, a, b) => Some(a.max(b)),
            (Operator::Mul, a, b) => a.checked_add(b),
            (Operator::Div, a, 0) => Some(a),
            _ => None,
        },
        _ => None,
    }
}

fn digest(op: &Op<Expr>) -> u128 {
    let operands = match op {
        // Closures cannot be compared, so each is equal to itself alone.
        Op::Unary(Function::Signal(signal), a) => [a.digest(), Arc::as_ptr(signal).addr() as u128],
        Op::Unary(_, a) => [a.digest(), 0],
        Op::Binary(Operator::Add | Operator::Mul, a, b) if a.digest() > b.digest() => {
            [b.digest(), a.digest()]
        }
        Op::Binary(_, a, b) => [a.digest(), b.digest()],
        _ => [0, 0],
    };
    mix(op.code().map(u128::from).into_iter().chain(operands))
}

/// Hashes a sequence to 128 bits.
pub(crate) fn mix(words: impl IntoIterator<Item = u128>) -> u128 {
    const GOLDEN_RATIO: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;
    let stir = |h: u128| (h ^ h >> 64).wrapping_mul(GOLDEN_RATIO);
    words
        .into_iter()
        .fold(GOLDEN_RATIO, |hash, word| stir(stir(hash ^ word)))
}

/// Frees the operands in a loop, since recursion would overflow the stack on a long sum.
impl Drop for Node {
    fn drop(&mut self) {
        let detach = |node: &mut Node| mem::replace(&mut node.op, Op::ImaginaryUnit);
        let mut orphans = Vec::new();
        let mut next = Some(detach(self));
        while let Some(op) = next {
            let operands = match op {
                Op::Unary(_, a) => [Some(a), None],
                Op::Binary(_, a, b) => [Some(a), Some(b)],
                _ => [None, None],
            };
            let unshared = operands
                .into_iter()
                .flatten()
                .filter_map(|a| Arc::into_inner(a.0));
            orphans.extend(unshared.map(|mut node| detach(&mut node)));
            next = orphans.pop();
        }
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_constant() {
            Some(value) => f.debug_tuple("Expr").field(&value).finish(),
            None => f
                .debug_struct("Expr")
                .field("operations", &self.0.size)
                .field("depends_on_x", &self.0.on_x)
                .field("depends_on_t", &self.0.on_t)
                .finish_non_exhaustive(),
        }
    }
}
