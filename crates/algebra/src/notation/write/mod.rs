//! Writing spells each [`formula`] in a [`style`]. All that the crate prints comes from here.

mod bch;
mod documents;
mod formula;
mod json;
mod latex;
mod legend;
mod number;
mod outline;
pub(crate) mod size;
pub(crate) mod style;
mod text;
mod verdict;
