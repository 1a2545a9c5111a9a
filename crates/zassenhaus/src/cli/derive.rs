//! `zassenhaus derive`

use clap::{Args, ValueHint};

use super::options::{Expansion, Format};
use super::output::Output;
use super::{Failure, activity, scheme_argument};

/// Derive a splitting of any even order, with what a step costs
#[derive(Args)]
#[command(after_help = "\
Examples:
  zassenhaus derive --order 8
  zassenhaus derive --order 6 --layout lobatto --basis moments --error-term
  zassenhaus derive --order 8 --layout gauss --potential laser
  zassenhaus derive --order 6 --dimensions any
  zassenhaus derive --order 6 --semiclassical --format latex -o mz6.tex")]
pub(crate) struct Arguments {
    #[command(flatten)]
    expansion: Expansion,

    /// The outer stages: paper, gauss, lobatto or a layout file
    #[arg(long, default_value = "paper", value_hint = ValueHint::FilePath)]
    layout: String,

    /// Add the leading term of the local error
    #[arg(long)]
    error_term: bool,

    /// Text and JSON read back as a SCHEME; LaTeX is a whole document
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let layout = scheme_argument::layout(&self.layout)?;
        self.output.check(&self.layout)?;
        let title = format!("deriving order {}", self.expansion.order);
        let document = activity::during(title, |activity| {
            let derivation = self.expansion.derivation().layout(layout);
            let scheme = derivation.progress(|part| activity.report(part)).scheme()?;
            if !self.error_term {
                activity.report("writing the formulas");
                return Ok::<_, Failure>(self.format.scheme(&scheme));
            }
            activity.report("finding the leading error");
            let both = scheme.with_error_term();
            Ok(match self.format {
                Format::Text => both.text(),
                Format::Latex => both.latex(),
                Format::Json => both.json(),
            })
        })?;
        self.output.write(&document)
    }
}
