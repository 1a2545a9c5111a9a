//! Cuts the text of a scheme into its statements.

use nom::Offset;

use super::token::{self, skip};

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default()
}

/// The places of the signs `=` that belong to no `<=` or `>=`.
fn equals_signs(line: &str) -> impl Iterator<Item = usize> {
    let places = without_comment(line).match_indices('=').map(|(at, _)| at);
    places.filter(|&at| !line[..at].ends_with(['<', '>']))
}

/// Where the statements of a line start. A row of a table, such as `a1 = 0.1, b1 = 0.2`, has several.
fn starts(line: &str) -> impl Iterator<Item = &str> {
    let is_title = matches!(token::name(line.trim_start()), Ok((_, "name")));
    let signs = equals_signs(line).take(if is_title { 1 } else { usize::MAX });
    signs.enumerate().map(move |(index, sign)| {
        let before = line[..sign].trim_end();
        let is_in_name = |c: char| !c.is_whitespace() && !",;=".contains(c);
        match index {
            0 => line,
            _ => &line[before.trim_end_matches(is_in_name).len()..],
        }
    })
}

/// A line with `=` starts a statement, and any other line continues one.
pub(super) fn statements(source: &str) -> Vec<&str> {
    let text = skip(source);
    let lines = text.split(['\n', '\r']);
    let mut cuts: Vec<usize> = lines.flat_map(starts).map(|at| text.offset(at)).collect();
    cuts.insert(0, 0);
    cuts.push(text.len());
    cuts.dedup();
    cuts.windows(2).map(|cut| &text[cut[0]..cut[1]]).collect()
}

/// The pieces of `text` between the signs that `is_sign` accepts, each with the sign after it.
/// Signs in brackets and comments do not count.
pub(super) fn pieces(text: &str, is_sign: impl Fn(char) -> bool) -> Vec<(&str, Option<char>)> {
    let (mut pieces, mut start, mut depth, mut in_comment) = (Vec::new(), 0, 0, false);
    for (at, c) in text.char_indices() {
        match c {
            '\n' | '\r' => in_comment = false,
            _ if in_comment => {}
            '#' => in_comment = true,
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ if depth == 0 && is_sign(c) => {
                pieces.push((&text[start..at], Some(c)));
                start = at + c.len_utf8();
            }
            _ => {}
        }
    }
    pieces.push((&text[start..], None));
    pieces
}

/// The entries of a list, with or without brackets around it, if `body` has a comma between two.
pub(super) fn entries(body: &str) -> Option<Vec<&str>> {
    fn split(text: &str) -> Vec<&str> {
        let mut all: Vec<&str> = pieces(text, |c| c == ',')
            .into_iter()
            .map(|p| p.0)
            .collect();
        all.pop_if(|last| token::end(last, "").is_ok());
        all
    }
    // `0,5` is a decimal comma rather than a list.
    let has_decimal_comma = |pair: &[&str]| {
        pair[0].ends_with(char::is_numeric) && pair[1].starts_with(char::is_numeric)
    };
    let bare = split(body);
    if bare.len() > 1 {
        return (!bare.windows(2).any(has_decimal_comma)).then_some(bare);
    }
    let inside = skip(body).strip_prefix(['[', '(', '{'])?;
    let close = closing(inside)?;
    token::end(&inside[close + 1..], "").ok()?;
    let all = split(&inside[..close]);
    let is_spaced = all
        .iter()
        .any(|entry| entry.starts_with(char::is_whitespace));
    let is_misread = is_spaced && all.windows(2).any(has_decimal_comma);
    ((all.len() > 1 || skip(body).starts_with('[') && !all.is_empty()) && !is_misread)
        .then_some(all)
}

/// The place of the bracket that closes the one before `inside`.
fn closing(inside: &str) -> Option<usize> {
    let mut depth = 0;
    let lines = inside.split(['\n', '\r']).map(without_comment);
    let mut characters = lines.flat_map(|line| {
        line.char_indices()
            .map(move |(at, c)| (inside.offset(line) + at, c))
    });
    characters.find_map(|(at, c)| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        (depth < 0).then_some(at)
    })
}
