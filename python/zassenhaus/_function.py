"""A user's function of position and time: what it takes, and what it gives on a grid."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np

from . import _native
from ._alignment import AXES, labelled
from ._arguments import Complex, complex_array
from ._errors import InputError
from ._progress import unseen
from ._table import Table

MOST_LEVELS = 8

T = TypeVar("T")
# One value, or a list of them for each level, or the rows of a matrix.
Nested: TypeAlias = T | list["Nested[T]"]


@dataclass(frozen=True)
class Function:
    """A callable, with the variable or the problem's name that goes to each parameter."""

    call: Callable[..., object]
    key: str
    positional: tuple[str, ...]
    keywords: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return self.positional + self.keywords

    def __call__(self, arguments: Mapping[str, object]) -> object:
        keywords = {name: arguments[name] for name in self.keywords}
        return self.call(*(arguments[name] for name in self.positional), **keywords)


def split(result: object, shape: tuple[int, ...], convert: Callable[[object], T]) -> Nested[T]:
    """Take a function's result apart into its levels, and `convert` each."""
    if isinstance(result, list | tuple):
        is_grid = len(result) == shape[0] and _shape(result) == shape
        has_levels = len(result) <= MOST_LEVELS and not is_grid
    elif isinstance(result, np.ndarray) and result.ndim:
        is_small = max(result.shape) <= MOST_LEVELS and not _fits(result.shape, shape)
        has_levels = result.ndim > len(shape) or is_small
    else:
        has_levels = False
    if has_levels and isinstance(result, list | tuple | np.ndarray) and len(result) <= MOST_LEVELS:
        return [split(level, shape, convert) for level in result]
    return convert(result)


def _shape(items: Any) -> tuple[int, ...] | None:  # noqa: ANN401
    try:
        return tuple(np.shape(items))
    except ValueError:
        return None


def _fits(found: tuple[int, ...], shape: tuple[int, ...]) -> bool:
    pairs = zip(reversed(found), reversed(shape), strict=False)
    return len(found) <= len(shape) and all(a in (1, b) for a, b in pairs)


class OnGrid:
    """Calls a function with real arrays, and with constants of the type `number`."""

    def __init__(
        self,
        function: Function,
        setting: _native.Setting,
        tables: Mapping[str, Table],
        number: Callable[[float], float] = float,
    ) -> None:
        self.function, self.setting = function, setting
        self.shape = tuple(points for _, _, points in setting.axes)
        mesh = np.meshgrid(*setting.positions, indexing="ij", copy=False)
        self._mesh = {a: m for a, m in zip(AXES, mesh, strict=False) if a in function.names}
        self._fixed: dict[str, object] = {}
        for name in set(function.names) - {"t", *self._mesh}:
            constant = setting.constant(name)
            self._fixed[name] = tables.get(name) if constant is None else number(constant)

    def __call__(self, t: float) -> Nested[Complex]:
        """The values at time `t`, with the shape of the grid. The function's exceptions pass."""
        arguments = {name: self._defined(name, t) for name in self._fixed} | {"t": np.float64(t)}
        # A function may write into its arguments.
        arrays = {axis: mesh.copy() for axis, mesh in self._mesh.items()}
        try:
            result = self.function(arguments | arrays)
        except (TypeError, ValueError) as error:
            # This is how `math.sin(x)` and `if x > 0` fail.
            if "array" not in str(error) or not arrays:
                raise
        else:
            return split(result, self.shape, self._broadcast)
        return split(self._point_by_point(arguments | self._mesh), self.shape, self._broadcast)

    def _defined(self, name: str, t: float) -> object:
        if (fixed := self._fixed[name]) is not None:
            return fixed
        values = self.setting.sample(name, t, unseen()).reshape(self.shape)
        return values if values.imag.any() else values.real

    def _point_by_point(self, arguments: Mapping[str, object]) -> Complex:
        arrays = {name: a for name, a in arguments.items() if isinstance(a, np.ndarray)}
        points = zip(*(array.ravel().tolist() for array in arrays.values()), strict=True)
        results = [
            self.function({**arguments, **dict(zip(arrays, p, strict=True))}) for p in points
        ]
        values = np.moveaxis(complex_array(results, f"the result of {self.function.key}"), 0, -1)
        return values.reshape(values.shape[:-1] + self.shape)

    def _broadcast(self, result: object) -> Complex:
        name = f"the result of {self.function.key}"
        values = complex_array(result, name)
        if found := labelled(result, name):
            plain, values = values, found.on(self.setting.positions)
            # Its arguments have no labels, so whatever it did with them went by position.
            is_same = _fits(plain.shape, self.shape) and not (np.abs(plain - values) > 0).any()
            if self._mesh and not is_same:
                raise InputError(
                    f"in `{self.function.key}`: the function gives an array whose labels "
                    f"({', '.join(found.dimensions)}) are not in the order of its arguments; put the "
                    "array in `arrays`, and take it by name"
                )
        if not _fits(values.shape, self.shape):
            raise InputError(
                f"in `{self.function.key}`: the function gives shape {values.shape}, but the grid "
                f"has shape {self.shape}"
            )
        return values if values.shape == self.shape else np.broadcast_to(values, self.shape).copy()
