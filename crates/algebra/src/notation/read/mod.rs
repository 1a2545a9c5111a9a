//! Reading goes from [`token`]s through the [`grammar`] to a tree, which [`evaluate`] turns into a
//! sum within the limits that [`arithmetic`] keeps.
//! A [`product`] of exponentials becomes [`stages`], whose samples then get their [`times`].

mod arithmetic;
mod bounded;
mod definitions;
mod derivatives;
mod evaluate;
mod fault;
mod functions;
mod grammar;
mod header;
mod integrals;
mod json;
mod layout;
mod layout_numbers;
pub(crate) mod limits;
mod names;
pub(crate) mod operator;
mod pairs;
mod product;
pub(crate) mod scheme;
mod signs;
mod stages;
mod statements;
mod text;
mod times;
mod token;
mod unknowns;
