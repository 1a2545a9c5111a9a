//! Derives, checks, generates and runs time-stepping schemes for the Schrödinger equation.

#[allow(dead_code, unused_imports)]
mod files;
#[allow(dead_code, unused_imports)]
mod plot;
