"""What the calling thread does while native work goes on."""

import sys
import threading
import time
from concurrent.futures import CancelledError
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Self

QUIET_SECONDS = 1.5
REDRAW_SECONDS = 0.2
# A longer line would wrap on a narrow terminal, and could not be redrawn.
WIDTH = 72


@dataclass(frozen=True)
class Supervisor:
    """How a sweep confines the work on its points."""

    threads: int
    stop: threading.Event = field(default_factory=threading.Event)


SUPERVISOR: ContextVar[Supervisor | None] = ContextVar("supervisor", default=None)


class Watch:
    """One line on standard error, which appears if the work takes long and is erased after it.

    With `progress=None`, it is shown only to a terminal or a notebook.
    """

    def __init__(self, title: str = "working", progress: bool | None = None) -> None:
        self._title, self._progress = title, progress
        self._supervisor = SUPERVISOR.get()
        self._start = time.monotonic()
        self._due = QUIET_SECONDS
        self._length = 0
        # Zero is one for each core.
        self.threads = self._supervisor.threads if self._supervisor else 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._length:
            self._draw("")
            print(end="\r", file=sys.stderr, flush=True)

    def tick(self, fraction: float | None, part: str) -> None:
        """Called some twenty times a second. An exception here ends the work."""
        if self._supervisor and self._supervisor.stop.is_set():
            raise CancelledError
        seconds = time.monotonic() - self._start
        if seconds < self._due or not self._is_shown():
            return
        self._due = seconds + REDRAW_SECONDS
        facts = [f"{seconds:.0f} s", part]
        if fraction:
            facts[0] = f"{fraction:.0%}, about {seconds * (1 - fraction) / fraction:.0f} s left"
        self._draw(f"{self._title}: {', '.join(filter(None, facts))}")

    def _is_shown(self) -> bool:
        if sys.stderr is None or self._supervisor:
            return False
        if self._progress is None:
            return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
        return self._progress

    def _draw(self, line: str) -> None:
        # The names of schemes come from users' files.
        line = "".join(c if c.isprintable() else "?" for c in line[:WIDTH])
        print(end="\r" + line.ljust(self._length), file=sys.stderr, flush=True)
        self._length = len(line)


def unseen() -> Watch:
    """A watch for work that is too brief to show."""
    return Watch(progress=False)
