"""What a user's code reads beyond the reach of its fingerprint, which format 1 has fixed.

That is the private attributes of classes, the attributes of functions, modules that are imported
within a function or reached through others, and the installed libraries.
"""

import dataclasses
import functools
import hashlib
import importlib
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import BuiltinFunctionType, FunctionType, MappingProxyType, ModuleType

import numpy as np

from . import _code
from ._arguments import unit_of
from ._fingerprint import Fingerprinter, fingerprint, is_named_only, of_function
from ._problem import Problem

# Through these, code reaches what its text does not name.
INDIRECT = {
    *("eval", "exec", "globals", "__import__", "import_module", "modules", "run_path"),
    *("exec_module", "environ", "getenv", "argv", "read", "readline", "readlines", "read_text"),
    *("read_bytes", "read_csv", "load", "loadtxt", "genfromtxt", "fromfile", "loadmat"),
    *("open_dataset", "open_dataarray"),
}
# With these, it may take any member of a module.
REFLECTIVE = {"getattr", "vars", "__dict__", "attrgetter", "methodcaller"}
# Their results keep their meaning from one version to the next.
STABLE = {"numpy", "scipy", "zassenhaus", *sys.stdlib_module_names}
# What `abc` and `enum` keep in a class.
BOOKKEEPING = ("_abc_", "_member_", "_value2member_", "_unhashable_", "_hashable_")


@dataclasses.dataclass(frozen=True)
class Dependencies:
    """Digests by name, of the user's own `reads` and of `libraries`, and what has no digest."""

    reads: dict[str, str]
    libraries: dict[str, str]
    unknown: list[str]


def dependencies(value: object) -> Dependencies:
    walk = _Walk()
    walk.digest(value)
    while walk.follow():
        pass
    return Dependencies(
        {name: fingerprint(digests) for name, digests in sorted(walk.reads.items())},
        {name: _sources(name) for name in sorted(walk.libraries - STABLE)},
        sorted(walk.unknown),
    )


class _Walk(Fingerprinter):
    """Takes fingerprints, and notes what each of them passes over."""

    def __init__(self) -> None:
        self.reads: dict[str, set[str]] = {}
        self.libraries: set[str] = set()
        self.unknown: set[str] = set()
        self._pending: list[tuple[str, object]] = []
        # The objects are held so that their ids stay theirs.
        self._seen: dict[int, object] = {}
        self._expanded: dict[int, int] = {}
        self._names = {"__getattr__"}
        self._modules: list[ModuleType] = []
        self._covered: set[tuple[str, str]] = set()

    def follow(self) -> bool:
        """Take the fingerprints of what was passed over. False if there was nothing."""
        # A module may be handed from one function to another, so the names of all of them count.
        takes_any = not self._names.isdisjoint(REFLECTIVE)
        for module in list(self._modules):
            for name, member in list(vars(module).items()):
                is_wanted = name in self._names or takes_any and not _is_dunder(name)
                if is_wanted and (module.__name__, name) not in self._covered:
                    self._covered.add((module.__name__, name))
                    label = f"{module.__name__}.{name}"
                    # Whether a package holds its submodule depends on what else has been imported.
                    is_submodule = member is sys.modules.get(label, self)
                    self._pending.append(("" if is_submodule else label, member))
        pending, self._pending = self._pending, []
        for label, value in pending:
            self._expanded = {}
            digest = self.digest(value)
            if label:
                self.reads.setdefault(label, set()).add(digest)
        return bool(pending)

    def parts(self, value: object, open_: dict[int, int]) -> Iterator[bytes]:
        if id(value) not in self._seen:
            self._seen[id(value)] = value
            self._pending += self._passed_over(value)
        return super().parts(value, open_)

    def children(self, value: object) -> list[object]:
        if isinstance(value, FunctionType | type):
            # Each is written out once, or functions that call one another would take for ever.
            if id(value) in self._expanded:
                return [self._expanded[id(value)]]
            self._expanded[id(value)] = len(self._expanded)
        match value:
            case functools.cached_property():
                return [value.func]
            case MappingProxyType():
                return list(value.items())
        try:
            return super().children(value)
        except Exception:
            self.unknown.add(f"a {type(value).__name__}")
            return []

    def _passed_over(self, value: object) -> Iterator[tuple[str, object]]:
        """Each with its name, or with none if it is only to be searched."""
        match value:
            case ModuleType():
                yield from self._of_module(value)
            case FunctionType():
                yield from self._of_function(value)
            case type():
                yield from self._of_class(value)
            case BuiltinFunctionType():
                yield "", sys.modules.get(value.__module__ or "")
            case np.ufunc() if "(vectorized)" in value.__name__:
                self.unknown.add("a ufunc from `frompyfunc`")
            case property() if value.fset:
                yield value.fset.__qualname__, value.fset
            case Problem():
                # It counts by its pickle, which holds a script's functions but names any others.
                for function in (sampled.function for sampled in value._sampled()):
                    is_held = getattr(function.call, "__module__", None) == "__main__"
                    yield "" if is_held else function.key, function.call
            case np.ndarray() if type(value) is not np.ndarray:
                yield "the unit or mask of an array", (unit_of(value), np.ma.getmask(value))
            case _ if not _code.is_library(type(value).__module__):
                # A fingerprint takes the first kind for plain data, and the second at its word.
                kind = type(value)
                hooks = ("__getstate__", "__reduce__", "__reduce_ex__")
                is_data = isinstance(value, str | bytes | int | float | complex | tuple | list)
                is_data |= isinstance(value, dict | set | frozenset)
                if is_data or any(getattr(kind, h) is not getattr(object, h) for h in hooks):
                    own = getattr(value, "__dict__", {})
                    state = {k: v for k, v in own.items() if not k.endswith("_")}
                    yield kind.__qualname__, (kind, state)

    def _of_module(self, module: ModuleType) -> Iterator[tuple[str, object]]:
        if _code.is_library(module.__name__):
            self.libraries.add(module.__name__.partition(".")[0])
            return
        self._modules.append(module)
        file = vars(module).get("__file__") or ""
        if file.endswith(tuple(EXTENSION_SUFFIXES)):
            yield module.__name__, hashlib.sha256(Path(file).read_bytes()).digest()

    def _of_function(self, function: FunctionType) -> Iterator[tuple[str, object]]:
        if _code.is_library(home := _code.home(function)):
            self.libraries.add(home.partition(".")[0])
            return
        name, code = function.__qualname__, function.__code__
        names = _code.names(code)
        self._names |= names
        self.unknown |= {f"whatever `{word}` gives" for word in names & INDIRECT}
        if is_named_only(function.__module__):
            yield name, of_function(function)
        for used in names & function.__globals__.keys():
            module = function.__globals__[used]
            if isinstance(module, ModuleType) and not is_named_only(module.__name__):
                self._covered |= {(module.__name__, member) for member in names}
        for attribute, member in vars(function).items():
            if not _is_dunder(attribute):
                yield f"{name}.{attribute}", member
        for module, taken in _code.imports(code):
            yield from self._imported(module, taken, function.__globals__.get("__package__"))

    def _imported(
        self, name: str, taken: tuple[str, ...], package: str | None
    ) -> Iterator[tuple[str, object]]:
        try:
            name = importlib.util.resolve_name(name, package)
            top = name.partition(".")[0]
            # A library may take long to import, and be needed only on the workers.
            spec = None if top in sys.modules else importlib.util.find_spec(top)
            if spec and spec.origin and _code.is_library_file(spec.origin):
                self.libraries.add(top)
                return
            __import__(name, fromlist=taken)
        except Exception:
            self.unknown.add(f"the module `{name}`, which cannot be imported here")
            return
        yield from (("", sys.modules.get(module)) for module in (top, name))

    def _of_class(self, kind: type) -> Iterator[tuple[str, object]]:
        if _code.is_library(kind.__module__):
            self.libraries.add(kind.__module__.partition(".")[0])
            return
        is_whole = is_named_only(kind.__module__)
        if is_whole or not _code.is_library(type(kind).__module__):
            yield kind.__qualname__, (type(kind), kind.__bases__)
        for name, member in vars(kind).items():
            is_covered = not name.startswith("_") or isinstance(member, FunctionType)
            if _is_dunder(name) and not isinstance(member, FunctionType):
                # Of these only code counts, as in a `__call__` that is decorated.
                is_code = callable(member) or isinstance(member, classmethod | property)
                is_wanted = is_code or isinstance(member, functools.partialmethod)
            else:
                is_wanted = not name.startswith(BOOKKEEPING)
            if is_wanted and (is_whole or not is_covered):
                yield f"{kind.__qualname__}.{name}", member


def _is_dunder(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _sources(package: str) -> str:
    """A digest of the code of an installed package, which may well be the user's own."""
    digest = hashlib.sha256()
    with suppress(ImportError, ValueError, OSError):
        spec = importlib.util.find_spec(package)
        folders = spec and spec.submodule_search_locations
        files = [file for folder in folders or () for file in sorted(Path(folder).rglob("*.py"))]
        for file in files or ([Path(spec.origin)] if spec and spec.origin else []):
            digest.update(file.read_bytes())
    return digest.hexdigest()
