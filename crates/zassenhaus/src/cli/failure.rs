//! How a command ends badly, and the exit status that says so.

use std::fmt::Display;

use zassenhaus_files::atomic::WriteError;

use crate::ProblemError;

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

    pub(crate) fn status(&self) -> u8 {
        match self {
            Self::BadInput(_) => 2,
            Self::Work(_) => 1,
        }
    }

    pub(crate) fn message(&self) -> &str {
        let (Self::BadInput(message) | Self::Work(message)) = self;
        message.trim_end()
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

impl From<ProblemError> for Failure {
    fn from(error: ProblemError) -> Self {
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
