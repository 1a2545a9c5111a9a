//! Propagates the Schrödinger equation with Magnus–Zassenhaus splittings.
