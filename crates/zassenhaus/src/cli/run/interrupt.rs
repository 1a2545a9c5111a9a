//! Turns Ctrl-C and SIGTERM into a request to stop after the present step.

use std::ffi::c_int;
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{SigId, flag, low_level};

use crate::cli::{Failure, console};

/// `timeout` and batch systems signal both a process and its group. A second signal within this
/// time is such a duplicate, and not a user who insists.
const DUPLICATE_WITHIN: Duration = Duration::from_millis(100);

/// While this lives, a first signal is only noted, and a second ends the program at once.
pub(super) struct Interrupt {
    /// The signal that came, or zero.
    signal: Arc<AtomicUsize>,
    handlers: Vec<SigId>,
}

impl Interrupt {
    pub(super) fn watch() -> Result<Self, Failure> {
        Self::install()
            .map_err(|error| Failure::work(format_args!("cannot watch for Ctrl-C: {error}")))
    }

    pub(super) fn is_requested(&self) -> bool {
        self.signal.load(Ordering::Relaxed) != 0
    }

    /// After Ctrl-C at a terminal, ends the program by that signal. A shell leaves a loop only then.
    pub(super) fn pass_on(&self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        let has_terminal =
            io::stdin().is_terminal() || io::stdout().is_terminal() || io::stderr().is_terminal();
        if self.signal.load(Ordering::Relaxed) as c_int == SIGINT && has_terminal {
            if let Err(failure) = &outcome {
                console::error(failure);
            }
            // If this fails, the exit status still tells of the interruption.
            let _ = low_level::emulate_default_handler(SIGINT);
        }
        outcome
    }

    fn install() -> io::Result<Self> {
        let (signal, is_fatal) = (Arc::<AtomicUsize>::default(), Arc::<AtomicBool>::default());
        let mut handlers = Vec::new();
        for kind in [SIGINT, SIGTERM] {
            handlers.push(flag::register_conditional_default(
                kind,
                Arc::clone(&is_fatal),
            )?);
            handlers.push(flag::register_usize(
                kind,
                Arc::clone(&signal),
                kind as usize,
            )?);
        }
        // With a handler, a write past `ulimit -f` is an error to report rather than sudden death.
        #[cfg(unix)]
        handlers.push(flag::register(
            signal_hook::consts::SIGXFSZ,
            Arc::default(),
        )?);

        let watched = Arc::downgrade(&signal);
        thread::Builder::new().spawn(move || {
            while (watched.upgrade()).is_some_and(|signal| signal.load(Ordering::Relaxed) == 0) {
                thread::sleep(DUPLICATE_WITHIN);
            }
            thread::sleep(DUPLICATE_WITHIN);
            is_fatal.store(true, Ordering::Relaxed);
        })?;
        Ok(Self { signal, handlers })
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        for handler in self.handlers.drain(..) {
            low_level::unregister(handler);
        }
    }
}
