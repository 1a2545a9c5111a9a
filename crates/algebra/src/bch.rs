//! The Baker–Campbell–Hausdorff series, from the recursion that derives the schemes.

mod free;
mod lyndon;
#[cfg(test)]
mod tests;

use num_traits::{One, Signed};
use serde::Serialize;

use self::free::Polynomial;
use self::lyndon::Word;
use crate::error::Error;
use crate::flow;
use crate::lie::Series;
use crate::rational::{Rational, ratio};

/// About as many letters, brackets and digits as fit on a line of the LaTeX page.
const LATEX_LINE_WIDTH: usize = 80;

/// TeX holds a whole display in memory, so a long series is cut into displays of this many lines.
const LATEX_DISPLAY_LINES: usize = 200;

/// A Baker–Campbell–Hausdorff series in `A` and `B`, through some degree.
///
/// Its terms are Lyndon words under their standard bracketing, by degree and then alphabetically:
/// `AAB` is `[A,[A,B]]`, and `ABB` is `[[A,B],B]`.
///
/// ```
/// use zassenhaus_algebra::Bch;
///
/// let series = Bch::symmetric(3)?;
/// assert_eq!(series.term_count(), 4);
/// assert!(series.text().contains("- 1/24 [A,[A,B]]"));
/// # Ok::<(), zassenhaus_algebra::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bch {
    symmetric: bool,
    degree: u32,
    terms: Vec<(Word, Rational)>,
}

impl Bch {
    /// The highest degree. Each degree takes two to three times as long as the one before.
    pub const MAX_DEGREE: u32 = 20;

    /// `log(e^A e^B)` through `degree`, which must be from 1 to [`Bch::MAX_DEGREE`].
    pub fn classical(degree: u32) -> Result<Self, Error> {
        let top = checked(degree)?;
        let [a, b] = generators(top);
        Ok(Self::new(false, degree, &flow::bch(&[&a, &b], top)))
    }

    /// `log(e^(A/2) e^B e^(A/2))` through `degree`, which must be from 1 to [`Bch::MAX_DEGREE`].
    pub fn symmetric(degree: u32) -> Result<Self, Error> {
        let top = checked(degree)?;
        let [a, b] = generators(top);
        let half = a.scaled(&ratio(1, 2));
        Ok(Self::new(
            true,
            degree,
            &flow::bch(&[&half, &b, &half], top),
        ))
    }

    fn new(symmetric: bool, degree: u32, series: &Series<Polynomial>) -> Self {
        let by_degree = series.map(|_, part| part.in_lyndon_basis());
        Self {
            symmetric,
            degree,
            terms: by_degree.0.concat(),
        }
    }

    /// The number of terms that are not zero.
    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// The series as plain text, one term on each line.
    pub fn text(&self) -> String {
        let product = if self.symmetric {
            "exp(A/2) exp(B) exp(A/2)"
        } else {
            "exp(A) exp(B)"
        };
        let mut text = format!("# {}\nlog({product}) =\n", self.summary());
        for term in self.written(|size| format!("{size} ")) {
            let indent = if term.starts_with(['+', '-']) { 2 } else { 4 };
            text += &format!("{:indent$}{term}\n", "");
        }
        text
    }

    /// The series as a complete LaTeX document.
    pub fn latex(&self) -> String {
        let product = if self.symmetric {
            "e^{A/2} e^B e^{A/2}"
        } else {
            "e^A e^B"
        };
        let fraction = |size: &Rational| format!(r"\tfrac{{{}}}{{{}}}", size.numer(), size.denom());
        let mut lines = vec![format!(r"&\log({product}) =")];
        let mut room = 0;
        for ((word, value), term) in self.terms.iter().zip(self.written(fraction)) {
            let width = 3 * word.length() as usize + value.denom().to_string().len() + 2;
            match lines.last_mut() {
                Some(line) if width <= room => *line += &format!(" {term}"),
                _ => {
                    lines.push(format!(r"&\quad {term}"));
                    room = LATEX_LINE_WIDTH;
                }
            }
            room = room.saturating_sub(width);
        }
        lines.push(r"&\quad + \dotsb".into());
        let displays = lines.chunks(LATEX_DISPLAY_LINES).map(|lines| {
            let body = lines.join(" &\\\\\n");
            format!("\\begin{{flalign*}}\n{body} &\n\\end{{flalign*}}\n\n")
        });
        format!(
            "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n\\usepackage{{amsmath}}\n\
             \\allowdisplaybreaks\n\\begin{{document}}\n\\noindent {}.\n{}\\end{{document}}\n",
            self.summary(),
            displays.collect::<String>(),
        )
    }

    /// The series as JSON: `{"terms": [{"word": "AAB", "coefficient": "-1/24"}, …]}`.
    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct Document {
            terms: Vec<Term>,
        }
        #[derive(Serialize)]
        struct Term {
            word: String,
            coefficient: String,
        }
        let terms = self.terms.iter().map(|(word, value)| Term {
            word: word.to_string(),
            coefficient: value.to_string(),
        });
        let document = Document {
            terms: terms.collect(),
        };
        serde_json::to_string_pretty(&document).expect("strings serialise") + "\n"
    }

    fn summary(&self) -> String {
        let (count, degree) = (self.term_count(), self.degree);
        format!("{count} terms through degree {degree}, in the Lyndon basis")
    }

    /// Each term with its sign, and with its size as `coefficient` writes it.
    fn written(&self, coefficient: impl Fn(&Rational) -> String) -> impl Iterator<Item = String> {
        self.terms
            .iter()
            .enumerate()
            .map(move |(n, (word, value))| {
                let sign = match (value.is_negative(), n) {
                    (true, _) => "- ",
                    (false, 0) => "",
                    (false, _) => "+ ",
                };
                let size = Some(value.abs()).filter(|size| !size.is_one());
                let size = size.as_ref().map(&coefficient).unwrap_or_default();
                format!("{sign}{size}{}", word.bracketed())
            })
    }
}

fn checked(degree: u32) -> Result<usize, Error> {
    let limit = Bch::MAX_DEGREE;
    if (1..=limit).contains(&degree) {
        Ok(degree as usize)
    } else {
        Err(Error::Degree { degree, limit })
    }
}

/// `A` and `B`, as series through degree `top`.
fn generators(top: usize) -> [Series<Polynomial>; 2] {
    [Word::A, Word::B].map(|letter| Series::single(Polynomial::letter(letter), 1, top))
}
