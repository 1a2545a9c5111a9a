//! Watches for the ways in which a run can be wrong while its norm stays perfect.
//!
//! The `monitor` gathers `findings` as a run goes, and the `verdict` turns them into warnings and
//! notes. `resolution` suggests a better number of points, and `advice` says why a run is slow.
//!
//! These *losses* are measured along each axis, as amplitudes relative to the initial state's norm:
//!
//! | Loss | What is measured | Where |
//! | --- | --- | --- |
//! | Edge of the spectrum | The most that the highest wave numbers held | `limits`, `peak` |
//! | Boundary | The most that the ends of the axis held | `limits`, `peak` |
//! | Layer | What an absorbing layer returns | `absorption` |
//! | Aliased initial state | Its formula between the points | `initial` |
//! | Aliased potential | Its formula between the points | `potential`, `aliasing` |
//! | Displaced jump | The phase from misplacing a jump | `potential`, `jumps` |
//!
//! On several axes, all but the first two are measured only along a few `lines`, so a narrow
//! feature elsewhere can be missed. An absorber that is given as a formula is part of the equation,
//! so what it returns is no loss, and loosens no tolerance.
//!
//! The `verdict` holds each loss against what the user asked for:
//!
//! | The run has | A warning above | A note above |
//! | --- | --- | --- |
//! | The default tolerance | 1e-3 | A tenth of that tolerance, so 1e-9 |
//! | A given tolerance `T` | 1e-6, kept within `T` to `100 T` | `T/10` |
//! | Fixed steps | 1e-4 at the edge or the boundary, otherwise 1e-3 | 1e-6 |
//!
//! Only the largest loss gets a note. Three losses have other thresholds for a warning:
//!
//! - An aliased potential, under a given tolerance: the larger of `T` and 1e-3.
//! - A displaced jump, in any run: 0.1.
//! - What a layer returns: those in `returns`, as for any absorber.

mod absorption;
mod advice;
mod aliasing;
mod findings;
mod initial;
mod jumps;
mod limits;
mod lines;
mod monitor;
mod peak;
mod potential;
mod resolution;
mod returns;
mod verdict;

pub(crate) use advice::advice;
pub(crate) use findings::{DatedError, Findings};
pub(crate) use limits::{LimitShares, Limits};
pub(crate) use monitor::{Monitor, ring_axes};
pub(crate) use potential::{PotentialCheck, ringing_splines};
pub(crate) use verdict::{Demand, Verdict, loosened_for};
