//! Adds the leading error to a written scheme, which must still read back or compile.

use zassenhaus_algebra::Operator;

use crate::cli::options::Format;

/// Rounded nodes give fractions of hundreds of digits. Text shows those past this as decimals.
const LONGEST_FRACTION: usize = 24;

pub(super) fn added(document: &str, error: &Operator, format: Format) -> String {
    match format {
        Format::Text => as_comments(document, error),
        Format::Latex => as_section(document, error),
        Format::Json => as_member(document, error),
    }
}

fn as_comments(document: &str, error: &Operator) -> String {
    let exact = error.text();
    let readable = with_short_numbers(&exact);
    let mut text = format!(
        "{document}\n# Leading error: the first {} terms of log(step) − log(exact flow).\n\
         # V is taken at the midpoint of the step. A prime is ∂_x, and a dot is ∂_t.\n",
        error.len()
    );
    if readable != exact {
        text += "# Long fractions are rounded to 6 digits; the JSON format has them exactly.\n";
    }
    text.extend(readable.lines().map(|line| format!("#   {line}\n")));
    text
}

fn as_section(document: &str, error: &Operator) -> String {
    const BEGIN: &str = "\\begin{document}\n";
    const END: &str = "\\end{document}\n";
    const HEADING: &str = r"
\subsection*{Leading error}
The first terms of $\log(\text{step}) - \log(\text{exact flow})$, with $V$ at the midpoint of the
step. A prime is $\partial_x$, and a dot is $\partial_t$.
";
    let alone = error.latex();
    let (_, rest) = alone.split_once(BEGIN).expect("a whole document");
    let scheme = document.strip_suffix(END).expect("a whole document");
    format!("{scheme}{HEADING}{rest}")
}

/// `"comment"` is the member that readers of a scheme pass over.
fn as_member(document: &str, error: &Operator) -> String {
    let members = document.strip_suffix("\n}\n").expect("a JSON object");
    let error = error.json().trim_end().replace('\n', "\n  ");
    format!("{members},\n  \"comment\": {{\"leading_error\": {error}}}\n}}\n")
}

fn with_short_numbers(text: &str) -> String {
    let is_in_number = |c: char| c.is_ascii_digit() || c == '/';
    let shortened = |piece: &str| {
        let number = piece.trim_end_matches(|c| !is_in_number(c));
        match number.split_once('/') {
            Some((numerator, denominator)) if number.len() > LONGEST_FRACTION => {
                quotient(numerator, denominator) + &piece[number.len()..]
            }
            _ => piece.into(),
        }
    };
    let pieces = text.split_inclusive(|c| !is_in_number(c));
    pieces.map(shortened).collect()
}

/// Six digits of the quotient of two whole numbers, which may each be too large for a float.
fn quotient(numerator: &str, denominator: &str) -> String {
    let scaled = |digits: &str| -> f64 {
        let scaled = format!("{digits}e-{}", denominator.len());
        scaled.parse().expect("digits with an exponent")
    };
    format!("{:.5e}", scaled(numerator) / scaled(denominator))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_fractions_become_decimals() {
        let zeros = "0".repeat(400);
        assert_eq!(
            with_short_numbers(&format!("⟨−2{zeros}/3{zeros}00 V'' + 7/120 V'²⟩_2")),
            "⟨−6.66667e-3 V'' + 7/120 V'²⟩_2"
        );
    }
}
