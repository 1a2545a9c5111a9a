//! SCHEME and LAYOUT arguments: a name, or else a file.
//!
//! A name wins over a file of that name, which `./name` reaches.

use std::path::Path;
use std::sync::Arc;

use zassenhaus_algebra::{Ansatz, Error, Layout, Scheme};
use zassenhaus_runtime::schemes;
use zassenhaus_runtime::stepper::Stepper;

use super::{Failure, activity, console};
use crate::Evaluated;
use zassenhaus_files::text;

const LARGEST_LAYOUT_FILE: u64 = 1 << 20;

/// The scheme of that name, or the one in that text or JSON file.
pub(crate) fn scheme(argument: &str) -> Result<Scheme, Failure> {
    named(argument)?.map_or_else(|| scheme_file(argument), Ok)
}

/// The compiled stepper of that name, or else the scheme evaluated.
pub(crate) fn stepper(argument: &str) -> Result<Arc<dyn Stepper>, Failure> {
    if let Some(compiled) = schemes::named(argument) {
        return Ok(Arc::new(compiled));
    }
    if let Some(scheme) = named(argument)? {
        return Ok(Arc::new(Evaluated::new(&scheme)?));
    }
    // A file may claim more than it has, and error estimates rely on the order.
    let scheme = scheme_file(argument)?;
    let stepper = Evaluated::new(&scheme)?;
    let verification = activity::during(format!("verifying {argument}"), |_| scheme.verify());
    if !verification.holds() {
        let (claimed, order) = (scheme.order(), verification.order());
        console::note(format_args!(
            "note: {argument} claims order {claimed} but has order {order}; `zassenhaus verify` shows why"
        ));
    }
    Ok(Arc::new(stepper.with_order(verification.order())))
}

/// The layout of that name, or the one in that TOML file.
pub(crate) fn layout(argument: &str) -> Result<Layout, Failure> {
    match argument {
        "paper" => Ok(Layout::Paper),
        "gauss" => Ok(Layout::Gauss),
        "lobatto" => Ok(Layout::Lobatto),
        _ if is_path(argument) => parsed(argument, LARGEST_LAYOUT_FILE, Layout::parse),
        _ => Err(Failure::bad_input(format_args!(
            "no layout is named {argument:?}; give paper, gauss, lobatto or a layout file"
        ))),
    }
}

/// The ansatz in that scheme or layout file.
pub(crate) fn ansatz(path: &str) -> Result<Ansatz, Failure> {
    activity::during(format!("reading {path}"), |_| {
        parsed(path, LARGEST_LAYOUT_FILE, Ansatz::parse)
    })
}

/// Nothing, if the argument is to be read as a file.
fn named(argument: &str) -> Result<Option<Scheme>, Failure> {
    match activity::during(format!("deriving {argument}"), |_| Scheme::named(argument)) {
        Ok(scheme) => Ok(Some(scheme)),
        Err(_) if is_path(argument) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

fn is_path(argument: &str) -> bool {
    argument.contains(['/', '\\', '.']) || Path::new(argument).exists()
}

fn scheme_file(path: &str) -> Result<Scheme, Failure> {
    activity::during(format!("reading {path}"), |_| {
        parsed(path, text::LARGEST_SCHEME_FILE, Scheme::parse)
    })
}

fn parsed<T>(path: &str, limit: u64, parse: fn(&str) -> Result<T, Error>) -> Result<T, Failure> {
    let text = text::read(Path::new(path), limit).map_err(Failure::bad_input)?;
    parse(&text.content).map_err(|error| {
        let note = text.encoding_note().unwrap_or_default();
        let error = error.to_string();
        Failure::bad_input(format_args!("{path}: {}\n{note}", error.trim_end()))
    })
}
