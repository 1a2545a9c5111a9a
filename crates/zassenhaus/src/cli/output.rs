//! Where results go: standard output, a file that is replaced whole, or a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::{Args, ValueHint};
use zassenhaus_files::atomic::{self, WriteError};

use super::{Failure, console};

#[derive(Args)]
pub(crate) struct Output {
    /// Write to this file, rather than to standard output
    #[arg(short = 'o', long = "output", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) file: Option<PathBuf>,
}

impl Output {
    /// Refuses, before any long work, a file that has no directory or that is the `input`.
    pub(crate) fn check(&self, input: &str) -> Result<(), Failure> {
        let Some(file) = &self.file else {
            return Ok(());
        };
        let mut directories = file.parent().into_iter();
        if directories.any(|path| path != Path::new("") && !path.exists()) {
            return Err(WriteError::at(file)(io::ErrorKind::NotFound.into()).into());
        }
        match (file.canonicalize(), Path::new(input).canonicalize()) {
            (Ok(output), Ok(source)) if output == source && output.is_file() => Err(
                Failure::bad_input(format_args!("the output would replace the input, {input}")),
            ),
            _ => Ok(()),
        }
    }

    pub(crate) fn write(&self, text: &str) -> Result<(), Failure> {
        match &self.file {
            Some(file) => Ok(atomic::write(file, text)?),
            None => console::print(text),
        }
    }
}

pub(crate) fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|cause| {
        Failure::work(format_args!(
            "cannot create the folder {}: {cause}",
            path.display()
        ))
    })
}
