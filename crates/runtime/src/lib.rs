//! Propagates the Schrödinger equation `iε ∂ₜu = −ε²/(2·mass) Δu + V(x,t) u` on a periodic grid,
//! with Magnus–Zassenhaus splittings. This crate links no computer algebra.
//!
//! A [`Propagator`] takes single steps on a state that you own. With `default-features = false` the
//! crate is only that. The default feature `solver` adds a `Solver`, which chooses the scheme and the
//! steps for a tolerance, watches the grid, and finds eigenstates and gradients.
//!
//! ```
//! # #[cfg(feature = "solver")] {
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
//! # }
//! # Ok::<(), zassenhaus_runtime::Error>(())
//! ```

// The stepping modules have helpers that only the solver calls.
#![cfg_attr(not(feature = "solver"), allow(dead_code, unused_imports))]

// Generated steppers name this crate as users' crates do.
extern crate self as zassenhaus_runtime;

// Each module uses only those before it in docs/architecture.md.
mod cost;
mod fields;
mod generated;
mod problem;
mod propagate;
mod propagator;
mod report;
pub mod schemes;
#[cfg(feature = "solver")]
mod solver;
pub mod stepper;
pub mod units;

pub use num_complex::Complex64;
pub use problem::{Absorber, Grid, Problem};
pub use propagator::Propagator;
pub use report::Error;
#[cfg(feature = "solver")]
pub use solver::{
    Checkpoint, Eigenstates, EnergyYields, FluxPlane, FluxRecorder, Frame, Gradient, GridCheck,
    Objective, Observable, Run, Solution, Solver, Spectrum, Warning, Window,
};
pub use zassenhaus_expr::{
    Derivatives, Expr, ExprError, Interpolation, Outside, Potential, Scope, Table, TableError,
};
