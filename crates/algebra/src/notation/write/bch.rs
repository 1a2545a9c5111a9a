//! Writes a Baker–Campbell–Hausdorff series.

use num_traits::{One, Signed};
use serde::Serialize;

use crate::lie::bch::Bch;
use crate::terms::rational::Rational;

/// About as many letters, brackets and digits as fit on a line of the LaTeX page.
const LATEX_LINE_WIDTH: usize = 80;

/// TeX holds a whole display in memory, so a long series is cut into displays of this many lines.
const LATEX_DISPLAY_LINES: usize = 200;

impl Bch {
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
            terms: Vec<JsonWord>,
        }
        #[derive(Serialize)]
        struct JsonWord {
            word: String,
            coefficient: String,
        }
        let terms = self.terms.iter().map(|(word, value)| JsonWord {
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
    pub(crate) fn written(
        &self,
        coefficient: impl Fn(&Rational) -> String,
    ) -> impl Iterator<Item = String> {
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
