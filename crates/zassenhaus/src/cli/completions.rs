//! `zassenhaus completions`

use clap::{Args, Command};
use clap_complete::Shell;

use super::{Failure, console};

/// Print a script that completes commands and options in a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus completions bash

Save the script where the shell looks for it, such as
~/.local/share/bash-completion/completions/zassenhaus or ~/.config/fish/completions/zassenhaus.fish.")]
pub(crate) struct Arguments {
    /// The shell
    shell: Shell,
}

impl Arguments {
    pub(crate) fn execute(self, mut program: Command) -> Result<(), Failure> {
        // The generator panics if a write fails, so it is not given the pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "zassenhaus", &mut script);
        console::print(&String::from_utf8_lossy(&script))
    }
}
