"""Traces a problem's functions, and keeps their formulas true as the problem changes."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from . import _native, _tracing, _values
from ._alignment import AXES
from ._arguments import Complex
from ._binding import bind, suspicion
from ._errors import InputError
from ._fingerprint import fingerprint
from ._frozen import frozen
from ._function import Function, OnGrid
from ._prepared import Prepared
from ._sampling import Sampled
from ._symbol import Untraceable
from ._tracing import Formula, Mismatch, Valueless, Verdicts
from ._values import FUNCTIONS, NAMES, Key, Values, dotted, leaves, mapped, setting_of

# The keys on which the arguments of a function depend.
SETTING = (*NAMES, "grid", "time", "epsilon", "mass", "units")
# A witness keeps about this many values for each time.
WITNESSED_POINTS = 64


def prepared(values: Values) -> Values:
    """The same with each new function traced, or else marked to be sampled."""
    if not any(callable(leaf) and key[0] in FUNCTIONS for key, leaf in leaves(values)):
        return values
    outline, setting = _outline(values), setting_of(values)

    def prepare(leaf: object, key: Key) -> object:
        if not callable(leaf) or key[0] not in FUNCTIONS:
            return leaf
        function, guessed = bind(leaf, dotted(key), setting, _own(values))
        # Tracing comes first, in case the first call sets up what later ones read.
        verdicts = _traced(function, outline)
        found = _leaf(replace(function, call=frozen(leaf)), verdicts, outline)
        return replace(found, original=leaf, guessed=guessed)

    result: Values = mapped(values, (), prepare)
    return result


def unpickled(values: Values) -> Values:
    """The same, if it is from an older pickle, which has the form of a function and no more."""

    def prepare(leaf: object, _: Key) -> object:
        if not isinstance(leaf, Formula | Sampled):
            return leaf
        return Prepared(leaf, leaf.reason if isinstance(leaf, Sampled) else leaf, _outline(values))

    result: Values = mapped(values, (), prepare)
    return result


def rechecked(values: Values) -> Values:
    """The same with each formula checked again, if its function would now get other arguments."""
    outline = _outline(values)

    def recheck(leaf: object, _: Key) -> object:
        if isinstance(leaf, Prepared) and isinstance(leaf.form, Formula):
            # A fault of the problem itself is reported by whatever uses it.
            with suppress(InputError):
                return _rechecked(leaf, leaf.form, outline)
        return leaf

    result: Values = mapped(values, (), recheck)
    return result


def _rechecked(leaf: Prepared, formula: Formula, outline: Values) -> Prepared:
    if all(leaf.setting.get(key) is outline.get(key) for key in SETTING):
        return leaf
    if (function := leaf.opened()) is None:
        return replace(leaf, is_unchecked=fingerprint(leaf.setting) != fingerprint(outline))
    if _arguments(function, leaf.setting) == _arguments(function, outline):
        return leaf
    verdicts = _traced(function, outline)
    if fingerprint(verdicts[0]) == fingerprint(formula):
        return replace(leaf, setting=outline)
    if _has_changed(function, leaf):
        return replace(leaf, is_unchecked=True)
    if isinstance(verdicts[0], str) and _fault(formula, function, outline) is None:
        return leaf
    found = _leaf(function, verdicts, outline)
    return replace(found, original=leaf.original, guessed=leaf.guessed)


def _has_changed(function: Function, leaf: Prepared) -> bool:
    """Whether an object that a traced function reads has changed. The formula is what was meant."""
    return fingerprint(_traced(function, leaf.setting)[0]) != fingerprint(leaf.form)


def _leaf(function: Function, verdicts: Verdicts, outline: Values) -> Prepared:
    form, known_as = verdicts
    if isinstance(form, Formula):
        return Prepared(form, known_as, outline, function)
    sampled = Sampled(function, form)
    return Prepared(sampled, known_as, outline, witness=_witness(sampled, outline))


def mismatch(values: Values) -> str | None:
    """The key of a function that does not give the values of its formula in this problem."""
    for key, leaf in functions(values):
        if isinstance(leaf.form, Formula) and (function := leaf.opened()):
            is_wrong = isinstance(_fault(leaf.form, function, _outline(values)), Mismatch)
            if is_wrong and not _has_changed(function, leaf):
                return key
    return None


def doubts(values: Values) -> Iterator[str]:
    """A warning for each way in which a function may not mean what its author does."""
    for key, leaf in functions(values):
        for parameter, variable in leaf.guessed.items():
            if text := suspicion(parameter, variable, {*_own(values), "epsilon", "mass"}):
                yield f"in `{key}`: {text}"
        if leaf.witness is not None and not _is_same(
            leaf.witness, _witness(leaf.form, leaf.setting)
        ):
            yield (
                f"`{key}` no longer gives the values that it gave when the problem was made, and is "
                "sampled as it is now: it is random, or an object that it reads has changed"
            )


def notes(values: Values) -> list[str]:
    return [
        f"the formula of `{key}` is not checked for these constants, this grid and this span, since "
        "the function has changed or was lost in a pickle"
        for key, leaf in functions(values)
        if leaf.is_unchecked
    ]


def functions(values: Values) -> list[tuple[str, Prepared]]:
    return [(dotted(key), leaf) for key, leaf in leaves(values) if isinstance(leaf, Prepared)]


def _outline(values: Values) -> Values:
    return {key: values[key] for key in SETTING if key in values}


def _own(values: Values) -> set[str]:
    return {name for section in NAMES for name in values.get(section, {})}


def _setting_with(outline: Values) -> Callable[[Formula], _native.Setting]:
    return lambda formula: setting_of(_values.with_data(outline, [formula]))


def _traced(function: Function, outline: Values) -> Verdicts:
    tables = outline.get("tables", {})
    return _tracing.trace(function, setting_of(outline), tables, _setting_with(outline))


def _arguments(function: Function, outline: Values) -> str:
    """A digest of all that the function is called with."""
    setting, tables = setting_of(outline), outline.get("tables", {})
    names = [name for name in function.names if name not in (*AXES, "t")]
    taken = [tables.get(name) or setting.constant(name) for name in names]
    span = setting.span if "t" in function.names else None
    # Any name may enter one that is not a plain number.
    return fingerprint([setting.axes, span, outline if None in taken else taken])


def _fault(formula: Formula, function: Function, outline: Values) -> Untraceable | None:
    """What is wrong with the formula. A function that has no values does not speak against it."""
    on_grid = OnGrid(function, setting_of(outline), outline.get("tables", {}), np.float64)
    try:
        _tracing.check(formula, on_grid, _setting_with(outline)(formula))
    except Valueless:
        return None
    except Untraceable as fault:
        return fault
    except Exception:
        return None
    return None


def _witness(form: Formula | Sampled, outline: Values) -> Complex | None:
    """None for a formula, and for a function that fails, since a run raises its exception."""
    if isinstance(form, Formula):
        return None
    with suppress(Exception), np.errstate(all="ignore"):
        on_grid = OnGrid(form.function, setting_of(outline), outline.get("tables", {}))
        rows = (np.ravel(np.asarray(on_grid(t))) for t in _tracing.checked_times(on_grid))
        return np.array(
            [
                np.append(row[:: len(row) // WITNESSED_POINTS | 1], np.abs(row).mean())
                for row in rows
            ]
        )
    return None


def _is_same(before: Complex, now: Complex | None) -> bool:
    if now is None or now.shape != before.shape:
        return False
    # Another machine may round otherwise.
    noise = 1e-12 * np.abs(before[np.isfinite(before)]).max(initial=0)
    return np.allclose(now, before, rtol=1e-9, atol=noise, equal_nan=True)
