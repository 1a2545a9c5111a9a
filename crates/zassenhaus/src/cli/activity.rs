//! Shows that long work goes on: a spinner on a terminal, and plain lines elsewhere.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::console;

/// Work that ends sooner shows nothing, and plain lines come no closer together.
const QUIET_TIME: Duration = Duration::from_millis(1500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

/// A longer spinner would wrap on a narrow terminal, and could not be redrawn.
const WIDTH: usize = 72;
const ERASE_LINE: &str = "\r\x1b[K";

/// The worker's end of the display.
pub(crate) struct Activity(Sender<String>);

impl Activity {
    /// Names the part of the work that begins now.
    pub(crate) fn report(&self, part: impl Into<String>) {
        // Progress is not worth failing for.
        let _ = self.0.send(part.into());
    }
}

/// Does `work`, and shows `title` on standard error if that takes long. The work must not print.
pub(crate) fn during<R>(title: impl AsRef<str>, work: impl FnOnce(&Activity) -> R) -> R {
    let (sender, parts) = mpsc::channel();
    let display = Display::new(title.as_ref(), io::stderr().is_terminal());
    thread::scope(|scope| {
        scope.spawn(move || display.follow(&parts));
        work(&Activity(sender))
    })
}

struct Display {
    title: String,
    is_terminal: bool,
    /// When something was last shown, and the line that it was.
    shown: Option<(Duration, String)>,
}

impl Display {
    fn new(title: &str, is_terminal: bool) -> Self {
        Self {
            title: title.into(),
            is_terminal,
            shown: None,
        }
    }

    /// Draws until the work ends and drops its sender.
    fn follow(mut self, parts: &Receiver<String>) {
        let write = |text: &str| drop(io::stderr().write_all(text.as_bytes()));
        let (start, mut part) = (Instant::now(), String::new());
        loop {
            match parts.recv_timeout(REDRAW_INTERVAL) {
                Ok(next) => part = next,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return write(self.closing()),
            }
            write(&self.update(start.elapsed(), &part));
        }
    }

    /// What to write when `part` is under way after this long.
    fn update(&mut self, elapsed: Duration, part: &str) -> String {
        let separator = if part.is_empty() { "" } else { ": " };
        let line = console::visible(&format!("{}{separator}{part}", self.title));
        let is_due = match &self.shown {
            None => elapsed >= QUIET_TIME,
            Some((then, _)) if self.is_terminal => elapsed >= *then + REDRAW_INTERVAL,
            Some((then, last)) => elapsed >= *then + QUIET_TIME && *last != line,
        };
        if !is_due {
            return String::new();
        }
        let text = if self.is_terminal {
            let turn = elapsed.as_millis() / REDRAW_INTERVAL.as_millis();
            let spinner = ['|', '/', '-', '\\'][(turn % 4) as usize];
            format!(
                "{ERASE_LINE}{spinner} {} s {line:.WIDTH$}",
                elapsed.as_secs()
            )
        } else {
            format!("{line}\n")
        };
        self.shown = Some((elapsed, line));
        text
    }

    fn closing(&self) -> &'static str {
        match self.shown {
            Some(_) if self.is_terminal => ERASE_LINE,
            _ => "",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// All that is written for these parts, each at its time in milliseconds.
    fn written(is_terminal: bool, parts: &[(u64, &str)]) -> String {
        let mut display = Display::new("deriving", is_terminal);
        let update = |&(time, part)| display.update(Duration::from_millis(time), part);
        parts.iter().map(update).collect::<String>() + display.closing()
    }

    #[test]
    fn quick_work_shows_nothing() {
        for is_terminal in [false, true] {
            assert_eq!(written(is_terminal, &[(0, "a"), (900, "b")]), "");
        }
    }

    #[test]
    fn a_log_gets_a_plain_line_for_each_part_that_lasts() {
        let parts = [(0, "a"), (2000, "b"), (2100, "c"), (4000, "d"), (9000, "d")];
        assert_eq!(written(false, &parts), "deriving: b\nderiving: d\n");
    }

    #[test]
    fn a_terminal_gets_one_line_that_turns_and_is_erased() {
        assert_eq!(
            written(true, &[(2000, ""), (2100, "a\nb")]),
            "\r\x1b[K| 2 s deriving\r\x1b[K/ 2 s deriving: a\\nb\r\x1b[K"
        );
    }
}
