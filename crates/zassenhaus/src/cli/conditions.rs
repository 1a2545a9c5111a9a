//! `zassenhaus conditions`

use clap::{Args, ValueHint};

use super::options::Format;
use super::output::Output;
use super::{Failure, activity, scheme_argument};

/// Print the order conditions on an ansatz's unknowns, as exact polynomials
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus conditions examples/ansatz/triple-jump.txt
  zassenhaus conditions examples/ansatz/chin-4a.txt --format latex -o conditions.tex")]
pub(crate) struct Arguments {
    /// A scheme or layout file that names its unknowns, as in `unknowns = a, b, c`
    #[arg(value_hint = ValueHint::FilePath)]
    ansatz: String,

    /// LaTeX is a whole document
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let ansatz = scheme_argument::ansatz(&self.ansatz)?;
        self.output.check(&self.ansatz)?;
        let title = format!("expanding the conditions of order {}", ansatz.order());
        let conditions = activity::during(title, |_| ansatz.conditions())?;
        self.output.write(&match self.format {
            Format::Text => conditions.text(),
            Format::Latex => conditions.latex(),
            Format::Json => conditions.json(),
        })
    }
}
