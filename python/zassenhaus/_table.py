"""Tabulated functions."""

from contextvars import ContextVar
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._alignment import labelled
from ._arguments import Real, real_array
from ._errors import InputError

# While a formula is checked, a table is NaN past its ends, as befits an unused branch.
IS_LENIENT = ContextVar("is_lenient", default=False)


class Table:
    """A real function of one argument, given by its rows, such as a pulse or a potential curve.

    `times` must strictly rise or fall. `interpolation` is a not-a-knot spline, straight lines, or
    each value held up to the next larger time. Past either end, a table is an error or zero.

    >>> ramp = Table([0, 2], [0, 1], interpolation="linear", outside="zero")
    >>> ramp([0.5, 3]).tolist()
    [0.25, 0.0]
    """

    def __init__(
        self,
        times: ArrayLike,
        values: ArrayLike,
        interpolation: Literal["cubic", "linear", "constant"] = "cubic",
        outside: Literal["error", "zero"] = "error",
    ) -> None:
        found = labelled(values, "values")
        times, values = real_array(times, "times"), real_array(values, "values")
        if times.ndim != 1 or values.shape != times.shape:
            raise InputError(
                "a table needs one value for each of a list of times, but the times have shape "
                f"{times.shape} and the values {values.shape}"
            )
        if found:
            values = values[found.order(0, times, "`times`")]
        self._native = _native.Table(times, values, interpolation, outside)
        times.flags.writeable = values.flags.writeable = False
        self._arguments = (times, values, interpolation, outside)

    @property
    def times(self) -> Real:
        """The argument of each row."""
        return self._arguments[0]

    @property
    def values(self) -> Real:
        """The value of each row."""
        return self._arguments[1]

    def __call__(self, at: ArrayLike) -> Real:
        """The interpolated values. A traced function may call it on `x` or `t` too."""
        if (traced := getattr(at, "read_table", None)) is not None:
            return traced(self)  # type: ignore[no-any-return]
        places = real_array(at, "at")
        is_refused = np.zeros(places.shape, bool)
        if IS_LENIENT.get() and self._arguments[3] == "error":
            is_refused = ~((self.times.min() <= places) & (places <= self.times.max()))
        values = self._native.at(np.where(is_refused, self.times[0], places).ravel())
        return np.where(is_refused, np.nan, values.reshape(places.shape))[()]

    def __repr__(self) -> str:
        times, _, interpolation, _ = self._arguments
        return f"<Table of {len(times)} rows from {times[0]:g} to {times[-1]:g}, {interpolation}>"

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        return type(self), self._arguments

    def _replace(self, **changes: object) -> Self:
        names = ("times", "values", "interpolation", "outside")
        if unknown := changes.keys() - set(names):
            raise InputError(f"`{unknown.pop()}` is an option of files, and this table is read")
        arguments: dict[str, Any] = dict(zip(names, self._arguments, strict=True)) | changes
        return type(self)(**arguments)
