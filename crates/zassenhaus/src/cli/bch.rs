//! `zassenhaus bch`

use clap::Args;
use zassenhaus_algebra::Bch;

use super::options::Format;
use super::{Failure, activity, console};

/// Print the Baker–Campbell–Hausdorff series in the Lyndon basis
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus bch --degree 4
  zassenhaus bch --degree 7 --symmetric --format json")]
pub(crate) struct Arguments {
    /// The most letters in a term
    #[arg(long, value_name = "N", value_parser = degree, allow_negative_numbers = true)]
    degree: u32,

    /// Expand log(exp(A/2) exp(B) exp(A/2)), rather than log(exp(A) exp(B))
    #[arg(long)]
    symmetric: bool,

    /// LaTeX is a whole document
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let title = format!("expanding through degree {}", self.degree);
        let series = activity::during(title, |_| match self.symmetric {
            true => Bch::symmetric(self.degree),
            false => Bch::classical(self.degree),
        })?;
        console::print(&match self.format {
            Format::Text => series.text(),
            Format::Latex => series.latex(),
            Format::Json => series.json(),
        })
    }
}

fn degree(text: &str) -> Result<u32, String> {
    let range = |_| format!("a degree is a whole number from 1 to {}", Bch::MAX_DEGREE);
    text.parse().map_err(range)
}
