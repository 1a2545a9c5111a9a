//! Propagates the Schrödinger equation `iε ∂ₜu = −ε²/(2·mass) ∂ₓ²u + V(x,t) u` on a periodic grid,
//! with Magnus–Zassenhaus splittings. This crate links no computer algebra.
//!
//! ```
//! use zassenhaus_runtime::schemes::Gauss8;
//! use zassenhaus_runtime::{Complex64, Expr, Grid, Problem, Solver};
//!
//! // The ground state of an oscillator only turns its phase, once round in a time of 4π.
//! let grid = Grid::new(-10.0, 10.0, 128)?;
//! let ground = |x: &f64| Complex64::from((-x * x / 2.0).exp());
//! let initial: Vec<_> = grid.positions().iter().map(ground).collect();
//! let potential = |x: Expr, _t: Expr| x.powi(2) / 2.0;
//! let period = 4.0 * std::f64::consts::PI;
//! let problem = Problem::new(grid, potential, initial.clone(), period).with_mass(1.0);
//!
//! let solution = Solver::new(&problem).scheme(Gauss8).tolerance(1e-9).run()?;
//! assert!(solution.distance_from(&initial) < 1e-9);
//! assert!(solution.warnings().is_empty());
//! # Ok::<(), zassenhaus_runtime::Error>(())
//! ```

// Generated steppers name this crate as users' crates do.
extern crate self as zassenhaus_runtime;

// Each module uses only those before it in docs/architecture.md.
mod control;
mod cost;
mod diagnose;
mod eigen;
mod expr;
mod fields;
mod generated;
mod gradient;
mod kernels;
mod linear;
mod observe;
mod problem;
mod propagate;
mod report;
mod run;
pub mod schemes;
mod spectral;
pub mod stepper;
pub mod units;

pub use eigen::Eigenstates;
pub use expr::{Expr, ExprError, Interpolation, Outside, Potential, Scope, Table, TableError};
pub use gradient::{Gradient, Objective};
#[doc(hidden)]
pub use kernels::fft::Plan as FftPlan;
pub use num_complex::Complex64;
pub use observe::{Frame, Observable, Spectrum, Window};
pub use problem::{Absorber, Grid, Problem};
pub use report::{Error, Warning};
pub use run::{Checkpoint, GridCheck, Run, Solution, Solver};
