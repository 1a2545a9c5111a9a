"""A problem as a tree with the keys of a problem file, which is never changed in place.

Its leaves are numbers, texts, flags, complex arrays with or without labels, the bytes of data
files, tables, and functions that have been traced or are to be sampled.
"""

import numbers
import os
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._alignment import AXES, Labelled, labelled
from ._arguments import Real, complex_array, real_array, refuse_units
from ._errors import InputError
from ._function import MOST_LEVELS
from ._prepared import Prepared
from ._progress import unseen
from ._sampling import Sampled
from ._symbol import literal
from ._table import Table
from ._tracing import Formula

Values: TypeAlias = dict[str, Any]
Key: TypeAlias = tuple[str | int, ...]

# Under these keys a function of position may stand, and under the next, data.
FUNCTIONS = ("potential", "initial", "absorber", "observables")
DATA = (*FUNCTIONS, "tables", "arrays")
NAMES = ("constants", "tables", "arrays")
LAYERS = ("width", *AXES)
SCHEDULES = ("times", "every", "count")
# A name in an expression. A superscript is a power.
NAME = re.compile(r"[^\W\d⁰¹²³⁴-⁹][^\W⁰¹²³⁴-⁹]*")


def dotted(key: Key) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key)[1:]


def normal(value: Any, key: Key) -> Any:  # noqa: ANN401
    """What a user gave for `key`, as a branch of the tree. Functions are left as they are."""
    if isinstance(value, Mapping):
        if not all(isinstance(name, str) for name in value):
            raise TypeError(f"the keys of `{dotted(key)}` must be strings")
        return {name: normal(v, (*key, name)) for name, v in value.items() if v is not None}
    if isinstance(value, str) or isinstance(value, Table) and key[0] == "tables":
        return value
    if isinstance(value, os.PathLike) and key[0] in DATA:
        return os.fspath(value) if key[-1] == "file" else {"file": os.fspath(value)}
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Number):
        refuse_units(value, dotted(key))
        number = complex(value)  # type: ignore[call-overload]
        return literal(number) if number.imag else number.real
    if callable(value):
        if key[0] not in FUNCTIONS:
            raise TypeError(
                f"`{dotted(key)}` cannot be a function; only {', '.join(FUNCTIONS)} can"
            )
        return value
    if isinstance(value, list | tuple | range) and not _is_array(value, key):
        if key[0] == "grid" and len(key) == 2:
            if len(value) != 3:
                raise InputError(f"`{dotted(key)}` must be (min, max, points)")
            return normal(dict(zip(("min", "max", "points"), value, strict=True)), key)
        return [normal(item, (*key, index)) for index, item in enumerate(value)]
    if key[0] in (*FUNCTIONS, "arrays") and (found := labelled(value, dotted(key))):
        return found
    array = complex_array(value, dotted(key))
    if array.ndim == 0:
        return normal(array.item(), key)
    return array if key[0] in DATA else normal(real_array(array, dotted(key)).tolist(), key)


def _is_array(items: list[Any] | tuple[Any, ...] | range, key: Key) -> bool:
    """Whether a list holds values on the grid, rather than levels or settings."""
    is_data = key[0] in ("tables", "arrays") and len(key) == 2
    return is_data or key[0] in FUNCTIONS and len(items) > MOST_LEVELS


def adopted(value: Any) -> Any:  # noqa: ANN401
    """A tree from the native module."""
    return mapped(value, (), lambda leaf, _: _table(leaf))


def _table(leaf: object) -> object:
    return Table(*leaf.arguments()) if isinstance(leaf, _native.Table) else leaf


def with_contents(values: Values) -> Values:
    """The same with files read in, so that it can travel and cannot change."""
    kept = {key: leaf for key, leaf in leaves(values) if _is_kept(leaf, key)}
    stand_ins = mapped(values, (), lambda leaf, key: np.zeros(1, complex) if key in kept else leaf)
    contents = _native.contents(lowered(stand_ins), unseen())
    restored: Values = mapped(contents, (), lambda leaf, key: kept.get(key, _table(leaf)))
    return restored


def _is_kept(leaf: object, key: Key) -> bool:
    return callable(leaf) and key[0] in FUNCTIONS or isinstance(leaf, Prepared | Labelled)


def setting_of(values: Values) -> _native.Setting:
    return _native.Setting(outline(values), unseen())


def outline(values: Values) -> Values:
    """What the native module needs to know the names, the grid and the span of time."""
    return lowered(without(values, *FUNCTIONS))


def lowered(values: Values) -> Values:
    """The plain data that the native module takes. This calls the sampled functions."""
    values = mapped(aligned(values), (), lambda v, _: v.form if isinstance(v, Prepared) else v)
    found = [leaf for _, leaf in leaves(values)]
    setting = setting_of(values) if any(isinstance(leaf, Sampled) for leaf in found) else None

    def lower(leaf: object, key: Key) -> object:
        if isinstance(leaf, Sampled) and setting is not None:
            is_coupling = key[0] == "potential" and len(set(key[1:])) > 1
            return leaf.lowered(setting, values.get("tables", {}), is_coupling)
        if isinstance(leaf, Table):
            return leaf._native
        return leaf.text if isinstance(leaf, Formula) else leaf

    formulas = [leaf for leaf in found if isinstance(leaf, Formula)]
    result: Values = mapped(with_data(values, formulas), (), lower)
    return result


def aligned(values: Values) -> Values:
    """The same with each labelled array in the order of the grid."""
    if not any(isinstance(leaf, Labelled) for _, leaf in leaves(values)):
        return values
    points = _positions(values)
    result: Values = mapped(values, (), lambda v, _: v.on(points) if isinstance(v, Labelled) else v)
    return result


def _positions(values: Values) -> list[Real]:
    # The arrays cannot be laid out before the grid is known, but constants may name them.
    constants = dict.fromkeys(values.get("arrays", {}), "x") | values.get("constants", {})
    return setting_of(without(values, "arrays") | {"constants": constants}).positions


def stored(values: Values) -> Values:
    """The tree by which a store knows the problem."""
    tree: Values = mapped(
        aligned(values), (), lambda leaf, _: leaf.stored() if isinstance(leaf, Prepared) else leaf
    )
    return tree


def names_read(values: Values) -> set[str]:
    """The names that enter the problem, directly or through its constants."""
    constants = values.get("constants", {})
    found: set[str] = set()
    pending: list[object] = [without(values, *NAMES)]
    while pending:
        for _, leaf in leaves(pending.pop()):
            if isinstance(leaf, Prepared):
                form = leaf.form
                pending.append(form.text if isinstance(form, Formula) else [*form.function.names])
            elif isinstance(leaf, str):
                new = set(NAME.findall(leaf)) - found
                found |= new
                pending += [constants[name] for name in new if name in constants]
    return found


def with_data(values: Values, formulas: list[Formula]) -> Values:
    """The same with the tables and arrays that the formulas name."""
    for formula in formulas:
        for section, data in (("tables", formula.tables), ("arrays", formula.arrays)):
            values = values | {section: values.get(section, {}) | data}
    return values


def changed(values: Values, key: tuple[str, ...], value: object) -> Values:
    """The tree with a normal `value` at `key`, or with nothing there if that is None."""
    first, rest = key[0], key[1:]
    if rest:
        section = values.get(first, {})
        if isinstance(section, Table):
            return values | {first: section._replace(**{rest[0]: value})}
        # These take the place of whatever form was there.
        if not isinstance(section, dict) or key == ("initial", "eigenstate"):
            section = {}
        if first == "absorber" and rest[0] in LAYERS:
            section = {name: width for name, width in section.items() if name in LAYERS}
        if first == "flux" and rest[0] in AXES:
            section = without(section, *AXES)
        if first == "output" and rest[0] in SCHEDULES:
            section = without(section, *SCHEDULES)
        value = changed(section, rest, value)
    if value is None:
        return without(values, first)
    return values | {first: value}


def without(values: Values, *keys: str) -> Values:
    return {key: value for key, value in values.items() if key not in keys}


def at(values: Values, key: tuple[str, ...]) -> object:
    """The branch at `key`, or the leaf that stands on the way to it."""
    branch = values.get(key[0])
    return at(branch, key[1:]) if key[1:] and isinstance(branch, dict) else branch


def leaves(value: object, key: Key = ()) -> Iterator[tuple[Key, object]]:
    if isinstance(value, dict | list):
        for name, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(child, (*key, name))
    else:
        yield key, value


def mapped(value: object, key: Key, convert: Callable[[Any, Key], object]) -> Any:  # noqa: ANN401
    if isinstance(value, dict):
        return {name: mapped(child, (*key, name), convert) for name, child in value.items()}
    if isinstance(value, list):
        return [mapped(child, (*key, index), convert) for index, child in enumerate(value)]
    return convert(value, key)
