//! The command line. Results go to standard output, and progress and warnings to standard error.

mod console;
mod failure;
mod scheme_argument;

use std::process::ExitCode;

use clap::Parser;

use failure::Failure;

/// Derives, checks, generates and runs time-stepping schemes for the Schrödinger equation.
#[derive(Parser)]
#[command(name = "zassenhaus", version)]
enum Command {}

impl Command {
    fn execute(self) -> Result<(), Failure> {
        match self {}
    }
}

/// Runs the command that the program's arguments give.
pub fn main() -> ExitCode {
    Command::parse()
        .execute()
        .map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
