//! Lowers Magnus–Zassenhaus splittings to kernels and emits them as Rust.
