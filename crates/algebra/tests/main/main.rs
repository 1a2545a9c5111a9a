//! The algebra through its public interface, in one program so that it links once.

mod designed;
mod dimensions;
mod documentation;
mod judging;
mod leibniz;
mod orders;
mod published;
mod verify;
