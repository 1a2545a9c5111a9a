"""A digest of a value that is the same in every process, and changes when the value does."""

import functools
import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Iterator
from types import CodeType, FunctionType, MethodType, ModuleType

import numpy as np

from ._errors import InputError

LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def fingerprint(value: object) -> str:
    """The digest, in hexadecimal.

    A user's function counts by its code and by the values that it reads, but not by where it stands
    in a file. What comes from an installed library counts by its name.
    """
    digest = hashlib.sha256()
    for part in _parts(value, {}):
        digest.update(len(part).to_bytes(8, "little") + part)
    return digest.hexdigest()


def _parts(value: object, open_: dict[int, int]) -> Iterator[bytes]:
    """`open_` has the depth of each object that this one lies within, to cut cycles."""
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        yield from (f"{value.dtype.str}{value.shape}".encode(), value.tobytes())
    elif value is None or isinstance(value, str | bytes | int | float | complex):
        yield repr(value).encode()
    elif id(value) in open_:
        yield f"cycle {open_[id(value)]}".encode()
    else:
        children = _children(value)
        yield f"{type(value).__name__} {len(children)}".encode()
        for child in children:
            yield from _parts(child, open_ | {id(value): len(open_)})


def _children(value: object) -> list[object]:
    match value:
        case list() | tuple():
            return list(value)
        case dict():
            return list(value.items())
        case set() | frozenset():
            return [*sorted(map(fingerprint, value))]
        case CodeType():
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        case MethodType():
            return [value.__func__, value.__self__]
        case FunctionType() if not _is_installed(value.__module__):
            return _of_function(value)
        case FunctionType():
            return [value.__module__, value.__qualname__, _enclosed(value)]
        case type() if not _is_installed(value.__module__):
            members = vars(value).items()
            own = {k: v for k, v in members if not k.startswith("_") or isinstance(v, FunctionType)}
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
    try:
        recipe = value.__reduce_ex__(4)
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(
            f"a stored sweep must know if its functions change, but one uses a "
            f"{type(value).__name__}, which cannot be compared"
        ) from error
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]


def _of_function(function: FunctionType) -> list[object]:
    names = sorted(set(_names(function.__code__)))
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    enclosed = _enclosed(function)
    attributes = [
        {name: vars(module)[name] for name in names if name in vars(module)}
        for module in [*used.values(), *enclosed]
        if isinstance(module, ModuleType) and not _is_installed(module.__name__)
    ]
    defaults = function.__defaults__, function.__kwdefaults__
    return [function.__code__, defaults, enclosed, used, attributes]


def _enclosed(function: FunctionType) -> list[object]:
    return [cell.cell_contents for cell in function.__closure__ or ()]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_installed(module: str | None) -> bool:
    package = (module or "").partition(".")[0]
    if package in sys.stdlib_module_names or package in ("zassenhaus", "numpy", "scipy"):
        return True
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return package != "__main__" and file.startswith(LIBRARIES)
