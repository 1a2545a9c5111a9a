//! The keys of a problem file, and what to say about one that is not among them.

use crate::files::excerpt;

/// The numbers of the equation, which expressions may use by name.
pub(super) const PARAMETERS: [&str; 2] = ["epsilon", "mass"];
pub(super) const TOP: &[&str] = &[
    "format",
    "epsilon",
    "mass",
    "potential",
    "initial",
    "constants",
    "tables",
    "grid",
    "time",
    "output",
];
pub(super) const AXIS: &[&str] = &["min", "max", "points"];
pub(super) const TIME: &[&str] = &["start", "end"];
pub(super) const OUTPUT: &[&str] = &["times", "every", "count", "snapshots"];
/// The keys of `[output]` that exclude one another.
pub(super) const SCHEDULES: [&str; 3] = ["times", "every", "count"];
pub(super) const DATA_FILE: &[&str] = &["file", "interpolation", "outside", "columns"];

/// The sections with fixed keys. No key is in two of them.
pub(super) const SECTIONS: [(&str, &[&str]); 3] =
    [("grid.x", AXIS), ("time", TIME), ("output", OUTPUT)];

/// Why `name` is refused where only the `known` keys may stand.
pub(super) fn unknown(name: &str, known: &[&str]) -> String {
    let home = SECTIONS.iter().find(|(_, keys)| keys.contains(&name));
    let advice = if let Some((section, _)) = home {
        format!("it belongs in `{section}`")
    } else if let Some(near) = nearest(name, known.iter().copied()) {
        format!("did you mean `{near}`?")
    } else if TOP.contains(&name) {
        "it belongs at the top of the file, above the first [section]".into()
    } else if ["scheme", "steps", "tolerance", "nodes"].contains(&name) {
        format!("give it on the command line, as `--{name}`")
    } else {
        format!("expected {}", alternatives(known.iter().copied()))
    };
    format!("unknown key `{}`; {advice}", excerpt(name))
}

/// The known name that `name` most likely misspells or abbreviates.
pub(super) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = excerpt(name).to_lowercase();
    let length = name.chars().count();
    let distance = |known: &str| {
        let known = excerpt(known).to_lowercase();
        let distance = strsim::osa_distance(&name, &known);
        let is_typo = distance < length && distance <= length.div_ceil(3);
        (is_typo || (length >= 3 && known.starts_with(&name))).then_some(distance)
    };
    let close = known.filter_map(|known| Some((distance(known)?, known)));
    close.min().map(|(_, known)| known)
}

/// Such as "`a`, `b` or `c`".
pub(super) fn alternatives<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let words: Vec<_> = words.map(|word| format!("`{}`", excerpt(word))).collect();
    match &words[..] {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}
