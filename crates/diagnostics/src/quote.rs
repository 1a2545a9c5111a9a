//! Users' text inside a message.

const LONGEST_QUOTATION: usize = 60;

/// The text on one line, with escapes for the characters that a terminal would act on.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => shown.push(c),
            _ if is_command(c) => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

/// The text made [`visible`] and cut to 60 characters, for quoting in a message.
pub fn quotable(text: &str) -> String {
    let (kept, mark) = match text.char_indices().nth(LONGEST_QUOTATION) {
        Some((end, _)) => (&text[..end], "…"),
        None => (text, ""),
    };
    visible(kept).replace('\t', " ") + mark
}

/// A control character, or one that reorders the text around it.
pub(crate) fn is_command(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quotation_is_short_and_inert() {
        assert_eq!(quotable("a\tb\x1b[2J\u{202e}"), r"a b\u{1b}[2J\u{202e}");
        assert_eq!(quotable(&"ω".repeat(60)), "ω".repeat(60));
        assert_eq!(quotable(&"ω".repeat(61)), "ω".repeat(60) + "…");
    }
}
