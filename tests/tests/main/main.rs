//! Tests that span the crates. They share one binary, which builds faster than many.

mod accuracy;
mod allocation;
mod checkpoints;
mod evaluation;
mod health;
mod order;
mod outputs;
mod paper;
mod tolerance;
