//! Turns Ctrl-C and SIGTERM into a request to stop after the present step.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::cli::Failure;

/// `timeout` and batch systems signal both a process and its group. A second signal within this
/// time is such an echo, and not a user who insists.
const ECHO: Duration = Duration::from_millis(100);

pub(super) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on a first signal is only noted, and a second ends the program at once.
    pub(super) fn watch() -> Result<Self, Failure> {
        Self::install()
            .map_err(|error| Failure::work(format_args!("cannot watch for Ctrl-C: {error}")))
    }

    pub(super) fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    fn install() -> io::Result<Self> {
        let [requested, is_fatal] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, Arc::clone(&is_fatal))?;
            flag::register(signal, Arc::clone(&requested))?;
        }
        // With a handler, a write past `ulimit -f` is an error to report rather than sudden death.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;

        let watched = Self(Arc::clone(&requested));
        thread::Builder::new().spawn(move || {
            while !watched.is_requested() {
                thread::sleep(ECHO);
            }
            thread::sleep(ECHO);
            is_fatal.store(true, Ordering::Relaxed);
        })?;
        Ok(Self(requested))
    }
}
