//! How large a formula may be. `docs/notation.md` lists the same figures.

pub(super) const SOURCE_BYTES: usize = 64 << 20;
pub(super) const NESTING: usize = 64;
/// Numbers, names and brackets in one definition.
pub(super) const SYMBOLS: usize = 1_000_000;
/// The characters of a name.
pub(super) const NAME: usize = 100;
pub(super) const DEFINITIONS: usize = 100_000;
pub(super) const STAGES: usize = 1000;
pub(super) const TERMS: usize = 250_000;
/// Distinct functions, integrals and samples.
pub(super) const ATOMS: usize = 250_000;
/// The functions multiplied in one term.
pub(super) const FACTORS: usize = 64;
/// Any exponent as written, and the powers of `h` and `ε` in a term.
pub(super) const POWER: usize = 255;
/// The `k` of `⟨f⟩_k`.
pub(super) const OPERATOR_ORDER: usize = 128;
/// The order of a derivative. A commutator of two terms within the limits still fits in a factor.
pub(super) const DERIVATIVE: usize = 255;
/// The degree of the polynomial weight in `μ`, `ν` or `Λ`.
pub(super) const KERNEL_DEGREE: usize = 32;
/// The times over which one `Λ` integrates.
pub(super) const TIMES: usize = 12;
/// The digits of a numerator or denominator.
pub(super) const DIGITS: usize = 5000;
/// The digits in the time of a sample.
pub(super) const SAMPLE_DIGITS: usize = 200;

const _: () = assert!(DERIVATIVE + 2 * OPERATOR_ORDER < crate::monomial::Factor::DX_LIMIT);
