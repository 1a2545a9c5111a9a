//! Writes a complete LaTeX document.
//!
//! Each term is its own inline formula in a hanging paragraph. TeX then breaks lines and pages
//! itself, which no display of amsmath can do.

use super::formula::{Piece, Writer};
use super::number::{self, SHOWN_DIGITS};
use super::style::Style;
use crate::atom::{Atom, Atoms};
use crate::sum::Sum;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath}
\setlength{\oddsidemargin}{0pt}
\setlength{\textwidth}{16cm}
\setlength{\topmargin}{-1cm}
\setlength{\textheight}{23cm}
\setlength{\parindent}{0pt}
\setlength{\parskip}{\medskipamount}
\raggedright
% A formula of any length: \row starts a line, with its argument in the margin.
\newenvironment{formula}
  {\par\medskip\parskip=0pt\lineskip=4pt\lineskiplimit=4pt\binoppenalty=10000\relax}
  {\par}
\newcommand{\row}[1]{\par\hangindent=6.5em\leavevmode
  \setbox0=\hbox{$#1$}\ifdim\wd0<4.5em\hbox to 4.5em{\hss\box0}\else\box0\fi}
\begin{document}
";

/// TeX holds a whole paragraph in memory.
const TERMS_PER_PARAGRAPH: usize = 300;

pub(crate) fn operator(atoms: &Atoms, sum: &Sum) -> String {
    let writer = Writer::new(atoms, Style::Latex, false);
    let mut body = formula("", &writer.groups(sum));
    for (left, terms) in writer.kernels() {
        body += &formula(&left, &[terms]);
    }
    document(body + &note_on_decimals(atoms, [sum]))
}

fn document(body: String) -> String {
    format!("{PREAMBLE}{body}\\end{{document}}\n")
}

fn note_on_decimals<'a>(atoms: &Atoms, sums: impl IntoIterator<Item = &'a Sum>) -> String {
    let has_long_number = |atom: &Atom| match atom {
        Atom::Sample(time) => number::is_long(time),
        Atom::Nested(integral) => integral.kernel.terms().any(|(_, c)| number::is_long(c)),
        _ => false,
    };
    let mut coefficients = sums.into_iter().flat_map(Sum::terms);
    if !coefficients.any(|(_, c)| number::is_long(&c)) && !atoms.all().iter().any(has_long_number) {
        return String::new();
    }
    format!(
        "\nLong fractions are shown as decimals, rounded to {SHOWN_DIGITS} significant digits. \
         The text and JSON formats give them exactly.\n"
    )
}

fn formula(left: &str, groups: &[Vec<Piece>]) -> String {
    let equals = if left.is_empty() { "" } else { " ={}" };
    let mut text = format!("\\begin{{formula}}\n\\row{{{left}{equals}}}");
    for (number, group) in groups.iter().enumerate() {
        for (position, piece) in group.iter().enumerate() {
            let sign = match (number + position == 0, piece.negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => "{}+ ",
                (false, true) => "{}- ",
            };
            if number + position > 0 {
                let starts_row = position.is_multiple_of(TERMS_PER_PARAGRAPH);
                text += if starts_row {
                    "\\row{}"
                } else {
                    "  \\allowbreak"
                };
            }
            text += &format!("${sign}{}$%\n", piece.text);
        }
    }
    text + if groups.is_empty() { "$0$\n" } else { "" } + "\\end{formula}\n"
}
