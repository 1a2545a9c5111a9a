"""Results as xarray datasets."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, TypeAlias

from numpy.typing import ArrayLike

from ._errors import optional

if TYPE_CHECKING:
    import xarray

Variables: TypeAlias = list[tuple[str, tuple[str, ...], ArrayLike]]


def dimensions(rank: int, axes: Collection[str]) -> tuple[str, ...]:
    """Those of a state."""
    return ("level",) * (rank - len(axes)) + tuple(axes)


def dataset(
    variables: Variables, coordinates: Mapping[str, object], facts: Mapping[str, object]
) -> "xarray.Dataset":
    """A user's name that is taken, such as an observable called `x`, gains an underscore."""
    taken = {*coordinates, *(name for _, names, _ in variables for name in names)}
    data: dict[str, object] = {}
    for name, names, values in variables:
        while name in taken or name in data:
            name += "_"
        data[name] = (names, values)
    result: xarray.Dataset = optional("xarray", "xarray").Dataset(data, coordinates, facts)
    return result
