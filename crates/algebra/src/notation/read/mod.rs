//! Reading goes from [`token`]s through the [`grammar`] to a tree, which [`evaluate`] turns into a
//! sum within the limits that [`arithmetic`] keeps.

mod arithmetic;
mod bounded;
mod evaluate;
mod fault;
mod grammar;
mod header;
mod integrals;
mod json;
mod layout;
pub(crate) mod limits;
pub(crate) mod operator;
mod scheme;
mod text;
mod token;
