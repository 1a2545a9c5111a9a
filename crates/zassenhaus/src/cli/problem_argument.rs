//! A PROBLEM argument, with its `--set` overrides.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use zassenhaus_runtime::Error;

use super::{Failure, console};
use crate::ProblemFile;

#[derive(Args)]
pub(crate) struct ProblemArgument {
    /// The problem file, in TOML
    #[arg(value_name = "PROBLEM", value_hint = ValueHint::FilePath)]
    pub(crate) path: PathBuf,

    /// Replace a constant, a table's file, or a key such as epsilon, end or grid.x.points
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub(crate) overrides: Vec<(String, String)>,
}

impl ProblemArgument {
    pub(crate) fn read(&self) -> Result<ProblemFile, Failure> {
        let overrides = self.overrides.iter();
        let overrides: Vec<_> = overrides.map(|(name, value)| (&**name, &**value)).collect();
        let file = ProblemFile::read_with(&self.path, &overrides).map_err(Failure::bad_input)?;
        for (kind, remarks) in [("warning", file.warnings()), ("note", file.notes())] {
            (remarks.iter()).for_each(|remark| console::note(format_args!("{kind}: {remark}")));
        }
        Ok(file)
    }

    /// The name of the file without its folder and extension, for titles.
    pub(crate) fn name(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    }
}

/// A solver's error, with its place in `file` if it has one.
pub(crate) fn located(file: &ProblemFile, error: &Error) -> Failure {
    if error.is_bad_input() {
        Failure::bad_input(file.locate(error))
    } else {
        Failure::work(file.locate(error))
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = (text.split_once('=')).ok_or("write it as NAME=VALUE, such as end=2.5")?;
    Ok((name.trim().into(), value.trim().into()))
}
