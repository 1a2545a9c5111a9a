"""Users' numbers, arrays and files, in the forms that the native module takes."""

import operator
import os
from typing import SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError

Real: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = NDArray[np.complex128]
Source: TypeAlias = str | os.PathLike[str]

# These leave a number as it is.
NO_UNITS = ("", "1", "dimensionless", "rad", "radian", "a.u.", "arb. units")


def unit_of(value: object) -> str | None:
    """The unit of a quantity, as from Pint, Astropy or unyt, or of any in a list or a DataArray."""
    if isinstance(value, list | tuple):
        items = (item for item in value if type(item) not in (float, int, complex))
        return next(filter(None, map(unit_of, items)), None)
    if callable(value):
        return None
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind == "m":
        return str(value.dtype)
    units = [getattr(value, name, None) for name in ("units", "unit")]
    if isinstance(attributes := getattr(value, "attrs", None), dict):
        data = getattr(value, "data", None) if hasattr(type(value), "data") else None
        units = [attributes.get("units"), attributes.get("unit"), unit_of(data)]
    return next((str(u) for u in units if u is not None and str(u) not in NO_UNITS), None)


def refuse_units(value: object, name: str) -> None:
    if unit := unit_of(value):
        raise InputError(
            f"`{name}` has the unit {unit}, which would be dropped; give plain numbers in the "
            'problem\'s own units, or with units="atomic" an expression such as "5*fs"'
        )


def complex_array(value: object, name: str) -> Complex:
    """A copy in C order."""
    refuse_units(value, name)
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise InputError(f"`{name}` has masked values; fill them first")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"`{name}` is not an array: {error}") from None
    if array.dtype.kind not in "biufc":
        found = f"an array of {array.dtype}" if array.ndim else type(value).__name__
        raise TypeError(f"`{name}` must hold numbers, but is {found}")
    return np.array(array, dtype=np.complex128, order="C")


def real_array(value: object, name: str) -> Real:
    """A copy in C order. An imaginary part is refused, and never dropped."""
    array = complex_array(value, name)
    if array.imag.any():
        raise InputError(f"`{name}` must be real, but has an imaginary part")
    return array.real.copy()


def count(value: SupportsIndex, name: str, bits: int = 63) -> int:
    """A whole number that fits the native type. The native module knows the tighter limits."""
    refuse_units(value, name)
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"`{name}` must be an integer, but is {value!r}") from None
    if not 0 <= number < 1 << bits:
        raise InputError(f"`{name}` is {number}, which is out of range")
    return number


def existing(path: Source) -> str:
    """The path, if there is such a file. Otherwise it raises Python's own `OSError`."""
    os.stat(path)
    return os.fspath(path)


def text_of(source: Source) -> str:
    """The content of the file that `source` names, or else `source` itself: a name or a text."""
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"expected a name, a text or a path, but found {type(source).__name__}")
    if isinstance(source, str) and (is_text(source) or not set(source) & set("./\\")):
        return source
    text = _native.read_text(existing(source))
    if not is_text(text):
        raise InputError(f"{os.fspath(source)} holds no scheme, layout or ansatz")
    return text


def is_text(source: str) -> bool:
    """Whether this is a scheme, a layout or an ansatz written out, rather than a name."""
    return "=" in source or "{" in source
