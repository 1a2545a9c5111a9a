//! Writes a sum as groups of terms, in plain text or LaTeX.

use rustc_hash::FxHashMap;

use num_traits::{One, Signed};

use super::indices::Indices;
use super::number;
use super::style::Style;
use crate::notation::spelling::width;
use crate::sorting;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::contraction::End;
use crate::terms::kernel::Kernel;
use crate::terms::monomial::{Factor, Monomial};
use crate::terms::rational::Rational;
use crate::terms::sum::Sum;

/// The width to which text is filled.
pub(super) const COLUMNS: usize = 100;
/// Longer runs of primes are hard to count.
const MOST_PRIMES: usize = 4;

/// One term, with any bracket that it opens or closes. Lines break between pieces.
pub(super) struct Piece {
    pub(super) negative: bool,
    pub(super) text: String,
}

/// The distinct kernels of a table of atoms, numbered in the order of the table.
pub(crate) struct Kernels<'a> {
    pub(super) list: Vec<&'a Kernel>,
    of_atom: Vec<usize>,
}

impl<'a> Kernels<'a> {
    pub(crate) fn new(atoms: &'a Atoms) -> Self {
        let (mut list, mut numbers) = (Vec::new(), FxHashMap::default());
        let number = |atom: &'a Atom| match atom {
            Atom::Nested(integral) => *numbers.entry(&integral.kernel).or_insert_with(|| {
                list.push(&*integral.kernel);
                list.len() - 1
            }),
            _ => 0,
        };
        let of_atom = atoms.all().iter().map(number).collect();
        Self { list, of_atom }
    }

    /// The position in the list of the kernel of a `Λ`.
    pub(crate) fn of(&self, factor: Factor) -> usize {
        self.of_atom[factor.atom()]
    }
}

pub(crate) struct Writer<'a> {
    atoms: &'a Atoms,
    kernels: Kernels<'a>,
    style: Style,
    /// Whether numbers that came from rounded decimals must be shown as decimals.
    rounded: bool,
    /// Whether long fractions are cut to a few digits, which do not read back as the same number.
    scientific: bool,
    /// Whether the atoms are the user's own functions. These always go inside `⟨…⟩`, where `h`
    /// cannot be taken for the step.
    functions: bool,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(atoms: &'a Atoms, style: Style, rounded: bool) -> Self {
        Self {
            atoms,
            kernels: Kernels::new(atoms),
            style,
            rounded,
            functions: (atoms.all().iter()).any(Atom::is_users),
            scientific: false,
        }
    }

    pub(super) fn scientific(self, scientific: bool) -> Self {
        Self { scientific, ..self }
    }

    /// The terms of `sum`, grouped by their scalar factor and their `⟨…⟩_k`.
    pub(super) fn groups(&self, sum: &Sum) -> Vec<Vec<Piece>> {
        let mut terms: Vec<_> = sum.terms().collect();
        let outside = |term: &Monomial| (term.k, term.h, term.eps, term.i, operator_index(term));
        if sum.is_contracted() {
            let mut keyed: Vec<_> = terms
                .into_iter()
                .map(|term| (outside(term.0), term))
                .collect();
            sorting::sort_by(&mut keyed, |a, b| a.0.cmp(&b.0));
            terms = keyed.into_iter().map(|(_, term)| term).collect();
        }
        let groups = terms.chunk_by(|(a, _), (b, _)| outside(a) == outside(b));
        groups.map(|group| self.group(group)).collect()
    }

    /// One term alone.
    pub(crate) fn term(&self, term: &Monomial, value: Rational) -> String {
        filled("", &[self.group(&[(term, value)])], self.style)
    }

    fn group(&self, terms: &[(&Monomial, Rational)]) -> Vec<Piece> {
        let style = self.style;
        let (first, value) = &terms[0];
        let (k, scalar) = (usize::from(first.k), self.scalar(first));
        let (mut open, mut close) = style.angles(&operator_index(first));
        if k == 0 && !self.functions {
            (open, close) = match terms.len() > 1 && !scalar.is_empty() {
                true => style.parentheses(),
                false => ("", String::new()),
            };
        }
        if terms.len() == 1 {
            let operator = match (self.product(first), k) {
                (function, _) if !function.is_empty() => format!("{open}{function}{close}"),
                (_, 0) => String::new(),
                _ if !first.contraction.is_empty() => {
                    Indices::printed(first).derivatives(End::SOLUTION, style)
                }
                _ if style == Style::Ascii => format!("{open}1{close}"),
                _ => style.power(style.partial(), k as i32),
            };
            return vec![self.piece(value, [scalar, operator])];
        }
        let piece = |(term, value): &(&Monomial, _)| self.piece(value, [self.product(term)]);
        let mut pieces: Vec<Piece> = terms.iter().map(piece).collect();
        if !open.is_empty() {
            let sign = if pieces[0].negative {
                style.minus()
            } else {
                ""
            };
            pieces[0] = Piece {
                negative: false,
                text: style.product([scalar, format!("{open}{sign}{}", pieces[0].text)]),
            };
            pieces[terms.len() - 1].text += &close;
        }
        pieces
    }

    /// `value` times the `parts`, of which some may be empty.
    fn piece<const N: usize>(&self, value: &Rational, parts: [String; N]) -> Piece {
        let size = value.abs();
        let is_implied = size.is_one() && parts.iter().any(|part| !part.is_empty());
        let number = (!is_implied).then(|| self.number(&size));
        Piece {
            negative: value.is_negative(),
            text: self.style.product(number.into_iter().chain(parts)),
        }
    }

    fn number(&self, value: &Rational) -> String {
        match self.style {
            Style::Latex => number::latex(value),
            _ if self.scientific => number::scientific(value),
            _ => number::exact(value, self.rounded),
        }
    }

    fn scalar(&self, term: &Monomial) -> String {
        let style = self.style;
        style.product([
            style.power(style.pick(["i", "i", r"\mathrm{i}"]), term.i.into()),
            style.power("h", term.h.into()),
            style.power(style.epsilon(), term.eps.into()),
        ])
    }

    pub(crate) fn product(&self, term: &Monomial) -> String {
        let (style, indices) = (self.style, Indices::printed(term));
        let factor = |(position, &factor)| match term.contraction.is_empty() {
            true => self.factor(factor),
            false => self.indexed_factor(factor, position, &indices),
        };
        let factors: Vec<_> = term.factors.iter().enumerate().map(factor).collect();
        style.product(factors.chunk_by(|a, b| a == b).map(|run| {
            let (prefix, body) = &run[0];
            // LaTeX takes a prime for a superscript, and a second one is an error.
            let is_raised = style == Style::Latex && run.len() > 1 && body.contains('\'');
            let text = match factors.len() > 1 && !prefix.is_empty() || is_raised {
                true => format!("({prefix}{body})"),
                false => format!("{prefix}{body}"),
            };
            style.power(&text, run.len() as i32)
        }))
    }

    /// A factor whose derivatives have indices, in the same two parts.
    fn indexed_factor(
        &self,
        factor: Factor,
        position: usize,
        indices: &Indices,
    ) -> (String, String) {
        let style = self.style;
        let (in_time, mut body) = self.factor(Factor::new(factor.atom(), 0));
        if let Atom::Nested(integral) = self.atoms.of(factor) {
            let word = |time| match indices.word(End::time(position, time)) {
                word if word.is_empty() => "0".into(),
                word => word,
            };
            let words: Vec<String> = (0..integral.derivatives.len()).map(word).collect();
            body = style.subscripted(&self.lambda(factor), &words.join(","));
        }
        let signs = indices.derivatives(End::factor(position), style);
        let touches =
            signs.is_empty() || style == Style::Unicode && !signs.ends_with(|c: char| c.is_ascii());
        let in_time = if in_time.is_empty() || signs.is_empty() {
            in_time
        } else {
            in_time.trim_end().to_owned() + " "
        };
        (in_time + &signs + if touches { "" } else { " " }, body)
    }

    fn lambda(&self, factor: Factor) -> String {
        let lambda = self.style.pick(["Lambda", "Λ", r"\Lambda"]);
        format!("{lambda}[{}]", self.kernel_name(self.kernels.of(factor)))
    }

    /// The derivative signs before a factor, and the rest of it.
    fn factor(&self, factor: Factor) -> (String, String) {
        let style = self.style;
        let (atom, dx) = (self.atoms.of(factor), factor.dx());
        let is_pointwise =
            matches!(atom, Atom::Function(_) | Atom::Taylor(_)) || atom.time().is_some();
        let primed = if is_pointwise && dx <= MOST_PRIMES {
            dx
        } else {
            0
        };
        let primes = "'".repeat(primed);
        let mut prefix = style.derivative(style.partial(), dx - primed);
        let body = match atom {
            Atom::Function(name) => style.name(name) + &primes,
            &Atom::Taylor(dt) => {
                let dotted = style.dotted_potential(dt).unwrap_or_else(|| {
                    prefix.insert_str(
                        0,
                        &style.derivative(style.pick(["dt", "∂_t", r"\partial_t"]), dt),
                    );
                    "V"
                });
                format!("{dotted}{primes}")
            }
            Atom::Sample(time) => format!("V{primes}({})", self.number(time)),
            Atom::ComplexSample(time) => {
                let [re, im] = &**time;
                let sign = if im.is_negative() { style.minus() } else { "+" };
                let i = style.pick(["i", "i", r"\mathrm{i}"]);
                format!(
                    "V{primes}({} {sign} {} {i})",
                    self.number(re),
                    self.number(&im.abs())
                )
            }
            Atom::Unknown(_) | Atom::SampleAt(_) => unreachable!("only a template has unknowns"),
            Atom::Legendre(j) => style.indexed(style.pick(["nu", "ν", r"\nu"]), [*j]),
            Atom::Bernoulli { j, k } => style.indexed(style.pick(["mu", "μ", r"\mu"]), [*j, *k]),
            Atom::Nested(integral) => {
                let orders = integral.derivatives.iter().map(|&order| order.into());
                style.indexed(&self.lambda(factor), orders)
            }
        };
        (prefix, body)
    }

    pub(crate) fn kernel_name(&self, index: usize) -> String {
        (self.style).numbered(self.style.pick(["psi", "ψ", r"\psi"]), index + 1)
    }

    /// The two sides of the definition of each kernel.
    pub(super) fn kernels(&self) -> impl Iterator<Item = (String, Vec<Piece>)> {
        let style = self.style;
        self.kernels
            .list
            .iter()
            .enumerate()
            .map(move |(index, kernel)| {
                let zeta = style.pick(["zeta", "ζ", r"\zeta"]);
                let times: Vec<String> = match kernel.variables() {
                    2 => vec![zeta.into(), style.pick(["xi", "ξ", r"\xi"]).into()],
                    count => (1..=count).map(|n| style.numbered(zeta, n)).collect(),
                };
                let degree = kernel.degree() as i32;
                let terms = kernel.terms().rev().map(|(powers, value)| {
                    let h = degree - powers.iter().map(|&power| i32::from(power)).sum::<i32>();
                    let times = times.iter().zip(powers);
                    let times = style.product(times.map(|(time, &n)| style.power(time, n.into())));
                    self.piece(value, [style.power("h", h), times])
                });
                let left = format!("{}(h, {})", self.kernel_name(index), times.join(", "));
                (left, terms.collect())
            })
    }
}

/// What follows `⟨f⟩_`: the number of derivatives on the solution, or their indices.
fn operator_index(term: &Monomial) -> String {
    match term.k == 0 || term.contraction.is_empty() {
        true => term.k.to_string(),
        false => Indices::printed(term).word(End::SOLUTION),
    }
}

/// Fills lines with the terms after `lead`. Each group starts a line unless all fit on one.
pub(super) fn filled(lead: &str, groups: &[Vec<Piece>], style: Style) -> String {
    filled_to(COLUMNS, lead, groups, style)
}

pub(super) fn filled_to(columns: usize, lead: &str, groups: &[Vec<Piece>], style: Style) -> String {
    let pieces = || groups.iter().flatten();
    let fits = width(lead) + pieces().map(|p| width(&p.text) + 3).sum::<usize>() <= columns;
    let indent = if lead.is_empty() { 0 } else { 3 };
    let (mut text, mut column) = (lead.to_owned(), width(lead));
    for (number, group) in groups.iter().enumerate() {
        for (position, piece) in group.iter().enumerate() {
            let sign = if piece.negative { style.minus() } else { "+" };
            let length = width(&piece.text) + 3;
            if number + position == 0 {
                text += if piece.negative { sign } else { "" };
            } else if position == 0 && !fits || column + length > columns {
                column = indent + if position == 0 { 0 } else { 4 };
                text += &format!("\n{:column$}{sign} ", "");
            } else {
                text += &format!(" {sign} ");
            }
            text += &piece.text;
            column += length;
        }
    }
    if groups.is_empty() { text + "0" } else { text }
}
