//! The known name that an unknown one was meant to be.

/// Longer names are not compared, since the work is the product of their lengths.
const LONGEST_NAME: usize = 64;
const MOST_SLIPS: usize = 3;
/// Shorter names are too easily reached, by cutting another name or by extending one.
const SHORTEST_WORD: usize = 3;

/// The letters to add, drop, change or swap to make one name the other, whatever their case.
pub fn slips(name: &str, other: &str) -> usize {
    strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase())
}

/// The first of the `known` names with the fewest [`slips`] from `name`, among those that it could
/// misspell, with a slip in up to every third letter, or abbreviate.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > LONGEST_NAME {
        return None;
    }
    let allowed = (length.div_ceil(3).min(MOST_SLIPS)).min(length.saturating_sub(1));
    let prefix = name.to_lowercase();
    let candidates = known.into_iter().filter_map(|known| {
        let known_length = known.chars().count();
        if known_length > LONGEST_NAME || (known_length < SHORTEST_WORD && known_length < length) {
            return None;
        }
        let slips = slips(name, known);
        let is_abbreviated = length >= SHORTEST_WORD && known.to_lowercase().starts_with(&prefix);
        (slips <= allowed || is_abbreviated).then_some((slips, known))
    });
    (candidates.min_by_key(|&(slips, _)| slips)).map(|(_, known)| known)
}

/// The question that proposes the [`nearest`] name, if there is one.
pub fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(name, known).map(|near| format!("did you mean `{}`?", crate::visible(near)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const KNOWN: [&str; 8] = ["x", "pi", "W0", "sin", "sinh", "epsilon", "mz6", "mz8"];

    #[test]
    fn slips_and_abbreviations_are_recognised() {
        for (name, meant) in [
            ("X", "x"),
            ("PI", "pi"),
            ("Wo", "W0"),
            ("sni", "sin"),
            ("eps", "epsilon"),
            ("Epsilom", "epsilon"),
            ("mz7", "mz6"),
        ] {
            assert_eq!(nearest(name, KNOWN), Some(meant), "{name}");
        }
    }

    #[test]
    fn another_word_is_not_taken_for_a_slip() {
        for name in ["", "y", "xy", "psi", "ep", "euler", &"epsilon".repeat(99)] {
            assert_eq!(nearest(name, KNOWN), None, "{name}");
        }
    }
}
