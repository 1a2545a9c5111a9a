//! A SCHEME argument: a name, or a file in text or JSON.

use std::path::Path;
use std::sync::Arc;

use zassenhaus_algebra::Scheme;
use zassenhaus_runtime::schemes;
use zassenhaus_runtime::stepper::Stepper;

use super::{Failure, console};
use crate::Evaluated;
use crate::files::text;

const LARGEST_FILE: u64 = 256 << 20;

/// A name wins over a file of that name, which `./name` reaches.
pub(crate) fn scheme(argument: &str) -> Result<Scheme, Failure> {
    named(argument)?.map_or_else(|| from_file(Path::new(argument)), Ok)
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
    let scheme = from_file(Path::new(argument))?;
    let (stepper, verification) = (Evaluated::new(&scheme)?, scheme.verify());
    if !verification.holds() {
        let (claimed, order) = (scheme.order(), verification.order());
        console::note(format_args!(
            "note: {argument} claims order {claimed} but has order {order}; `zassenhaus verify` shows why"
        ));
    }
    Ok(Arc::new(stepper.with_order(verification.order())))
}

/// Nothing, if the argument is to be read as a file.
fn named(argument: &str) -> Result<Option<Scheme>, Failure> {
    match Scheme::named(argument) {
        Ok(scheme) => Ok(Some(scheme)),
        Err(_) if argument.contains(['/', '\\', '.']) || Path::new(argument).exists() => Ok(None),
        Err(error) => Err(error.into()),
    }
}

fn from_file(path: &Path) -> Result<Scheme, Failure> {
    let text = text::read(path, LARGEST_FILE).map_err(Failure::bad_input)?;
    Scheme::parse(&text.content).map_err(|error| {
        let note = text
            .encoding_note()
            .map(|note| format!("\n{note}"))
            .unwrap_or_default();
        Failure::bad_input(format_args!("{}: {error}{note}", path.display()))
    })
}
