"""A digest of a value that is the same in every process, and changes when the value does.

Stores hold these digests, so the rules never change. `_dependencies.py` covers what they miss.
"""

import copyreg
import functools
import hashlib
import pickle
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, MethodType, ModuleType

import numpy as np

from . import _code
from ._errors import InputError


def fingerprint(value: object) -> str:
    """The digest, in hexadecimal.

    A user's function counts by its code and by the values that it reads, but not by where it stands
    in a file. What comes from an installed library counts by its name.
    """
    return Fingerprinter().digest(value)


class Fingerprinter:
    def digest(self, value: object) -> str:
        digest = hashlib.sha256()
        for part in self.parts(value, {}):
            digest.update(len(part).to_bytes(8, "little") + part)
        return digest.hexdigest()

    def parts(self, value: object, open_: dict[int, int]) -> Iterator[bytes]:
        """`open_` has the depth of each object that this one lies within, to cut cycles."""
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            yield f"{value.dtype.str}{value.shape}".encode()
            # An array with units refuses to give its bytes.
            yield (value if np.ma.isMaskedArray(value) else np.asarray(value)).tobytes()
        elif value is None or isinstance(value, str | bytes | int | float | complex):
            yield repr(value).encode()
        elif id(value) in open_:
            yield f"cycle {open_[id(value)]}".encode()
        else:
            children = self.children(value)
            yield f"{type(value).__name__} {len(children)}".encode()
            for child in children:
                yield from self.parts(child, open_ | {id(value): len(open_)})

    def children(self, value: object) -> list[object]:
        match value:
            case list() | tuple():
                return list(value)
            case dict():
                return list(value.items())
            case set() | frozenset():
                return [*sorted(map(self.digest, value))]
            case CodeType():
                return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
            case MethodType():
                return [value.__func__, value.__self__]
            case FunctionType() if not is_named_only(value.__module__):
                return of_function(value)
            case FunctionType():
                return [value.__module__, value.__qualname__, _enclosed(value)]
            case type() if not is_named_only(value.__module__):
                own = {
                    name: member
                    for name, member in vars(value).items()
                    if not name.startswith("_") or isinstance(member, FunctionType)
                }
                return [value.__qualname__, value.__bases__, own]
            case type():
                return [value.__module__, value.__qualname__]
            case ModuleType() | np.ufunc():
                return [value.__name__]
            case property():
                return [value.fget]
            case staticmethod() | classmethod():
                return [value.__func__]
            case functools._lru_cache_wrapper():
                return [value.__wrapped__]
        if state := getattr(type(value), "_stored_state", None):
            return [vars(copyreg)["__newobj__"], (type(value),), state(value), None, None]
        try:
            recipe = value.__reduce_ex__(4)
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                f"a stored sweep must know if its functions change, but one uses a "
                f"{type(value).__name__}, which cannot be compared"
            ) from error
        return [list(part) if isinstance(part, Iterator) else part for part in recipe]


def of_function(function: FunctionType) -> list[object]:
    names = sorted(_code.names(function.__code__))
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    enclosed = _enclosed(function)
    attributes = [
        {name: vars(module)[name] for name in names if name in vars(module)}
        for module in [*used.values(), *enclosed]
        if isinstance(module, ModuleType) and not is_named_only(module.__name__)
    ]
    defaults = function.__defaults__, function.__kwdefaults__
    return [function.__code__, defaults, enclosed, used, attributes]


def _enclosed(function: FunctionType) -> list[object]:
    return [cell.cell_contents for cell in function.__closure__ or ()]


def is_named_only(module: str | None) -> bool:
    """Whether what comes from this module counts by its name alone."""
    package = (module or "").partition(".")[0]
    if package in sys.stdlib_module_names or package in ("zassenhaus", "numpy", "scipy"):
        return True
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return package != "__main__" and file.startswith(_code.LIBRARIES)
