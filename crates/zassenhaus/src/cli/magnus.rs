//! `zassenhaus magnus`

use clap::Args;

use super::options::{Expansion, Format};
use super::{Failure, activity, console};

/// Print the Magnus expansion, with its commutators worked out
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus magnus --order 6
  zassenhaus magnus --order 8 --basis taylor --format latex")]
pub(crate) struct Arguments {
    #[command(flatten)]
    expansion: Expansion,

    /// Text and JSON read back as a SCHEME; LaTeX is a whole document
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let title = format!("deriving order {}", self.expansion.order);
        let document = activity::during(title, |activity| {
            let derivation = self.expansion.derivation();
            let expansion = derivation.progress(|part| activity.report(part)).magnus();
            expansion.map(|expansion| self.format.scheme(&expansion))
        })?;
        console::print(&document)
    }
}
