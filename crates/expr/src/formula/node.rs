//! The shared, immutable nodes that expressions are made of.

use std::sync::Arc;
use std::{fmt, mem};

use zassenhaus_kernels::fingerprint::checksum;

use super::function::{Elementary, Function};
use super::op::{Op, Operator};
use super::variable::Variable;

/// A formula in the position `x`, `y`, `z` and the time `t`. Clones are cheap.
///
/// Write one with Rust's operators, or read one from text with a [`Scope`](crate::Scope).
///
/// ```
/// # use zassenhaus_expr::Expr;
///
/// let (x, t) = (Expr::x(), Expr::t());
/// let driven_well = x.powi(2) / 2.0 + &x * (3.0 * t).sin();
///
/// let packet = (-x.powi(2) + 5.0 * Expr::i() * &x).exp();
/// assert_eq!(packet.complex_values(&[0.0])?[0].re, 1.0);
/// # Ok::<(), zassenhaus_expr::ExprError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Expr(Arc<Node>);

/// An operation, with the facts that would otherwise take a walk over its operands.
struct Node {
    op: Op<Expr>,
    /// A bit for each variable that it contains.
    variables: u8,
    complex: bool,
    has_parameters: bool,
    has_samples: bool,
    degree: Option<usize>,
    size: usize,
    digest: u128,
}

impl Expr {
    /// The operation as it stands, with no simplification.
    pub(crate) fn new(op: Op<Expr>) -> Self {
        let variables = match op {
            Op::Variable(variable) => bit(variable),
            _ => op.operands().fold(0, |bits, a| bits | a.0.variables),
        };
        let is_uniform = variables & !bit(Variable::T) == 0;
        Self(Arc::new(Node {
            variables,
            complex: matches!(op, Op::ImaginaryUnit) || op.operands().any(Expr::is_complex),
            has_parameters: is_parameter(&op) || op.operands().any(Expr::has_parameters),
            has_samples: matches!(op, Op::Sampled(..))
                || matches!(&op, Op::External(function, ..) if function.is_sampled())
                || op.operands().any(Expr::has_samples),
            degree: if is_uniform { Some(0) } else { degree(&op) },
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
        self.0.variables & bit(variable) != 0
    }

    /// The variables that it contains, with the time last.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Variable> {
        (Variable::ALL.into_iter()).filter(|&variable| self.depends_on(variable))
    }

    pub(crate) fn space_variables(&self) -> impl Iterator<Item = Variable> {
        self.variables().filter(|&variable| variable != Variable::T)
    }

    pub(crate) fn depends_on_space(&self) -> bool {
        self.0.variables & !bit(Variable::T) != 0
    }

    /// Whether it contains `x`, `y` and `z`.
    pub fn axes(&self) -> [bool; 3] {
        Variable::SPACE.map(|axis| self.depends_on(axis))
    }

    /// Whether it contains `t`.
    pub fn depends_on_t(&self) -> bool {
        self.depends_on(Variable::T)
    }

    /// Whether it contains `i`.
    pub fn is_complex(&self) -> bool {
        self.0.complex
    }

    /// Whether it contains no variable and no `i`. Then it has a [`value`](Self::value), unless
    /// that is not finite.
    pub fn is_constant(&self) -> bool {
        self.0.variables == 0 && !self.0.complex
    }

    pub(crate) fn has_parameters(&self) -> bool {
        self.0.has_parameters
    }

    /// Whether it reads an array, which says nothing of the function between the grid's points.
    pub(crate) fn has_samples(&self) -> bool {
        self.0.has_samples
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_constant() == Some(0.0)
    }

    /// The total degree in space, if it is written as a polynomial. Cancellation is not looked for.
    pub(crate) fn degree_in_space(&self) -> Option<usize> {
        self.0.degree
    }

    /// Whether it is written as a polynomial in space of degree 1 at most.
    pub(crate) fn is_linear(&self) -> bool {
        self.degree_in_space().is_some_and(|degree| degree <= 1)
    }
}

fn is_parameter(op: &Op<Expr>) -> bool {
    match op {
        Op::Unary(Function::Table { table, .. }, _) => table.rows.is_parameter(),
        op => matches!(op, Op::Parameter(_)),
    }
}

fn bit(variable: Variable) -> u8 {
    1 << variable as u8
}

/// The degree of an operation that depends on position.
fn degree(op: &Op<Expr>) -> Option<usize> {
    match op {
        Op::Variable(_) => Some(1),
        Op::Unary(Function::Elementary(Elementary::Neg), a) => a.degree_in_space(),
        Op::Unary(Function::Powi(n), a) => {
            a.degree_in_space()?.checked_mul(usize::try_from(*n).ok()?)
        }
        Op::Binary(operator, a, b) => {
            match (operator, a.degree_in_space()?, b.degree_in_space()?) {
                (Operator::Add | Operator::Sub, a, b) => Some(a.max(b)),
                (Operator::Mul, a, b) => a.checked_add(b),
                (Operator::Div, a, 0) => Some(a),
                _ => None,
            }
        }
        _ => None,
    }
}

fn digest(op: &Op<Expr>) -> u128 {
    let operands = match op {
        // Closures cannot be compared, so each is equal to itself alone.
        Op::Unary(Function::Signal(signal), a) => [a.digest(), Arc::as_ptr(signal).addr() as u128],
        Op::Unary(Function::Series { series, .. }, a) => {
            [a.digest(), Arc::as_ptr(series).addr() as u128]
        }
        Op::Unary(Function::Fit { fit, .. }, a) => [a.digest(), Arc::as_ptr(fit).addr() as u128],
        Op::CellMean(means, a) => [a.digest(), Arc::as_ptr(means).addr() as u128],
        // Two controls may start from the same rows, and still have a gradient each.
        Op::Unary(Function::Table { table, .. }, a) => {
            [a.digest(), checksum(table.name.bytes()).into()]
        }
        Op::Sampled(_, position) => [mix(position.iter().map(Expr::digest)), 0],
        Op::External(function, ..) => [
            mix(op.operands().map(Expr::digest)),
            Arc::as_ptr(function).addr() as u128,
        ],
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
                Op::Unary(_, a) | Op::CellMean(_, a) => [Some(a), None],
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
                .field("variables", &Vec::from_iter(self.variables()))
                .finish_non_exhaustive(),
        }
    }
}
