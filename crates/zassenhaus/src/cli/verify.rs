//! `zassenhaus verify`

use clap::{Args, ValueEnum, ValueHint};
use zassenhaus_algebra::Verification;

use super::{Failure, activity, console, scheme_argument};

/// Find a scheme's true order exactly, and its defects if it claims more
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus verify srkn11b
  zassenhaus verify examples/schemes/mz6-corrected.txt --format json

The exit status is 1 if the order is below the claim.")]
pub(crate) struct Arguments {
    /// A name from `zassenhaus schemes`, or a scheme file in text or JSON
    #[arg(value_hint = ValueHint::FilePath)]
    scheme: String,

    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let scheme = scheme_argument::scheme(&self.scheme)?;
        let title = format!("verifying {}", self.scheme);
        let verification = activity::during(title, |_| scheme.verify());
        console::print(&match self.format {
            Format::Text => verification.text(),
            Format::Json => verification.json(),
        })?;
        require_claim(&verification)
    }
}

pub(super) fn require_claim(verification: &Verification) -> Result<(), Failure> {
    if verification.holds() {
        return Ok(());
    }
    Err(Failure::work(format_args!(
        "the scheme falls short of the order {} that it claims",
        verification.claimed()
    )))
}
