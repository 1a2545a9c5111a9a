//! A PROBLEM argument, with its `--set` overrides.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::{Failure, activity, console};
use crate::{ProblemError, ProblemFile, ProblemTree};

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
    /// Reads the problem with one of [`ProblemFile`]'s ways to `evaluate`, and passes its remarks on.
    pub(crate) fn read(
        &self,
        evaluate: fn(&ProblemTree) -> Result<ProblemFile, ProblemError>,
    ) -> Result<ProblemFile, Failure> {
        let mut tree = ProblemTree::read(&self.path)?;
        (self.overrides.iter()).try_for_each(|(name, value)| tree.set(name, value))?;
        let file = activity::during("preparing the problem", |_| evaluate(&tree))?;
        console::remark("warning", file.warnings());
        console::remark("note", file.notes());
        Ok(file)
    }

    /// The name of the file without its folder and extension, for titles.
    pub(crate) fn name(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = (text.split_once('=')).ok_or("write it as NAME=VALUE, such as end=2.5")?;
    Ok((name.trim().into(), value.trim().into()))
}
