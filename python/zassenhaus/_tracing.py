"""From a function to a formula, which is trusted only if it gives the function's own values."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from . import _native
from ._arguments import Complex
from ._errors import InputError
from ._function import Function, Nested, OnGrid, split
from ._progress import unseen
from ._symbol import Symbol, Trace, Untraceable
from ._table import Table

# The check takes as many times as give about this many values, within these limits.
CHECKED_VALUES = 1 << 20
FEWEST_TIMES, MOST_TIMES = 4, 32


@dataclass(frozen=True)
class Formula:
    """An expression, or one for each level, with the data that they name."""

    text: Nested[str]
    tables: dict[str, Table]
    arrays: dict[str, Complex]


def trace(
    function: Function,
    setting: _native.Setting,
    tables: Mapping[str, Table],
    setting_with: Callable[[Formula], _native.Setting],
) -> Formula:
    """The formula of a function. If it has none, `Untraceable` says why."""
    on_grid = OnGrid(function, setting, tables)
    record = Trace(on_grid.shape)

    def argument(name: str) -> object:
        if name in tables:
            return partial(record.written, name + "({0})")
        return Symbol(record, name, is_array=name != "t" and setting.constant(name) is None)

    # Any exception of the function's own will come again when it is sampled.
    try:
        with np.errstate(all="ignore"):
            result = function({name: argument(name) for name in function.names})
            text = split(result, on_grid.shape, lambda level: record.symbol(level).text)
            if record.refusal is None:
                formula = Formula(text, record.tables, record.arrays)
                _check(formula, on_grid, setting_with(formula))
                return formula
    except Untraceable as error:
        record.refusal = record.refusal or str(error)
    except Exception as error:
        # An address would make the same problem look different to a stored sweep.
        message = re.sub(r" at 0x\w+", "", str(error))
        record.refusal = record.refusal or f"tracing it raises {type(error).__name__}: {message}"
    raise Untraceable(record.refusal)


def _check(formula: Formula, on_grid: OnGrid, setting: _native.Setting) -> None:
    start, end = setting.span
    count = min(max(CHECKED_VALUES // math.prod(on_grid.shape), FEWEST_TIMES), MOST_TIMES)
    # Both ends, and then times that no period lines up with.
    fractions = [0, 1, *(n * 0.618034 % 1 for n in range(1, count - 1))]
    for fraction in fractions if "t" in on_grid.function.names else [0]:
        t = end if fraction == 1 else start + fraction * (end - start)
        for text, expected in _pairs(formula.text, on_grid(t)):
            try:
                found = setting.sample(text, t, unseen())
            except InputError as error:
                raise Untraceable(f"its formula fails: {error}") from None
            if not _agree(found, expected.ravel()):
                raise Untraceable(f"its formula does not give its values at t = {t:g}")


def _pairs(text: Nested[str], values: Nested[Complex]) -> Iterator[tuple[str, Complex]]:
    if isinstance(text, list) and isinstance(values, list):
        for pair in zip(text, values, strict=True):
            yield from _pairs(*pair)
    elif isinstance(text, str) and isinstance(values, np.ndarray):
        yield text, values
    else:
        raise Untraceable("its levels differ from one call to the next")


def _agree(found: Complex, expected: Complex) -> bool:
    # Where the function has 0/0, the formula has its limit.
    is_known = ~np.isnan(expected)
    found, expected = found[is_known], expected[is_known]
    size = np.abs(expected)
    if not size.size or not np.isfinite(size).all():
        return False
    # A high wall must not excuse an error in the well.
    allowed = 1e-10 * (size + np.median(size)) + 1e-15 * size.max() + 1e-300
    return bool((np.abs(found - expected) <= allowed).all())
