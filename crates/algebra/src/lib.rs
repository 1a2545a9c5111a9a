//! Exact derivation and verification of Magnus–Zassenhaus splittings.
