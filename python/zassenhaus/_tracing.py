"""From a function to a formula, which is trusted only if it gives the function's own values."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from . import _native
from ._alignment import AXES
from ._arguments import Complex
from ._errors import InputError
from ._function import Function, Nested, OnGrid, split
from ._guards import Marks, vanishes
from ._progress import unseen
from ._symbol import LONGEST_FORMULA, Symbol, Trace, Untraceable, raised
from ._table import IS_LENIENT, Table

# The check takes as many times as give about this many values, within these limits.
CHECKED_VALUES = 1 << 20
FEWEST_TIMES, MOST_TIMES = 4, 32


@dataclass(frozen=True)
class Formula:
    """An expression, or one for each level, with the data that they name."""

    text: Nested[str]
    tables: dict[str, Table]
    arrays: dict[str, Complex]


# A function's formula, or why it has none; and the same as a store of format 1 knows it.
Verdicts: TypeAlias = tuple[Formula | str, Formula | str]


class Mismatch(Untraceable):
    """A function and its formula both have values, and those differ."""


class Valueless(Untraceable):
    """A formula cannot be confirmed, since the function's own values are not finite."""


def trace(
    function: Function,
    setting: _native.Setting,
    tables: Mapping[str, Table],
    setting_with: Callable[[Formula], _native.Setting],
) -> Verdicts:
    """Call the function on symbols, and check what they write down."""
    # With Python's floats, dividing by a constant of zero would raise even in an unused branch.
    on_grid = OnGrid(function, setting, tables, np.float64)

    def variables(name: str) -> set[str]:
        if name in (*AXES, "t"):
            return {name}
        if name == "i" or setting.constant(name) is not None:
            return set()
        return {*AXES} if name in record.arrays else {*AXES, "t"}

    record = Trace(on_grid.shape, Marks(cache(variables)))

    def argument(name: str) -> object:
        if name in tables:
            return partial(record.looked_up, name, tables[name])
        return Symbol(record, name, is_array=name != "t" and setting.constant(name) is None)

    # Any exception of the function's own will come again when it is sampled.
    try:
        with np.errstate(all="ignore"):
            result = function({name: argument(name) for name in function.names})
            marked = split(result, on_grid.shape, lambda level: record.symbol(level).text)
    except Exception as error:
        record.note(reason := raised(error))
        record.refusal = record.refusal or re.sub(r"'?Symbol'?", "traced argument", reason)
    if record.refusal:
        return record.refusal, record.stored_refusal or record.refusal

    verdicts: dict[str, Formula | str] = {}
    with_data = cache(lambda: setting_with(Formula("0", record.tables, record.arrays)))

    def verdict(is_needed: Callable[[str | None], bool]) -> Formula | str:
        try:
            text = _resolved(marked, record.marks, is_needed)
        except (OverflowError, RecursionError):
            return "its formula is too long"
        if (key := repr(text)) not in verdicts:
            verdicts[key] = formula = Formula(text, record.tables, record.arrays)
            try:
                check(formula, on_grid, with_data())
            except Exception as error:
                verdicts[key] = str(error) if isinstance(error, Untraceable) else raised(error)
        return verdicts[key]

    @cache
    def is_singular(margin: str | None) -> bool:
        try:
            return margin is not None and vanishes(
                lambda t: with_data().sample(margin, t, unseen()), checked_times(on_grid)
            )
        except InputError:
            # An overflow here may well be harmless, as in 1/cosh. The check decides.
            return False

    # A zero can lie between the times of the check, so it is sought. The check shows the rest.
    ever_more: list[Callable[[str | None], bool]] = [
        is_singular,
        lambda margin: margin is None or is_singular(margin),
        lambda _: True,
    ]
    bare, guarded = verdict(lambda _: False), map(verdict, ever_more)
    return next((f for f in guarded if isinstance(f, Formula)), bare), record.stored_refusal or bare


def _resolved(
    text: Nested[str], marks: Marks, is_needed: Callable[[str | None], bool]
) -> Nested[str]:
    if isinstance(text, list):
        return [_resolved(item, marks, is_needed) for item in text]
    return marks.resolved(text, is_needed, LONGEST_FORMULA)


def checked_times(on_grid: OnGrid) -> list[float]:
    """Both ends, and then times that no period lines up with."""
    start, end = on_grid.setting.span
    if "t" not in on_grid.function.names:
        return [start]
    count = min(max(CHECKED_VALUES // math.prod(on_grid.shape), FEWEST_TIMES), MOST_TIMES)
    return [start, end, *(start + n * 0.618034 % 1 * (end - start) for n in range(1, count - 1))]


def check(formula: Formula, on_grid: OnGrid, setting: _native.Setting) -> None:
    """Raises `Untraceable` unless the formula gives the values of the function."""
    for t in checked_times(on_grid):
        token = IS_LENIENT.set(True)
        try:
            with np.errstate(all="ignore"):
                pairs = list(_pairs(formula.text, on_grid(t)))
        finally:
            IS_LENIENT.reset(token)
        for text, expected in pairs:
            try:
                found = setting.sample(text, t, unseen())
            except InputError as error:
                fault = Untraceable if np.isfinite(expected).all() else Valueless
                raise fault(f"its formula fails: {error}") from None
            if not _agree(found, expected.ravel()):
                fault = (
                    Valueless if np.isinf(expected).any() or np.isnan(expected).all() else Mismatch
                )
                raise fault(f"its formula does not give its values at t = {t:g}")


def _pairs(text: Nested[str], values: Nested[Complex]) -> Iterator[tuple[str, Complex]]:
    if isinstance(text, list) and isinstance(values, list):
        for pair in zip(text, values, strict=True):
            yield from _pairs(*pair)
    elif isinstance(text, str) and isinstance(values, np.ndarray):
        yield text, values
    else:
        raise Mismatch("its levels differ from one call to the next")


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
