//! `zassenhaus simplify`

use clap::Args;
use zassenhaus_algebra::{simplify, simplify_in};

use super::options::{Dimensions, Format};
use super::{Failure, console};

/// Reduce nested commutators of symmetrised operators
#[derive(Args)]
#[command(after_help = r#"Examples:
  zassenhaus simplify "[<f>_2, [<g'>_1, <f*g>_0]]"
  zassenhaus simplify "[dx^2 + dy^2, V]"
  zassenhaus simplify "[lap, [lap, V]]" --dimensions any
  zassenhaus simplify "-[<f>_1, <g>_1]" --format json"#)]
pub(crate) struct Arguments {
    /// `<f>_k` is (f ∂^k + ∂^k f)/2, `[A, B]` is a commutator, and `f'` is an x-derivative
    #[arg(allow_hyphen_values = true)]
    expression: String,

    /// The dimensions of the result [default: those that dy, dz, lap or indices call for]
    #[arg(long, value_enum)]
    dimensions: Option<Dimensions>,

    /// Text reads back as an EXPRESSION; LaTeX is a whole document
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<(), Failure> {
        let operator = match self.dimensions {
            Some(dimensions) => simplify_in(&self.expression, dimensions.into())?,
            None => simplify(&self.expression)?,
        };
        console::print(&match self.format {
            Format::Text => operator.text(),
            Format::Latex => operator.latex(),
            Format::Json => operator.json(),
        })
    }
}
