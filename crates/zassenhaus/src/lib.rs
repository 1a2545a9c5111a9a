//! Derives, checks, generates and runs time-stepping schemes for the Schrödinger equation.
