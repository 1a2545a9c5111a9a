"""Where the points of a sweep run: on threads here, or on a client's workers."""

import os
import pickle
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeAlias

import cloudpickle

from ._progress import SUPERVISOR, Supervisor

Point: TypeAlias = Mapping[str, object]
Task: TypeAlias = Callable[[Point], object]


class Future(Protocol):
    """What the futures of Dask and of the standard library share."""

    def add_done_callback(self, fn: Callable[[Any], object], /) -> object: ...
    def cancel(self) -> object: ...
    def result(self) -> Any: ...  # noqa: ANN401


class Client(Protocol):
    """A Dask client, or a `concurrent.futures.Executor`."""

    @property
    def submit(self) -> Callable[..., Any]: ...


class Pool(NamedTuple):
    """How to start a point, and how to cancel those that have not ended."""

    submit: Callable[[Point], Future]
    cancel: Callable[[list[Future]], object]


def _cancel_each(futures: list[Future]) -> None:
    for future in futures:
        future.cancel()


@contextmanager
def on_threads(task: Task, workers: int | None, points: int) -> Iterator[Pool]:
    """The solver releases the GIL, so threads use every core, and nothing need pickle."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    at_once = max(min(workers or cores, points), 1)
    supervisor = Supervisor(threads=max((workers or cores) // at_once, 1))
    with ThreadPoolExecutor(at_once, "zassenhaus-sweep") as executor:
        try:
            yield Pool(lambda p: executor.submit(_supervised, supervisor, task, p), _cancel_each)
        finally:
            supervisor.stop.set()
            executor.shutdown(cancel_futures=True)


@contextmanager
def on_client(task: Task, client: Client) -> Iterator[Pool]:
    submit, shared = client.submit, cloudpickle.dumps(task)
    cancel = _cancel_each
    if hasattr(client, "scatter") and hasattr(client, "cancel"):
        # Each call waits for the scheduler, so all the futures go in one.
        cancel = client.cancel
        # The task travels once. Unlike scattered data, a result is made again if its worker dies.
        submit = partial(submit, pure=False)
        shared = submit(bytes, shared)
    yield Pool(lambda point: submit(_unpacked, shared, cloudpickle.dumps(point)), cancel)


def _unpacked(task: bytes, point: bytes) -> object:
    # The client decides how many points share a machine.
    return _supervised(Supervisor(threads=1), pickle.loads(task), pickle.loads(point))


def _supervised(supervisor: Supervisor, task: Task, point: Point) -> object:
    token = SUPERVISOR.set(supervisor)
    try:
        return task(point)
    finally:
        SUPERVISOR.reset(token)
