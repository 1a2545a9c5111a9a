//! The command line. Results go to standard output, and progress and warnings to standard error.

mod activity;
mod bch;
mod codegen;
mod compare;
mod completions;
mod console;
mod cores;
mod derive;
mod failure;
mod magnus;
mod options;
mod output;
mod paper;
mod problem_argument;
mod reference;
mod run;
mod scheme_argument;
mod schemes;
mod simplify;
mod table;
mod verify;

use std::process::ExitCode;

use clap::Parser;

use failure::Failure;

/// Derives, checks, generates and runs time-stepping schemes for the Schrödinger equation.
#[derive(Parser)]
#[command(name = "zassenhaus", version, after_help = EXAMPLES)]
enum Command {
    Derive(derive::Arguments),
    Magnus(magnus::Arguments),
    Simplify(simplify::Arguments),
    Bch(bch::Arguments),
    Verify(verify::Arguments),
    Codegen(codegen::Arguments),
    Schemes(schemes::Arguments),
    Run(run::Arguments),
    Compare(compare::Arguments),
    Paper(paper::Arguments),
    Completions(completions::Arguments),
}

const EXAMPLES: &str = "\
Examples:
  zassenhaus derive --order 8
  zassenhaus help derive

The exit status is 0 on success, 1 when the work fails, and 2 for bad input.";

impl Command {
    fn execute(self) -> Result<(), Failure> {
        match self {
            Self::Derive(arguments) => arguments.execute(),
            Self::Magnus(arguments) => arguments.execute(),
            Self::Simplify(arguments) => arguments.execute(),
            Self::Bch(arguments) => arguments.execute(),
            Self::Verify(arguments) => arguments.execute(),
            Self::Codegen(arguments) => arguments.execute(),
            Self::Schemes(arguments) => arguments.execute(),
            Self::Run(arguments) => arguments.execute(),
            Self::Compare(arguments) => arguments.execute(),
            Self::Paper(arguments) => arguments.execute(),
            Self::Completions(arguments) => arguments.execute(),
        }
    }
}

/// Runs the command that the program's arguments give.
pub fn main() -> ExitCode {
    Command::parse()
        .execute()
        .map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
