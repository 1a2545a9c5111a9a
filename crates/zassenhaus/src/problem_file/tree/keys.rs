//! The keys of a problem file, and what to say about one that is not among them.

use zassenhaus_diagnostics::{did_you_mean, quotable};

/// The numbers of the equation, which expressions may use by name.
pub(crate) const PARAMETERS: [&str; 2] = ["epsilon", "mass"];
pub(crate) const TOP: &[&str] = &[
    "format",
    "units",
    "epsilon",
    "mass",
    "potential",
    "absorber",
    "initial",
    "constants",
    "tables",
    "arrays",
    "grid",
    "time",
    "output",
    "observables",
    "spectra",
    "flux",
];
pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];
pub(crate) const AXIS: &[&str] = &["min", "max", "points"];
pub(crate) const TIME: &[&str] = &["start", "end", "tolerance"];
pub(crate) const OUTPUT: &[&str] = &[
    "times",
    "every",
    "count",
    "snapshots",
    "animation",
    "populations",
    "autocorrelation",
    "acceleration",
];
pub(crate) const SPECTRA: &[&str] = &["of", "window", "min", "max", "fundamental"];
pub(crate) const LAYERS: &[&str] = &["width", "x", "y", "z"];
pub(crate) const FLUX: &[&str] = &["x", "y", "z", "min", "max", "count"];
/// The keys of `[output]` that exclude one another.
pub(crate) const SCHEDULES: [&str; 3] = ["times", "every", "count"];
pub(crate) const DATA_FILE: &[&str] = &["file", "interpolation", "outside", "columns", "part"];

/// The sections with fixed keys. The first to have a key is where it is looked for.
pub(crate) const SECTIONS: [(&str, &[&str]); 5] = [
    ("grid.x", AXIS),
    ("time", TIME),
    ("output", OUTPUT),
    ("spectra", SPECTRA),
    ("absorber", &["width"]),
];

/// Names that a file may use without having asked for them.
pub(crate) const COMMON_UNITS: [&str; 7] = ["fs", "ps", "eV", "meV", "angstrom", "nm", "amu"];

/// What other programs and textbooks call our keys.
const SYNONYMS: [(&str, &[&str]); 7] = [
    ("epsilon", &["hbar", "h_bar", "ħ", "ℏ", "ε", "eps"]),
    ("mass", &["m", "masses"]),
    ("potential", &["V"]),
    ("absorber", &["cap", "CAP"]),
    ("initial", &["psi", "psi0", "psi_0", "u0", "wavefunction"]),
    ("time.end", &["tmax", "t_max", "t_end", "tend", "duration"]),
    ("grid.x.points", &["N", "n", "nx", "npoints"]),
];

/// The key that `name` is another word for.
pub(crate) fn meant_by(name: &str) -> Option<&'static str> {
    let mut synonyms = SYNONYMS.iter();
    (synonyms.find(|(_, words)| words.contains(&name))).map(|&(key, _)| key)
}

pub(crate) fn called(key: &str) -> String {
    format!("here that is called `{key}`")
}

/// Why `name` is refused where only the `known` keys may stand.
pub(crate) fn unknown(name: &str, known: &[&str]) -> String {
    let home = SECTIONS.iter().find(|(_, keys)| keys.contains(&name));
    let advice = if name == "tolerance" {
        "it belongs in `time`, or on the command line as `--tolerance`".into()
    } else if let Some((section, _)) = home {
        format!("it belongs in `{section}`")
    } else if let Some(key) = meant_by(name) {
        called(key)
    } else if let Some(question) = did_you_mean(name, known.iter().copied()) {
        question
    } else if TOP.contains(&name) {
        "it belongs at the top of the file, above the first [section]".into()
    } else if ["scheme", "steps", "nodes"].contains(&name) {
        format!("give it on the command line, as `--{name}`")
    } else if name == "dt" {
        "the solver chooses its steps; to fix them, give `--steps` on the command line".into()
    } else {
        format!("expected {}", alternatives(known.iter().copied()))
    };
    format!("unknown key `{}`; {advice}", quotable(name))
}

/// Such as "`a`, `b` or `c`".
pub(crate) fn alternatives<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let words: Vec<_> = words.map(|word| format!("`{}`", quotable(word))).collect();
    match &words[..] {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}
