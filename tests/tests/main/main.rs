//! Tests that span the crates. They share one binary, which builds faster than many.

mod absorbers;
mod accuracy;
mod allocation;
mod bare_step;
mod carriers;
mod cases;
mod checkpoints;
mod checks;
mod crossed;
mod dimensions;
mod eigenstates;
mod evaluation;
mod files;
mod flows;
mod gradients;
mod grid_errors;
mod health;
mod kernels;
mod levels;
mod order;
mod outputs;
mod paper;
mod tables;
mod tolerance;
mod walls;
mod yields;
