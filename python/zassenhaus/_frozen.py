"""A copy of a function that keeps the present values of its variables."""

import builtins
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import CellType, FunctionType, MethodType
from typing import Any, cast

import numpy as np

from . import _code

# What imports, warnings and pickles ask of a function's globals.
MODULE = ("__name__", "__package__", "__path__", "__file__", "__builtins__")
REFLECTION = {"globals", "eval", "exec"}


def frozen(call: Callable[..., object]) -> Callable[..., object]:
    """The same function, on which later assignments to its globals and its closure have no effect.

    That goes for the user's functions that it calls too, and arrays are copied. Other objects are
    shared, as are variables that the functions themselves assign, which may be caches or logs.
    """
    # The first pass finds what is assigned.
    first = _Freezer(set())
    copy: Callable[..., object] = first.copy(call)
    return _Freezer(first.assigned).copy(call) if first.assigned else copy


class _Freezer:
    def __init__(self, shared: set[str]) -> None:
        self.assigned: set[str] = set()
        self._shared = shared
        self._copies: dict[int, object] = {}

    def copy(self, value: Any) -> Any:  # noqa: ANN401
        if id(value) in self._copies:
            return self._copies[id(value)]
        if type(value) is np.ndarray and value.flags.writeable:
            return self._copies.setdefault(id(value), value.copy("K"))
        if type(value) is tuple:
            return tuple(map(self.copy, value))
        if type(value) is partial:
            # `vars` would give it a dictionary, and so another fingerprint.
            function, arguments, keywords, attributes = cast(Any, value).__reduce__()[2]
            copy: Any = partial(function)
            copy.__setstate__((*self.copy((function, arguments)), self._each(keywords), attributes))
            return copy
        if type(value) is MethodType:
            return MethodType(self.copy(value.__func__), value.__self__)
        if type(value) is FunctionType and not _code.is_library(_code.home(value)):
            return self._function(value)
        return value

    def _each(self, named: dict[str, Any]) -> dict[str, Any]:
        return {name: self.copy(value) for name, value in named.items()}

    def _function(self, function: FunctionType) -> FunctionType:
        code, scope = function.__code__, function.__globals__
        self.assigned |= _code.operands(code, "STORE_GLOBAL")
        self.assigned |= _code.operands(code, "STORE_DEREF") & set(code.co_freevars)
        names = _code.names(code)
        # A global that is not there yet can only be read later.
        is_complete = _code.operands(code, "LOAD_GLOBAL") <= scope.keys() | vars(builtins).keys()
        keeps_globals = is_complete and names.isdisjoint(self._shared | REFLECTION)

        cells = list(function.__closure__ or ())
        contents = {}
        for n, name in enumerate(code.co_freevars):
            with suppress(ValueError):
                if name not in self._shared:
                    contents[n], cells[n] = cells[n].cell_contents, CellType()
        kept = {name: scope[name] for name in MODULE if name in scope}
        copy = FunctionType(code, kept if keeps_globals else scope, closure=tuple(cells))
        # It is entered before it is filled in, since it may call itself.
        self._copies[id(function)] = copy
        for n, content in contents.items():
            cells[n].cell_contents = self.copy(content)
        kept |= self._each({name: scope[name] for name in sorted(names) if name in scope})
        copy.__defaults__ = self.copy(function.__defaults__)
        copy.__kwdefaults__ = function.__kwdefaults__ and self._each(function.__kwdefaults__)
        for name in ("__name__", "__qualname__", "__module__", "__dict__"):
            setattr(copy, name, getattr(function, name))
        return copy
