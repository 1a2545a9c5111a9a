//! The derivative of an objective by the parameters of a problem, from the adjoint equation.
//!
//! Let `dJ = 2 Re⟨λ|du⟩` at the end. Taken backwards under `H†`, the costate `λ` gives
//! `dJ = (2/ε) ∫ Im⟨λ|dV|u⟩ dt`. The `terms` of `dV` are signals in time times profiles `A`. Each
//! `correlation` `Im⟨λ|A|u⟩` is far smoother than its signal, so the `sweep` measures it only at
//! the ends of steps, an `interpolant` fills the gaps, and `integrals` resolves the signals alone.
//!
//! `adjoint` first runs forwards, and records the `schedule` of steps. On the way back, `flow`
//! takes those steps again, and `replay` recovers the state `u` at each time. `initial` adds the
//! derivative of the initial state, if that depends on the `parameters` too.

mod adjoint;
mod correlation;
mod flow;
mod function;
mod initial;
mod integrals;
mod interpolant;
mod objective;
mod parameters;
mod passes;
mod replay;
mod schedule;
mod sweep;
mod terms;

pub use adjoint::Gradient;
pub use objective::Objective;
