//! How a command ends badly, and the exit status that says so.

use std::fmt::Display;
use std::process::ExitCode;

use super::console;
use crate::files::atomic::WriteError;

#[derive(Debug)]
pub(crate) enum Failure {
    /// The request was refused as it stood: status 2.
    BadInput(String),
    /// The work itself failed: status 1.
    Work(String),
}

impl Failure {
    pub(crate) fn bad_input(cause: impl Display) -> Self {
        Self::BadInput(cause.to_string())
    }

    pub(crate) fn work(cause: impl Display) -> Self {
        Self::Work(cause.to_string())
    }

    pub(crate) fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::BadInput(message) => (2, message),
            Self::Work(message) => (1, message),
        };
        console::note(format_args!("error: {}", message.trim_end()));
        ExitCode::from(status)
    }
}

impl From<zassenhaus_algebra::Error> for Failure {
    fn from(error: zassenhaus_algebra::Error) -> Self {
        Self::bad_input(error)
    }
}

impl From<zassenhaus_runtime::Error> for Failure {
    fn from(error: zassenhaus_runtime::Error) -> Self {
        if error.is_bad_input() {
            Self::bad_input(error)
        } else {
            Self::work(error)
        }
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::work(error)
    }
}
