"""One problem over a grid of parameters."""

import itertools
import queue
import warnings
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _preparation, _values, _workers
from ._arguments import Source, count, refuse_units
from ._errors import AccuracyWarning, InputError, Warning, optional
from ._problem import Problem, issue, remarks, require_problem
from ._progress import Watch
from ._scheme import Scheme
from ._solve import Method, Solution, run
from ._store import Outcome, Store
from ._workers import Client, Future, Point, Pool

if TYPE_CHECKING:
    import xarray

Index: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Sweep:
    """The results of a sweep. An index has one number for each parameter.

    Attributes:
        parameters: The values of each parameter.
        results: An array of objects: each point's solution or measure, or None if it failed.
        failures: The exception of each point that failed, by its index.
        warnings: The warnings of each point that has any, by its index.
    """

    parameters: dict[str, list[Any]]
    results: NDArray[np.object_] = field(repr=False)
    failures: dict[Index, Exception]
    warnings: dict[Index, list[str]]

    def to_array(self, pick: Callable[[Any], ArrayLike] = np.asarray) -> NDArray[Any]:
        """The results, or what `pick` takes from each, as numbers. A failed point is NaN."""
        indices = [index for index in np.ndindex(self.results.shape) if index not in self.failures]
        values = {index: np.asarray(pick(self.results[index])) for index in indices}
        shapes = {value.shape for value in values.values()} or {()}
        if len(shapes) > 1 or any(value.dtype.kind not in "biufc" for value in values.values()):
            raise InputError(
                "the results are not numbers of one shape; give a function that picks some"
            )
        dtype = np.result_type(float, *{value.dtype for value in values.values()})
        array = np.full(self.results.shape + shapes.pop(), np.nan, dtype)
        for index, value in values.items():
            array[index] = value
        return array

    def to_xarray(self, pick: Callable[[Any], ArrayLike] = np.asarray) -> "xarray.DataArray":
        """As `to_array`, with the parameters as coordinates where they are numbers or texts."""
        array = self.to_array(pick)
        inner = [f"dim_{n}" for n in range(array.ndim - self.results.ndim)]
        labels = {name: v for name, v in self.parameters.items() if all(map(np.isscalar, v))}
        module = optional("xarray", "xarray")
        result: xarray.DataArray = module.DataArray(array, labels, [*self.parameters, *inner])
        return result


def sweep(
    problem: Problem,
    parameters: Mapping[str, Iterable[Any]],
    measure: Callable[[Solution], object] | None = None,
    *,
    tolerance: float | None = None,
    scheme: Scheme | Source | None = None,
    steps: int | None = None,
    client: Client | None = None,
    workers: int | None = None,
    store: Source | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Solve a problem at every combination of some parameters.

    A point that fails is reported by a warning and in `Sweep.failures`, and the rest are kept.

    Args:
        problem: What the points have in common.
        parameters: The values for each of some names that `Problem.replace` takes.
        measure: What to keep of each solution, in place of all of it. It runs on the worker.
        tolerance, scheme, steps, progress: As for `solve`.
        client: A Dask client or an executor, to run the points on in place of local threads.
        workers: The number of local threads. The default is one for each core.
        store: A folder that gets each point as it ends. The same call then resumes, and solves only
            what is missing. It holds pickles, so use only one that you trust.

    >>> well = Problem(
    ...     "x^2/2", initial="exp(-(x - a)^2/2)", constants={"a": 0},
    ...     grid={"x": (-10, 10, 128)}, end="pi", mass=1,
    ... )
    >>> swing = sweep(well, {"a": [1, 2]}, lambda solution: solution.observables["position"][-1])
    >>> swing.to_array().round(6).tolist()
    [-1.0, -2.0]
    """
    require_problem(problem)
    if workers is not None and (client is not None or count(workers, "workers") == 0):
        raise InputError("`workers` must be at least 1, and goes only without a `client`")
    if not (measure is None or callable(measure)):
        raise TypeError("`measure` must be a function of a solution")
    method, axes = Method.of(scheme, steps, tolerance), _axes(problem, parameters)
    shape = tuple(map(len, axes.values()))
    combinations = (dict(zip(axes, v, strict=True)) for v in itertools.product(*axes.values()))
    points = dict(zip(np.ndindex(shape), combinations, strict=True))
    keys = {name: [k for k, _ in problem._assignments(name, v[0])] for name, v in axes.items()}
    if (tolerance, steps) != (None, None) and [("time", "tolerance")] in keys.values():
        given = "tolerance" if steps is None else "steps"
        raise InputError(f"the tolerance is swept, and `{given}` would override it; leave that out")
    folder = None
    if store is not None:
        values = _values.stored(problem._tree)
        swept = {"problem": values, "scheme, steps or tolerance": method, "measure": measure}
        folder = Store(store, swept)

    result = Sweep(axes, np.full(shape, None), {}, {})
    names = _resume(result, folder, problem, points) if folder else {}
    missing = {index: points[index] for index in (names if folder else points)}
    common = remarks(
        problem, _unread(problem, keys, points) + (folder.doubts() if folder else []), []
    )
    issue(common)
    task = partial(_solve_point, problem, method, measure, [text for _, text in common])
    opening = (
        _workers.on_threads(task, workers, len(missing))
        if client is None
        else _workers.on_client(task, client)
    )
    with opening as pool, closing(_as_finished(pool, missing, progress)) as finished:
        for index, future in finished:
            try:
                outcome = future.result()
            except Exception as error:
                result.failures[index] = error
                continue
            _enter(result, index, outcome)
            if folder:
                folder.save(names[index], outcome)
    _report(result, points)
    return result


def _axes(problem: Problem, parameters: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    if not isinstance(parameters, Mapping):
        raise TypeError("`parameters` must be a dictionary of names, each with its values")
    axes = {}
    for name, values in parameters.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise TypeError(f"`{name}` needs a list of values")
        axes[name] = list(values)
        refuse_units([values, axes[name]], name)
        if not axes[name]:
            raise InputError(f"`{name}` has no values")
        # A misspelt name would fail every point.
        problem._assignments(name, axes[name][0])
    if not axes:
        raise InputError("a sweep needs at least one parameter")
    return axes


def _unread(
    problem: Problem, keys: Mapping[str, list[tuple[str, ...]]], points: Mapping[Index, Point]
) -> list[str]:
    """A warning for each swept constant, table or array that the problem reads at no point."""
    unread = {k[1] for each in keys.values() for k in each if len(k) > 1 and k[0] in _values.NAMES}
    unread -= _values.names_read(problem._tree)
    for point in points.values():
        if not unread:
            break
        # A point that cannot be made is reported when it is solved.
        with suppress(Exception):
            unread -= _values.names_read(problem.replace(**point)._values)
    return [
        f"`{name}` is swept, but nothing in the problem reads it; a function must take it as an "
        "argument of that name"
        for name in sorted(unread)
    ]


def _resume(
    result: Sweep, folder: Store, problem: Problem, points: Mapping[Index, Point]
) -> dict[Index, str]:
    """Enter the stored points, and give the names under which to store the rest."""
    names: dict[Index, str] = {}
    for index, point in points.items():
        try:
            name = folder.name(_meaning(problem, point))
        except Exception as error:
            result.failures[index] = error
            continue
        if outcome := folder.load(name):
            _enter(result, index, outcome)
        else:
            names[index] = name
    return names


def _meaning(problem: Problem, point: Point) -> Point:
    """What a point is stored under: a file counts by its content, and a function by its formula."""
    changed = problem.replace(**point)
    keys = sorted(key for name, v in point.items() for key, _ in problem._assignments(name, v))
    tree = _values.stored(changed._values)
    meaning = {".".join(key): _values.at(tree, key) for key in keys}
    # Where the formula that was traced does not hold, the function itself decides the result.
    given = dict(_preparation.functions(changed._tree))
    for key, leaf in _preparation.functions(changed._values):
        if leaf.form is not given[key].form:
            meaning[key] = leaf.stored()
    return meaning


def _solve_point(
    problem: Problem,
    method: Method,
    measure: Callable[[Solution], object] | None,
    common: list[str],
    point: Point,
) -> Outcome:
    """The `common` warnings hold for every point, and are given once by the sweep."""
    solution, _ = run(problem.replace(**point), method, progress=False)
    own = [text for text in solution.warnings if text not in common]
    return solution if measure is None else measure(solution), own


def _as_finished(
    pool: Pool, points: Mapping[Index, Point], progress: bool | None
) -> Generator[tuple[Index, Future], None, None]:
    """Each point's future, once it is done. Closing this cancels the rest."""
    done: queue.SimpleQueue[Index] = queue.SimpleQueue()
    pending: dict[Index, Future] = {}
    try:
        with Watch("sweeping", progress) as watch:
            for index, point in points.items():
                pending[index] = pool.submit(point)
                pending[index].add_done_callback(partial(lambda i, _: done.put(i), index))
            while pending:
                solved = len(points) - len(pending)
                watch.tick(solved / len(points), f"{solved} of {len(points)} points")
                with suppress(queue.Empty):
                    index = done.get(timeout=0.1)
                    yield index, pending.pop(index)
    finally:
        if pending:
            pool.cancel(list(pending.values()))


def _enter(result: Sweep, index: Index, outcome: Outcome) -> None:
    result.results[index] = outcome[0]
    if outcome[1]:
        result.warnings[index] = outcome[1]


def _report(result: Sweep, points: Mapping[Index, Point]) -> None:
    def warn(found: Mapping[Index, str], verb: str, category: type[Warning]) -> None:
        if found:
            first = min(found)
            place = ", ".join(f"{name} = {value}" for name, value in points[first].items())
            text = f"{len(found)} of {len(points)} points {verb}; the first, at {place}: {found[first]}"
            warnings.warn(text, category, stacklevel=4)

    warn({i: f"{type(e).__name__}: {e}" for i, e in result.failures.items()}, "failed", Warning)
    warn({i: texts[0] for i, texts in result.warnings.items()}, "have warnings", AccuracyWarning)
