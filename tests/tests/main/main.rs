//! Tests that span the crates. They share one binary, which builds faster than many.

mod absorbers;
mod accuracy;
mod allocation;
mod cases;
mod checkpoints;
mod crossed;
mod dimensions;
mod eigenstates;
mod evaluation;
mod gradients;
mod health;
mod levels;
mod order;
mod outputs;
mod paper;
mod tables;
mod tolerance;
mod walls;
