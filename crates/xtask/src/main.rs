//! Regenerates the committed steppers.

fn main() {}
