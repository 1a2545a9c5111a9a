//! Writes the text format.

use super::formula::{Writer, filled};
use super::style::Style;
use crate::atom::{Atom, Atoms};
use crate::sum::Sum;

/// The user's own functions are written in ASCII, as they were typed on a command line.
/// Formulas in the potential are written as in a scheme.
pub(crate) fn operator(atoms: &Atoms, sum: &Sum) -> String {
    let is_plain = (atoms.all().iter()).all(|atom| matches!(atom, Atom::Function(_)));
    let style = if is_plain {
        Style::Ascii
    } else {
        Style::Unicode
    };
    let writer = Writer::new(atoms, style, false);
    let mut text = filled("", &writer.groups(sum), style);
    for (left, terms) in writer.kernels() {
        text += &filled(&format!("\nwhere {left} = "), &[terms], style);
    }
    text
}
