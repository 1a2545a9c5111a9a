//! What a search finds: values for the unknowns, and the scheme that they make.

use num_traits::{Signed, Zero};

use super::ansatz::Ansatz;
use crate::sorting;
use crate::terms::rational::{Rational, fraction_near, ratio, whole};

/// The significant digits of a value.
const DIGITS: usize = 30;
/// A value is taken for a fraction if one with so few digits below matches it to so many places.
const DENOMINATOR_DIGITS: usize = 4;
const MATCHING_PLACES: i32 = 36;

/// The distinct solutions of an [`Ansatz`], the one of least error first. There is at least one.
#[derive(Clone, Debug)]
pub struct Designs {
    pub(crate) list: Vec<Design>,
    pub(crate) starts: usize,
}

impl Designs {
    /// The solution of least error norm.
    pub fn best(&self) -> &Design {
        &self.list[0]
    }

    /// Every solution, by rising error norm.
    pub fn solutions(&self) -> &[Design] {
        &self.list
    }
}

/// One solution of an [`Ansatz`].
#[derive(Clone, Debug)]
pub struct Design {
    values: Vec<(String, String)>,
    error_norm: f64,
    /// The number of starts that led here.
    pub(crate) hits: usize,
    text: String,
}

impl Design {
    pub(super) fn new(
        ansatz: &Ansatz,
        values: &[Rational],
        error_norm: f64,
        hits: usize,
        (seed, starts): (u64, usize),
    ) -> Self {
        let mut definitions = format!(
            "# Found by `zassenhaus design --seed {seed} --starts {starts}`. \
             The error norm is {error_norm:.3e}."
        );
        let mut decimals = Vec::new();
        for (name, value) in ansatz.unknowns().iter().zip(values) {
            let fraction = fraction_near(
                value,
                &ratio(1, 10).pow(MATCHING_PLACES),
                DENOMINATOR_DIGITS,
            );
            let decimal = decimal(fraction.as_ref().unwrap_or(value));
            let written = fraction.map_or_else(|| decimal.clone(), |exact| exact.to_string());
            definitions += &format!("\n{name} = {written}");
            decimals.push((name.clone(), decimal));
        }
        Self {
            values: decimals,
            error_norm,
            hits,
            text: with_values(ansatz, definitions),
        }
    }

    /// Each unknown's name and its value, as a decimal of 30 significant digits.
    pub fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values.iter().map(|(name, value)| (&**name, &**value))
    }

    /// The value of the unknown with this name.
    pub fn value(&self, unknown: &str) -> Option<&str> {
        let mut values = self.values();
        values.find_map(|(name, value)| (name == unknown).then_some(value))
    }

    /// The norm of the leading error, as `docs/design.md` defines it.
    pub fn error_norm(&self) -> f64 {
        self.error_norm
    }

    /// An ordinary scheme file: the ansatz as it was written, with values in place of its unknowns.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// The ansatz with `definitions` in place of its unknowns, and its bounds as comments.
fn with_values(ansatz: &Ansatz, definitions: String) -> String {
    let (template, mut text) = (&ansatz.template, ansatz.source.clone());
    let comments = template.bound_statements.iter().map(|bytes| {
        let lines = ansatz.source[bytes.clone()]
            .split(['\n', '\r'])
            .filter(|line| !line.is_empty());
        let lines: Vec<String> = lines.map(|line| format!("# {line}")).collect();
        (bytes, lines.join("\n"))
    });
    let mut edits: Vec<_> = comments
        .chain([(&template.declaration, definitions)])
        .collect();
    sorting::sort_by_key(&mut edits, |(bytes, _)| bytes.start);
    for (bytes, new) in edits.into_iter().rev() {
        let rest = text[bytes.end..].trim_start_matches([' ', '\t']);
        let ends_line = rest.is_empty() || rest.starts_with(['\n', '\r', '#']);
        text.replace_range(bytes.clone(), &(new + if ends_line { "" } else { "\n" }));
    }
    text
}

/// `value` with [`DIGITS`] significant digits, and no exponent.
fn decimal(value: &Rational) -> String {
    if value.is_zero() {
        return "0".into();
    }
    let least = whole(10).pow(DIGITS as i32 - 1);
    let (mut scaled, mut places) = (value.abs() * whole(10), 1);
    // Testing the rounded figures would stop one place early for 0.99…96.
    while scaled < &least - ratio(1, 20) {
        (scaled, places) = (scaled * whole(10), places + 1);
    }
    let figures = format!(
        "{:0>width$}",
        scaled.round().to_string(),
        width = places + 1
    );
    let (integer, fraction) = figures.split_at(figures.len() - places);
    let sign = if value.is_negative() { "-" } else { "" };
    format!("{sign}{integer}.{fraction}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_have_thirty_digits() {
        let tiny = ratio(1, 10).pow(50);
        assert_eq!(
            decimal(&ratio(-2, 3000)),
            format!("-0.000{}7", "6".repeat(29))
        );
        assert_eq!(decimal(&(whole(1) - tiny)), format!("1.{}", "0".repeat(29)));
    }
}
