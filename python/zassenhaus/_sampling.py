"""What the solver gets in place of a function that has no formula."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from . import _native, _survey
from ._arguments import Complex, Real
from ._errors import InputError
from ._function import Function, Nested, OnGrid
from ._table import Table

# The scan for jumps and pulses takes as many times as give about this many values.
SCANNED_VALUES = 1 << 24
FEWEST_INTERVALS, MOST_INTERVALS = 64, 1024


class Snapshots(NamedTuple):
    """An expression that the native module evaluates by calling back, for a time."""

    axes: list[tuple[float, float, int]]
    breaks: list[float]
    real: Callable[[float], Real]
    imaginary: Callable[[float], Real] | None


@dataclass(frozen=True)
class Sampled:
    """A function that could not be traced, and why."""

    function: Function
    reason: str

    def lowered(
        self, setting: _native.Setting, tables: Mapping[str, Table], is_coupling: bool
    ) -> Nested[Complex] | Nested[Snapshots]:
        """Its values if it takes no time. Only a coupling of two levels may be complex."""
        on_grid = OnGrid(self.function, setting, tables)
        start = setting.span[0]
        if "t" not in self.function.names:
            return on_grid(start)
        # The entries of a matrix, and their two parts, ask for the same times.
        at = lru_cache(maxsize=1)(on_grid)
        points = math.prod(on_grid.shape)
        intervals = min(max(SCANNED_VALUES // points, FEWEST_INTERVALS), MOST_INTERVALS)
        # Whatever happens to the function anywhere shows in a sum with such weights.
        weights = np.random.default_rng(0).standard_normal((points, 2)).astype(complex)

        def signal(t: float) -> Real:
            values = np.reshape(np.asarray(at(t)), (-1, points))
            return np.ravel(values @ weights).view(np.float64)

        with np.errstate(invalid="ignore"):
            breaks = _survey.breaks(signal, setting.span, intervals)

        def part(index: tuple[int, ...], which: str, t: float) -> Real:
            values = at(t)
            for level in index:
                values = values[level]
            entry = np.ravel(np.asarray(values))
            is_complex = which == "whole" and entry.imag.any()
            if is_complex and np.abs(entry.imag).max() > 1e-12 * np.abs(entry.real).max():
                raise InputError(
                    f"in `{self.function.key}`: the function is complex at t = {t:g}, but must be real"
                )
            return entry.imag if which == "imaginary" else entry.real

        def snapshots(values: Nested[Complex], index: tuple[int, ...]) -> Nested[Snapshots]:
            if isinstance(values, list):
                return [snapshots(level, (*index, n)) for n, level in enumerate(values)]
            if is_coupling or len(set(index)) > 1:
                parts = partial(part, index, "real"), partial(part, index, "imaginary")
                return Snapshots(setting.axes, breaks, *parts)
            return Snapshots(setting.axes, breaks, partial(part, index, "whole"), None)

        return snapshots(at(start), ())
