//! CSV that pandas, NumPy and spreadsheets open as it is.

use std::fmt;

/// One cell of a row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Field<'a> {
    /// Written with the fewest digits that read back as the same number.
    Number(f64),
    Count(u64),
    /// Quoted where needed, and never run as a formula.
    Text(&'a str),
    Missing,
}

/// One row, with its line end.
pub fn row<'a>(fields: impl IntoIterator<Item = Field<'a>>) -> String {
    let cells: Vec<_> = fields.into_iter().map(|field| field.to_string()).collect();
    cells.join(",") + "\n"
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            // Unlike `Display`, `Debug` uses an exponent for very large and very small numbers.
            Self::Number(value) => write!(f, "{value:?}"),
            Self::Count(count) => write!(f, "{count}"),
            Self::Missing => Ok(()),
            Self::Text(text) => {
                // Spreadsheets evaluate such cells even in quotes; an apostrophe marks them as text.
                let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
                let guard = if is_formula { "'" } else { "" };
                if text.contains([',', ';', '"', '#', '\t', '\r', '\n']) || text.trim() != text {
                    write!(f, "\"{guard}{}\"", text.replace('"', "\"\""))
                } else {
                    write!(f, "{guard}{text}")
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Field::{Count, Missing, Number, Text};
    use super::*;

    #[test]
    fn numbers_are_short_and_exact() {
        let numbers = [
            1.0,
            -0.1,
            0.1 + 0.2,
            2.5e-8,
            1e300,
            f64::NAN,
            f64::NEG_INFINITY,
        ];
        assert_eq!(
            row(numbers.map(Number)),
            "1.0,-0.1,0.30000000000000004,2.5e-8,1e300,NaN,-inf\n"
        );
        assert_eq!(row([Text("mz8"), Missing, Count(200)]), "mz8,,200\n");
    }

    #[test]
    fn text_stays_text() {
        for (text, written) in [
            ("cf6-5opt", "cf6-5opt"),
            ("a,b", "\"a,b\""),
            ("say \"ε\"\nagain", "\"say \"\"ε\"\"\nagain\""),
            ("=1+1", "'=1+1"),
            ("@SUM(A1,A2)", "\"'@SUM(A1,A2)\""),
            ("\t-2", "\"'\t-2\""),
            ("+x", "'+x"),
        ] {
            assert_eq!(Text(text).to_string(), written);
        }
    }
}
