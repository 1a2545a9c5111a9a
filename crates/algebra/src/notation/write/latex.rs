//! Writes a complete LaTeX document.
//!
//! Each term is its own inline formula in a hanging paragraph. TeX then breaks lines and pages
//! itself, which no display of amsmath can do.

use super::formula::{Piece, Writer};
use super::legend::{legend, stated_class};
use super::number;
use super::outline::Outline;
use super::size::Sizes;
use super::style::{Style, latex_text};
use crate::scheme::Scheme;
use crate::scheme::potential::PotentialClass;
use crate::scheme::residue::{SHOWN_DIGITS, shown_terms};
use crate::terms::atom::{Atom, Atoms};
use crate::terms::dimensions::Dimensions;
use crate::terms::operator::Operator;
use crate::terms::sum::Sum;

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

const LEADING_ERROR: &str = r"
\subsection*{Leading error}
The first terms of $\log(\text{step}) - \log(\text{exact flow})$, with $V$ at the midpoint of the
step. A prime is $\partial_x$, and a dot is $\partial_t$.
";

pub(super) fn operator(operator: &Operator) -> String {
    document(operator_body(operator))
}

pub(super) fn operator_body(operator: &Operator) -> String {
    let (atoms, sum) = (&operator.atoms, &shown_terms(operator));
    let writer = Writer::new(atoms, Style::Latex, false);
    formula("", &writer.groups(sum), "") + &kernels(&writer) + &note_on_decimals(atoms, [sum])
}

pub(super) fn scheme(scheme: &Scheme, error: Option<&Operator>) -> String {
    let scheme = &*scheme.shown();
    let style = Style::Latex;
    let writer = Writer::new(&scheme.atoms, style, false);
    let outline = Outline::of(scheme);
    let mut body = introduction(scheme);
    body += &note_on_decimals(&scheme.atoms, outline.exponents.iter().map(|sum| &**sum));

    body += "\n\\subsection*{Step}\nThe rightmost exponential acts first.\n";
    if outline.has_mirror() {
        body +=
            "$\\widetilde{W}$ is $W$ with $V$ reflected in time about the midpoint of the step.\n";
    }
    body += "\\begin{formula}\n\\row{u(h) \\approx{}}%\n";
    body.extend(
        outline
            .exponentials(style)
            .map(|factor| format!("${factor}$\n")),
    );
    body += "$u(0)$\n\\end{formula}\n";

    body += "\n\\subsection*{Exponents}\n";
    let mut sizes = Sizes::new(&scheme.atoms);
    for (number, exponent) in outline.exponents.iter().enumerate() {
        let name = outline.exponent_name(number, style);
        let size = format!(
            "\\row{{{{}}={{}}}}${}$\n",
            sizes.size(exponent).written(style)
        );
        body += &formula(&name, &writer.groups(exponent), &size);
    }

    let kernels = kernels(&writer);
    if !kernels.is_empty() {
        body += &format!("\n\\subsection*{{Kernels}}\n{kernels}");
    }
    body += "\n\\subsection*{Cost}\n";
    let cost = scheme.cost().to_string();
    body += &cost
        .lines()
        .map(latex_text)
        .collect::<Vec<_>>()
        .join("\\\\\n");
    let error = error.map(|error| LEADING_ERROR.to_owned() + &operator_body(error));
    document(body + "\n" + &error.unwrap_or_default())
}

fn introduction(scheme: &Scheme) -> String {
    let scaling = match scheme.is_semiclassical() {
        true => r" under the scaling $h = \mathcal{O}(\varepsilon^\sigma)$, $\sigma \le 1$,",
        false => "",
    };
    let equation = match scheme.dimensions() {
        Dimensions::One => {
            r"$\partial_t u = \mathrm{i}\varepsilon\,\partial_x^2 u - \mathrm{i}\varepsilon^{-1} V(x,t)\,u$".into()
        }
        dimensions => {
            let equation = r"\partial_t u = \mathrm{i}\varepsilon\,\Delta u - \mathrm{i}\varepsilon^{-1} V u";
            format!("${equation}$ in {}", dimensions.in_words())
        }
    };
    let class = match stated_class(scheme) {
        Some(PotentialClass::Static) => ", where $V$ does not depend on time",
        Some(PotentialClass::Laser) => r", where $V = V_0(x) + x \cdot E(t)$",
        Some(_) => ", where $V$ may be a matrix",
        None => "",
    };
    let digits = scheme
        .digits
        .map(|digits| format!("Decimals are right to {digits} significant digits at most.\n"));
    format!(
        "\\section*{{{}}}\nOne step of length $h$, of order {}{scaling} for\n{}{class}.\n{}\n{}\n",
        latex_text(scheme.name()),
        scheme.order(),
        equation,
        digits.unwrap_or_default(),
        legend(&scheme.atoms, scheme.dimensions(), Style::Latex).join("\n\n"),
    )
}

fn kernels(writer: &Writer) -> String {
    writer
        .kernels()
        .map(|(left, terms)| formula(&left, &[terms], ""))
        .collect()
}

pub(super) fn document(body: String) -> String {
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
         The JSON format gives them exactly.\n"
    )
}

/// `left = groups`, and then any `more` rows.
pub(super) fn formula(left: &str, groups: &[Vec<Piece>], more: &str) -> String {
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
    text + if groups.is_empty() { "$0$\n" } else { "" } + more + "\\end{formula}\n"
}
