//! Evaluates a scheme's fields for one step, by the fastest method that the potential allows.
//!
//! Each exponent of a scheme is `iH`, with `H = Σ P^a g P^a + Σ P^a (rP + Pr)/2 P^a` and `P = −i∂`.
//! The real functions `g` and `r` are the *fields*. Each is a polynomial in *readings* of the
//! potential: samples or nested integrals, over the step, of its derivatives in space. Those
//! derivatives come from Taylor-mode differentiation of its expression, so it need not be periodic.
//!
//! The `evaluator` takes the first of three methods that applies:
//!
//! | Method | Applies to | Integrals in time |
//! | --- | --- | --- |
//! | `separable` | `V = Σ f_j(t) V_j(x)` | Of the `f_j` alone, once for the whole grid |
//! | `sampled` | A scheme that reads only values of `V` | None |
//! | `pointwise` | Anything else | At each point, or at the nodes of `tiles` |
//!
//! For a separable potential, `specialise` multiplies the formulas out once, and `statics`, `ramps`
//! and `fold` simplify the result. `profiles` or `planes` hold its arrays. In each step, `signals`
//! integrates the `f_j`, and `sweep` sums the arrays with the weights that follow. The pointwise
//! method evaluates the formulas as they stand, on one `batch` of points at a time.
//!
//! Both list their nested integrals as `words`, and compute them by an adaptive `quadrature` with a
//! Gauss `rule` on each panel. Fields that are not computed as they are used go in the `store`.

mod batch;
mod evaluator;
mod fold;
pub(crate) mod gauss;
mod lanes;
pub(crate) mod oscillation;
mod planes;
mod pointwise;
mod profiles;
mod quadrature;
mod quiver;
mod ramps;
mod rule;
mod sampled;
mod separable;
mod signals;
mod span;
mod specialise;
mod statics;
mod store;
mod sweep;
mod tiles;
mod words;

pub(crate) use evaluator::{Fields, arrays_needed};
pub(crate) use ramps::Ramp;
pub(crate) use span::Span;
