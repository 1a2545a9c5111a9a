use std::collections::BTreeMap;

use insta::assert_snapshot;
use num_traits::Zero;

use super::*;
use crate::lie::series::Lie;
use crate::terms::rational::{factorial, whole};

const TOP: usize = 8;

/// A polynomial in letters that do not commute, cut off above degree [`TOP`].
type Words = BTreeMap<String, Rational>;

fn sum(terms: impl IntoIterator<Item = (String, Rational)>) -> Words {
    let mut words = Words::new();
    for (word, value) in terms {
        *words.entry(word).or_insert_with(Rational::zero) += value;
    }
    words.retain(|word, value| word.len() <= TOP && !value.is_zero());
    words
}

fn product(left: &Words, right: &Words) -> Words {
    let pairs = left.iter().flat_map(|u| right.iter().map(move |v| (u, v)));
    let short = pairs.filter(|((u, _), (v, _))| u.len() + v.len() <= TOP);
    sum(short.map(|((u, x), (v, y))| (format!("{u}{v}"), x * y)))
}

fn scaled(words: Words, weight: Rational) -> impl Iterator<Item = (String, Rational)> {
    words.into_iter().map(move |(word, x)| (word, x * &weight))
}

/// `log(exp(c₁ L₁) exp(c₂ L₂) ⋯)`, from the power series of exp and log.
fn naive_logarithm(factors: &[(&str, Rational)]) -> Words {
    let one = sum([(String::new(), whole(1))]);
    let mut excess = factors.iter().fold(one.clone(), |so_far, (letter, c)| {
        let exp = (0..=TOP).map(|n| (letter.repeat(n), c.pow(n as i32) / factorial(n)));
        product(&so_far, &sum(exp))
    });
    excess.remove("");
    let mut power = one;
    sum((1..=TOP as i64).flat_map(|n| {
        power = product(&power, &excess);
        scaled(power.clone(), ratio(if n % 2 == 1 { 1 } else { -1 }, n))
    }))
}

/// Multiplies out printed brackets, such as `[A,[A,B]]`.
fn multiplied_out(brackets: &str) -> Words {
    let mut stack: Vec<Words> = Vec::new();
    for symbol in brackets.chars() {
        if symbol == ']' {
            let (y, x) = (stack.pop().unwrap(), stack.pop().unwrap());
            let reversed = scaled(product(&y, &x), whole(-1));
            stack.push(sum(reversed.chain(product(&x, &y))));
        } else if symbol.is_alphabetic() {
            stack.push(sum([(symbol.to_string(), whole(1))]));
        }
    }
    stack.pop().unwrap()
}

fn in_words(series: &Bch) -> Words {
    let terms = series.terms.iter();
    sum(terms.flat_map(|(word, value)| scaled(multiplied_out(&word.bracketed()), value.clone())))
}

#[test]
fn the_classical_series_is_the_logarithm_of_two_exponentials() {
    let expected = naive_logarithm(&[("A", whole(1)), ("B", whole(1))]);
    assert_eq!(in_words(&Bch::classical(TOP as u32).unwrap()), expected);
}

#[test]
fn the_symmetric_series_is_the_logarithm_of_three_exponentials() {
    let expected = naive_logarithm(&[("A", ratio(1, 2)), ("B", whole(1)), ("A", ratio(1, 2))]);
    assert_eq!(in_words(&Bch::symmetric(TOP as u32).unwrap()), expected);
}

#[test]
fn the_numbers_of_terms_are_the_published_ones() {
    assert_eq!(Bch::classical(12).unwrap().term_count(), 533);
    assert_eq!(Bch::symmetric(13).unwrap().term_count(), 900);
}

#[test]
fn degrees_out_of_range_are_refused() {
    assert_snapshot!(Bch::classical(0).unwrap_err(), @"degree 0 is out of range: the series goes from degree 1 to 20");
    assert!(Bch::symmetric(Bch::MAX_DEGREE + 1).is_err());
    assert_eq!(Bch::symmetric(1).unwrap().term_count(), 2);
}

/// The paper's `linear + c₁ [[Y,X],X] + c₂ [[Y,X],Y] + O(h⁵)` less `derived`, with `X = A` and `Y = B`.
fn paper_less_derived(
    linear: &Series<Polynomial>,
    [c1, c2]: [Rational; 2],
    derived: &Series<Polynomial>,
) -> String {
    let [x, y] = [Word::A, Word::B].map(Polynomial::letter);
    let yx = y.bracket(&x);
    let cubic = Polynomial::combine([(c1, &yx.bracket(&x)), (c2, &yx.bracket(&y))]);
    let paper = linear.plus(&Series::single(cubic, 3, 4));
    let difference = Bch::new(true, 4, &paper.plus(&derived.scaled(&whole(-1))));
    difference.written(|size| format!("{size} ")).collect()
}

#[test]
fn paper_eq_sbch_coeffs() {
    let [x, y] = generators(4);
    let half = x.scaled(&ratio(1, 2));
    let derived = flow::bch(&[&half, &y, &half], 4);
    let cubic = [ratio(-1, 24), ratio(-1, 12)];
    assert_snapshot!(paper_less_derived(&x.plus(&y), cubic, &derived), @"");
}

#[test]
fn paper_eq_sbch_shifted() {
    let [x, y] = generators(4);
    let half = x.scaled(&ratio(1, 2));
    let derived = flow::peel(&x.plus(&y), &half, &half);
    assert_snapshot!(paper_less_derived(&y, [ratio(1, 24), ratio(1, 12)], &derived), @"");
    // A misprint would show.
    let misprinted = [ratio(-1, 24), ratio(1, 12)];
    assert_snapshot!(paper_less_derived(&y, misprinted, &derived), @"- 1/12 [A,[A,B]]");
}

#[test]
fn text_has_one_term_on_each_line() {
    assert_snapshot!(Bch::classical(4).unwrap().text(), @"
    # 6 terms through degree 4, in the Lyndon basis
    log(exp(A) exp(B)) =
        A
      + B
      + 1/2 [A,B]
      + 1/12 [A,[A,B]]
      + 1/12 [[A,B],B]
      + 1/24 [A,[[A,B],B]]
    ");
}

#[test]
fn json_names_the_words() {
    let json: serde_json::Value = Bch::symmetric(3).unwrap().json().parse().unwrap();
    let term = |word, coefficient| serde_json::json!({"word": word, "coefficient": coefficient});
    let terms = [("A", "1"), ("B", "1"), ("AAB", "-1/24"), ("ABB", "1/12")];
    assert_eq!(
        json,
        serde_json::json!({"terms": terms.map(|(w, c)| term(w, c))})
    );
}

#[test]
fn latex_is_a_whole_document_in_short_lines() {
    assert_snapshot!(Bch::symmetric(5).unwrap().latex());
}
