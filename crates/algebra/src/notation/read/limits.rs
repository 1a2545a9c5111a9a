//! How large a formula may be. `docs/notation.md` lists the same figures.

pub(crate) const SOURCE_BYTES: usize = 64 << 20;
pub(crate) const NESTING: usize = 64;
/// Numbers, names and brackets in one definition.
pub(crate) const SYMBOLS: usize = 1_000_000;
/// The characters of a name.
pub(crate) const NAME: usize = 100;
pub(crate) const DEFINITIONS: usize = 100_000;
/// Abbreviations that use one another.
pub(crate) const CALL_DEPTH: usize = 12;
pub(crate) const UNKNOWNS: usize = 200;
pub(crate) const STAGES: usize = 1000;
pub(crate) const TERMS: usize = 250_000;
/// Distinct functions, integrals and samples.
pub(crate) const ATOMS: usize = 250_000;
/// The functions multiplied in one term.
pub(crate) const FACTORS: usize = 64;
/// Any exponent as written, and the powers of `h` and `ε` in a term.
pub(crate) const POWER: usize = 255;
/// The `k` of `⟨f⟩_k`.
pub(crate) const OPERATOR_ORDER: usize = 128;
/// The order of a derivative. A commutator of two terms within the limits still fits in a factor.
pub(crate) const DERIVATIVE: usize = 255;
/// The summed indices in one term, or its derivatives along axes.
pub(crate) const INDICES: usize = 40;
/// The degree of the polynomial weight in `μ`, `ν` or `Λ`.
pub(crate) const KERNEL_DEGREE: usize = 32;
/// The times over which one `Λ` integrates.
pub(crate) const TIMES: usize = 12;
/// The digits of a numerator or denominator.
pub(crate) const DIGITS: usize = 5000;
/// The digits in the time of a sample.
pub(crate) const SAMPLE_DIGITS: usize = 200;

const _: () = assert!(DERIVATIVE + 2 * OPERATOR_ORDER < crate::terms::monomial::Factor::DX_LIMIT);
