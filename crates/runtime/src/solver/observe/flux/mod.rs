//! What passes a plane, against its energy.
//!
//! Let `A(E) = ∫ u exp(iEt/ε) dt` on the plane. What passes in a unit of energy is the current of that
//! wave, `Im(conj(A) ∂A) / (2π·mass)`, summed over the plane. The `plane` says where, and for which
//! energies. The `recorder` sums the integrals from frames at even times, and `yields` judges them.

mod plane;
mod recorder;
mod yields;

pub use plane::FluxPlane;
pub use recorder::FluxRecorder;
pub use yields::EnergyYields;
