"""Arrays that name their axes, as xarray's and pandas' do, put in the order of the grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import Complex, Real, complex_array, real_array
from ._errors import InputError

AXES = ("x", "y", "z")
# A coordinate may miss its point by this much of the spacing, as in a data file.
SLACK = 1e-3


@dataclass(frozen=True)
class Labelled:
    """The values of `name`, with a name and perhaps coordinates for each dimension."""

    name: str
    values: Complex
    dimensions: tuple[str, ...]
    coordinates: tuple[Real | None, ...]

    def on(self, positions: Sequence[Real]) -> Complex:
        """The values on the grid with these axes, any levels first."""
        places = self._places(AXES[: len(positions)])
        levels = [n for n in range(self.values.ndim) if n not in places]
        values = self.values
        for axis, place, points in zip(AXES, places, positions, strict=False):
            if place is not None:
                values = values.take(self.order(place, points, f"the grid's {axis}"), place)
        for place in levels:
            found = self.coordinates[place]
            if found is not None and sorted(found) == list(range(len(found))):
                values = values.take(np.argsort(found), place)
        values = values.transpose(levels + [place for place in places if place is not None])
        absent = [len(levels) + n for n, place in enumerate(places) if place is None]
        shape = values.shape[: len(levels)] + tuple(map(len, positions))
        return np.array(np.broadcast_to(np.expand_dims(values, absent), shape), order="C")

    def order(self, place: int, points: Real, wanted: str) -> NDArray[np.intp]:
        """For each of the `points`, its index along the dimension at `place`."""
        found, size = self.coordinates[place], self.values.shape[place]
        fault = f"`{self.name}` has {size} values along `{self.dimensions[place]}`"
        if size != len(points):
            raise InputError(f"{fault}, but {wanted} has {len(points)}")
        if found is None or size < 2:
            return np.arange(size)
        order = np.argsort(found)[np.argsort(np.argsort(points))]
        if not np.abs(found[order] - points).max() <= SLACK * np.diff(np.sort(points)).min():
            raise InputError(
                f"{fault}, from {found.min():g} to {found.max():g}, which do not lie at the points "
                f"of {wanted}, from {points.min():g} to {points.max():g}; interpolate them, or give "
                "`.values` to ignore the labels"
            )
        return order

    def _places(self, axes: tuple[str, ...]) -> list[int | None]:
        """The dimension of each axis. Those with other names fill the remaining axes in order."""
        names = [name.lower() for name in self.dimensions]
        absent = [axis for axis in axes if axis not in names]
        others = [n for n, name in enumerate(names) if name not in (*axes, "level")]
        is_foreign = any(names[n] in (*AXES, "t", "time") for n in others)
        if is_foreign or 0 < len(others) < len(absent) or any(names.count(a) > 1 for a in axes):
            raise InputError(
                f"`{self.name}` has the dimensions ({', '.join(self.dimensions)}), but the grid has "
                f"({', '.join(axes)}); rename them, or give `.values` to ignore the labels"
            )
        filled = dict(zip(reversed(absent), reversed(others), strict=False))
        return [names.index(axis) if axis in names else filled.get(axis) for axis in axes]


def labelled(value: Any, name: str) -> Labelled | None:  # noqa: ANN401
    """None if the value has no labels."""
    if isinstance(dimensions := getattr(value, "dims", None), tuple):
        along = [_along(dimension, getattr(value, "coords", {})) for dimension in dimensions]
    elif hasattr(type(value), "iloc"):
        along = [(index.name or f"dim_{n}", index) for n, index in enumerate(value.axes)]
    else:
        return None
    names = tuple(str(dimension) for dimension, _ in along)
    coordinates = tuple(_coordinates(str(dimension), found, name) for dimension, found in along)
    return Labelled(name, complex_array(value, name), names, coordinates) if names else None


def _along(dimension: object, coordinates: Any) -> tuple[object, object]:  # noqa: ANN401
    """The name and the coordinates of a dimension, which an axis's coordinates lend to it."""
    for name in (dimension,) if dimension in AXES else (*AXES, dimension):
        if name in coordinates and coordinates[name].dims == (dimension,):
            return name, coordinates[name]
    return dimension, None


def _coordinates(dimension: str, found: object, name: str) -> Real | None:
    # Under another name, whole numbers and texts are likely to count rows, and not to place them.
    kinds = "iuf" if dimension.lower() in (*AXES, "level", "t", "time") else "f"
    if found is None or np.asarray(found).dtype.kind not in kinds:
        return None
    return real_array(found, f"{name}.{dimension}")


def on_grid(value: object, name: str, positions: Sequence[Real]) -> Complex:
    """An array for the grid with these axes, in which labels count if there are any."""
    found = labelled(value, name)
    return complex_array(value, name) if found is None else found.on(positions)
