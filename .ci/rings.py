"""Fail if the modules of a crate import one another in a ring.

A name that a module only passes on is followed to the module that defines it. Files are checked,
and so are the folders at each level. Test modules may use anything.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

NOT_CODE = re.compile(r'//.*|pub\(in [\w:]+\)|r(#+)"[\s\S]*?"\1|"(?:\\[\s\S]|[^"\\])*"|\'\\?"\'')
TESTS = re.compile(r"^#\[cfg\(test\)\]\s+mod \w+ \{[\s\S]*?^\}", re.MULTILINE)
USE = re.compile(r"\buse\s+([^;]+);")
PATH = re.compile(r"\b(?:crate|super)(?:::\w+)+")


def leaves(tree: str) -> Iterator[tuple[str, Module]]:
    """The names that a use tree brings in, each with its path."""
    groups: list[Module] = [()]
    path: Module = ()
    alias = ""
    for token in [*re.findall(r"as\s+\w+\b(?!::)|\w+|[{},*]", tree), ","]:
        if token == "{":
            groups.append(groups[-1] + path)
            path = ()
        elif token in ",}":
            if path:
                whole = groups[-1] + (() if path == ("self",) else path)
                yield alias or whole[-1], whole
            path, alias = (), ""
            if token == "}":
                groups.pop()
        elif len(token.split()) == 2:
            alias = token.split()[1]
        else:
            path += (token,)


class Crate:
    """The modules under one src folder, and what each names."""

    def __init__(self, source: Path) -> None:
        self.code: dict[Module, str] = {}
        for file in sorted(source.rglob("*.rs")):
            parts = file.relative_to(source).with_suffix("").parts
            module = parts[:-1] if parts[-1] in ("mod", "lib") else parts
            if "tests" not in module:
                self.code[module] = TESTS.sub("", NOT_CODE.sub("", file.read_text("utf-8")))
        self.uses = {
            module: [leaf for tree in USE.findall(code) for leaf in leaves(tree)]
            for module, code in self.code.items()
        }

    def home(self, module: Module, path: Module) -> Module | None:
        """The module that defines what `path` means in `module`, if this crate does."""
        first, rest = path[0], path[1:]
        if first in ("crate", "super", "self"):
            module = {"crate": (), "super": module[:-1], "self": module}[first]
        elif (*module, first) in self.code:
            module = (*module, first)
        else:
            origin = dict(self.uses.get(module, [])).get(first)
            if origin is None:
                return module
            return None if origin[0] == first else self.used(module, origin + rest)
        return self.home(module, rest) if rest else module

    def used(self, module: Module, path: Module) -> Module | None:
        """As `home`, for a path that may also start with another crate."""
        is_ours = path[0] in ("crate", "super", "self") or (*module, path[0]) in self.code
        return self.home(module, path) if is_ours else None

    def imports(self) -> Iterator[tuple[Module, Module]]:
        """Each module with one that it uses, and the two folders that this joins."""
        for module, code in self.code.items():
            paths = [path for _, path in self.uses[module]]
            paths += [tuple(path.split("::")) for path in PATH.findall(USE.sub("", code))]
            for other in {self.used(module, path) for path in paths}:
                if other is None or other == module:
                    continue
                yield module, other
                forks = (n for n, (a, b) in enumerate(zip(module, other, strict=False)) if a != b)
                if (fork := next(forks, None)) is not None:
                    yield (*module[: fork + 1], "*"), (*other[: fork + 1], "*")


def main() -> int:
    """Print one ring of each crate that has any."""
    status = 0
    for source in sorted(Path("crates").glob("*/src")):
        graph: dict[Module, set[Module]] = {}
        for module, other in Crate(source).imports():
            graph.setdefault(module, set()).add(other)
        try:
            TopologicalSorter({module: sorted(graph[module]) for module in graph}).prepare()
        except CycleError as error:
            ring = ("::".join(module) or "crate" for module in reversed(error.args[1]))
            print(f"{source}: {' uses '.join(ring)}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
