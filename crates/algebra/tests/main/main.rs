//! The algebra through its public interface, in one program so that it links once.

mod documentation;
mod judging;
mod orders;
mod published;
mod verify;
