"""Solving a problem."""

import numbers
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _labelled, _native, _plots, _preparation, _values
from ._alignment import AXES
from ._arguments import Complex, Real, Source, count, refuse_units
from ._errors import InputError, Warning
from ._problem import Problem, issue, remarks, require_problem
from ._progress import Watch
from ._scheme import Scheme

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

COMPILED = frozenset(_native.compiled_schemes())


@dataclass(frozen=True, eq=False)
class Solution:
    """The end of a run, and what it recorded on the way.

    Attributes:
        state: The final state. Its shape is (x, y, z), with the level first if there are levels.
        axes: The points of each axis, by its name.
        observables: The columns of `observables.csv` by name, from `"time"` on.
        snapshots: A state for each of those times, if the problem asks for snapshots.
        frequencies: The scales of the spectra: `"frequency"`, and perhaps `"eV"` and `"harmonic"`.
        spectra: Each spectrum that the problem asks for, by name.
        scheme: The name of the scheme. If the solver changed it on the way, the last one.
        steps: The steps that led to the final state.
        rejected_steps: How often a step was too large, and was tried again.
        ffts: The forward and inverse transforms spent on propagation.
        tolerance: The tolerance as it was in the end. None with fixed steps.
        error_estimate: The estimated error from time stepping, relative to the norm. Likewise.
        warnings: Reasons to doubt the result or its speed. A clean run has none.
        notes: Limits of the result that are too slight for a warning.
        grid_error: After a check, the L² distance from the run on a better grid, over the initial
            norm.
        grid_changes: After a check, how far that grid moved the final value of each observable.
        flux: The columns of `flux.csv` by name, from `"energy"` on, if the problem asks for them.
    """

    state: Complex = field(repr=False)
    axes: dict[str, Real] = field(repr=False)
    observables: dict[str, Real] = field(repr=False)
    snapshots: Complex | None = field(repr=False)
    frequencies: dict[str, Real] = field(repr=False)
    spectra: dict[str, Real] = field(repr=False)
    scheme: str
    steps: int
    rejected_steps: int
    ffts: int
    tolerance: float | None
    error_estimate: float | None
    warnings: list[str]
    notes: list[str]
    grid_error: float | None = None
    grid_changes: dict[str, float] | None = field(default=None, repr=False)
    flux: dict[str, Real] | None = field(default=None, repr=False)

    def to_xarray(self) -> "xarray.Dataset":
        """The arrays with their coordinates. A spectrum of `f` is named `spectrum_of_f`, and a
        column `c` of the flux `flux_c`.

        States are complex, so save it with `to_netcdf(path, engine="netcdf4", auto_complex=True)`.
        """
        coordinates = self.axes | {"time": self.observables["time"]}
        dimensions = _labelled.dimensions(self.state.ndim, self.axes)
        variables: _labelled.Variables = [("state", dimensions, self.state)]
        if self.snapshots is not None:
            variables.append(("snapshots", ("time", *dimensions), self.snapshots))
        variables += [
            (name, ("time",), v) for name, v in self.observables.items() if name != "time"
        ]
        variables += [
            (f"spectrum_of_{name}", ("frequency",), v) for name, v in self.spectra.items()
        ]
        scales = {name: ("frequency", values) for name, values in self.frequencies.items()}
        if self.flux:
            scales["flux_energy"] = ("flux_energy", self.flux["energy"])
            others = (column for column in self.flux.items() if column[0] != "energy")
            variables += [(f"flux_{name}", ("flux_energy",), values) for name, values in others]
        facts = {"scheme": self.scheme, "steps": self.steps, "ffts": self.ffts}
        return _labelled.dataset(variables, {**coordinates, **scales}, facts)

    def plot(self) -> "Figure":
        """Draw the final density, and whatever was recorded, in a new Matplotlib figure."""
        record = _plots.Record(
            self.observables, self.snapshots, self.frequencies, self.spectra, self.flux
        )
        return _plots.solution(self.axes, self.state, record)


@dataclass(frozen=True)
class Method:
    """The choices of a run. A scheme that is compiled in is known by its name."""

    scheme: Scheme | str | None
    steps: int | None
    tolerance: float | None

    @classmethod
    def of(
        cls, scheme: Scheme | Source | None, steps: int | None, tolerance: float | None
    ) -> "Method":
        if steps is not None and tolerance is not None:
            raise InputError("give either `steps` or `tolerance`, and not both")
        refuse_units(tolerance, "tolerance")
        if not isinstance(tolerance, numbers.Real | None):
            raise TypeError(f"`tolerance` must be a number, but is {tolerance!r}")
        is_compiled = isinstance(scheme, str) and scheme in COMPILED
        return cls(
            scheme if is_compiled or isinstance(scheme, Scheme | None) else Scheme(scheme),  # type: ignore[arg-type]
            None if steps is None else count(steps, "steps"),
            None if tolerance is None else float(tolerance),
        )

    def prepared(self) -> tuple["_native._Method", list[str]]:
        """What the native module takes, and any warning about the scheme."""
        if isinstance(self.scheme, Scheme):
            return (self.scheme._native, self.steps, self.tolerance), self.scheme._prepare()
        return (self.scheme, self.steps, self.tolerance), []


def solve(
    problem: Problem,
    *,
    tolerance: float | None = None,
    scheme: Scheme | Source | None = None,
    steps: int | None = None,
    check: bool = False,
    progress: bool | None = None,
) -> Solution:
    """Propagate a problem's initial state to its end. Whatever is not given, the solver chooses.

    A problem with `output`, `observables` or `spectra` records as `zassenhaus run` does. Any other
    records only its start and its end. Each of the solution's warnings is also issued.

    Args:
        problem: What to solve.
        tolerance: The L² error that time stepping may leave, relative to the initial norm. The
            default is the problem's, or else 1e-8, loosened where round-off or the grid has lost
            those digits already.
        scheme: A `Scheme`, or what makes one, such as `"gauss8"`.
        steps: Take this many equal steps, in place of a tolerance.
        check: Repeat the run on a finer and wider grid, to measure the error of this one.
        progress: Whether long work shows a line. By default it does in a terminal or a notebook.
    """
    require_problem(problem)
    solution, found = run(problem, Method.of(scheme, steps, tolerance), progress, check)
    issue(found)
    return solution


def run(
    problem: Problem, method: Method, progress: bool | None, check: bool = False
) -> tuple[Solution, list[tuple[type[Warning], str]]]:
    """The solution and its warnings, which are not issued."""
    choices, of_scheme = method.prepared()
    resolves_motion = any(problem._values.get(key) for key in ("output", "observables", "spectra"))
    with Watch("solving", progress) as watch:
        values = _values.lowered(problem._values)
        result = _native.solve(values, choices, resolves_motion, check, watch)
    found = remarks(problem, result.pop("problem_warnings"), of_scheme + result["warnings"])
    shape = result.pop("shape")
    result["axes"] = dict(zip(AXES, result["axes"], strict=False))
    result["state"] = result["state"].reshape(shape)
    if result["snapshots"] is not None:
        result["snapshots"] = result["snapshots"].reshape(-1, *shape)
    result["flux"] = result["flux"] or None
    result["warnings"] = [text for _, text in found]
    result["notes"] = result.pop("problem_notes") + result["notes"]
    result["notes"] += _preparation.notes(problem._values)
    return Solution(**result), found
