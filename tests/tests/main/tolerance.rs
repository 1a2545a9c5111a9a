//! The tolerance is met.
