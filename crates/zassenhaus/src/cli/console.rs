//! Writing to streams whose reader may have gone.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

pub(crate) use zassenhaus_diagnostics::visible;

use super::failure::Failure;

/// Writes a result to standard output. A reader that stops early, as `head` does, is no failure.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::work(format_args!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Writes a line to standard error, with control characters from users' text made visible.
pub(crate) fn note(line: impl Display) {
    let text = line.to_string();
    let lines: Vec<String> = text.split('\n').map(visible).collect();
    // There is nowhere left to report that standard error is closed.
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

pub(crate) fn error(failure: &Failure) {
    note(format_args!("error: {}", failure.message()));
}

/// Writes each of the `remarks` after a label such as "warning".
pub(crate) fn remark(label: &str, remarks: impl IntoIterator<Item: Display>) {
    (remarks.into_iter()).for_each(|remark| note(format_args!("{label}: {remark}")));
}
