//! Work on other threads, while the calling thread waits without the GIL.
//!
//! Only the calling thread ever enters Python. It runs signal handlers, shows progress, and calls the
//! user's functions for the work, so that their exceptions leave it as they would any Python call.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::errors;
use crate::pool::Pool;

const TICK: Duration = Duration::from_millis(50);

type Errand = Box<dyn FnOnce(&Bound<'_, PyAny>) -> PyResult<()> + Send>;

enum Message {
    /// Something to do with the lent function of this number.
    Call(usize, Errand),
    Done,
}

/// The calling thread's side. When it is dropped, the work stops at its next report or call.
pub(crate) struct Job<'py> {
    /// A `Watch` of `_progress.py`.
    watch: Bound<'py, PyAny>,
    functions: Vec<Bound<'py, PyAny>>,
    messages: Receiver<Message>,
    caller: Arc<Caller>,
}

/// The work's side.
pub(crate) struct Caller {
    messages: Sender<Message>,
    has_left: AtomicBool,
    progress: Mutex<Progress>,
}

#[derive(Clone, Default)]
struct Progress {
    fraction: Option<f64>,
    part: String,
}

/// A Python function, as the work holds it.
pub(crate) struct Function {
    number: usize,
    caller: Arc<Caller>,
}

impl<'py> Job<'py> {
    pub(crate) fn new(watch: Bound<'py, PyAny>) -> Self {
        let (sender, messages) = mpsc::channel();
        Self {
            watch,
            functions: Vec::new(),
            messages,
            caller: Arc::new(Caller {
                messages: sender,
                has_left: AtomicBool::new(false),
                progress: Mutex::default(),
            }),
        }
    }

    pub(crate) fn lend(&mut self, function: Bound<'py, PyAny>) -> Function {
        self.functions.push(function);
        Function {
            number: self.functions.len() - 1,
            caller: self.caller.clone(),
        }
    }

    /// Waits for `work`. Any exception on this thread ends the wait at once.
    pub(crate) fn run<R: Send + 'static>(
        mut self,
        work: impl FnOnce(&Caller) -> PyResult<R> + Send + 'static,
    ) -> PyResult<R> {
        let py = self.watch.py();
        let pool = Pool::take(py, self.watch.getattr("threads")?.extract()?)?;
        let ((sender, outcome), caller) = (mpsc::channel(), self.caller.clone());
        pool.spawn(move || {
            // Nobody listens to a job that was given up.
            let _ = sender.send(panic::catch_unwind(AssertUnwindSafe(|| work(&caller))));
            let _ = caller.messages.send(Message::Done);
        });
        self.serve()?;
        pool.give_back(py);
        (outcome.recv().map_err(errors::failed)?).unwrap_or_else(|cause| Err(bug(&*cause)))
    }

    fn serve(&mut self) -> PyResult<()> {
        let (py, mut ticked) = (self.watch.py(), Instant::now());
        loop {
            let messages = &mut self.messages;
            match py.detach(move || messages.recv_timeout(TICK)) {
                Ok(Message::Done) => return Ok(()),
                Ok(Message::Call(number, errand)) => errand(&self.functions[number])?,
                Err(_) => {}
            }
            if ticked.elapsed() >= TICK {
                py.check_signals()?;
                let Progress { fraction, part } = self.caller.progress().clone();
                self.watch.call_method1("tick", (fraction, part))?;
                ticked = Instant::now();
            }
        }
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        self.caller.has_left.store(true, Ordering::Relaxed);
    }
}

impl Caller {
    /// Says how far the work has come, and asks whether the caller still waits for it.
    pub(crate) fn goes_on(&self, fraction: Option<f64>, part: &str) -> bool {
        let mut progress = self.progress();
        progress.fraction = fraction;
        part.clone_into(&mut progress.part);
        !self.has_left.load(Ordering::Relaxed)
    }

    /// As [`goes_on`](Self::goes_on), but it does not return if the caller has left.
    pub(crate) fn report(&self, fraction: Option<f64>, part: &str) {
        if !self.goes_on(fraction, part) {
            give_up();
        }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Function {
    /// Has the calling thread `use_it`. It does not return if that raises, or the caller has left.
    pub(crate) fn call<R: Send + 'static>(
        &self,
        use_it: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<R> + Send + 'static,
    ) -> R {
        let (sender, answer) = mpsc::channel();
        let errand: Errand = Box::new(move |function| {
            use_it(function).map(|value| sender.send(value).unwrap_or_default())
        });
        // An errand that is never run is dropped, and its sender with it.
        drop(
            self.caller
                .messages
                .send(Message::Call(self.number, errand)),
        );
        answer.recv().unwrap_or_else(|_| give_up())
    }
}

/// Unwinds to the start of the job. Unlike a panic, it prints nothing.
fn give_up() -> ! {
    panic::resume_unwind(Box::new(()))
}

fn bug(cause: &(dyn Any + Send)) -> PyErr {
    let text = cause.downcast_ref::<String>().map(String::as_str);
    let text = text.or(cause.downcast_ref::<&str>().copied());
    errors::failed(format_args!(
        "this is a bug in zassenhaus: {}",
        text.unwrap_or("the work stopped")
    ))
}
