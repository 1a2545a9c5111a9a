"""The lowest eigenstates of a problem."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _labelled, _native, _plots, _preparation, _values
from ._alignment import AXES
from ._arguments import Complex, Real
from ._problem import Problem, issue, remarks, require_problem
from ._progress import Watch

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Eigenstates:
    """Energies and states.

    Attributes:
        energies: Rising.
        states: One for each energy, of norm 1. Its last lobe is real and positive.
        axes: The points of each axis, by its name.
        residuals: ‖Hu − Eu‖, which bounds the error of each energy on this grid.
        confined_by_box: Whether the grid's range, rather than the potential, sets each energy.
        warnings: Reasons to doubt the result.
        notes: Lesser remarks.
        errors: About the error that the grid leaves in each energy. None if it was not measured, as
            in a pickle from an earlier version.
    """

    energies: Real
    states: Complex = field(repr=False)
    axes: dict[str, Real] = field(repr=False)
    residuals: Real = field(repr=False)
    confined_by_box: NDArray[np.bool_] = field(repr=False)
    warnings: list[str]
    notes: list[str]
    errors: Real | None = None

    def to_xarray(self) -> "xarray.Dataset":
        """The arrays with their coordinates. The states are counted by `n`.

        They are complex, so save it with `to_netcdf(path, engine="netcdf4", auto_complex=True)`.
        """
        dimensions = ("n", *_labelled.dimensions(self.states.ndim - 1, self.axes))
        variables: _labelled.Variables = [("states", dimensions, self.states)]
        for name in ("energies", "errors", "residuals", "confined_by_box"):
            if (values := getattr(self, name)) is not None:
                variables.append((name, ("n",), values))
        return _labelled.dataset(variables, self.axes | {"n": np.arange(len(self.energies))}, {})

    def plot(self) -> "Figure":
        """Draw the density of each of the first twelve states, in a new Matplotlib figure."""
        return _plots.eigenstates(self.axes, self.energies, self.states)


def eigenstates(problem: Problem, count: int, *, progress: bool | None = None) -> Eigenstates:
    """The lowest `count` eigenstates at the problem's start, without its absorber.

    >>> well = Problem("x^2/2", grid={"x": (-10, 10, 128)}, mass=1)
    >>> eigenstates(well, 3).energies.round(10).tolist()
    [0.5, 1.5, 2.5]
    """
    require_problem(problem)
    count = _arguments.count(count, "count")
    # Neither the state, the record nor any later time matters, so no function is sampled for them.
    values = _values.without(problem._values, "initial", "observables")
    values = _values.changed(values, ("time", "end"), None)
    with Watch("finding eigenstates", progress) as watch:
        result = _native.eigenstates(_values.lowered(values), count, watch)
    found = remarks(problem, result.pop("problem_warnings"), result["warnings"])
    issue(found)
    result["states"] = result["states"].reshape(-1, *result.pop("shape"))
    result["axes"] = dict(zip(AXES, result["axes"], strict=False))
    result["warnings"] = [text for _, text in found]
    notes = result.pop("problem_notes") + _preparation.notes(values)
    return Eigenstates(notes=notes, **result)
