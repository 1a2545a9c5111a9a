"""What a function's bytecode names, and whether it is the user's or a library's."""

import dis
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import PurePath
from types import CodeType, FunctionType

LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def blocks(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from blocks(constant)


def names(code: CodeType) -> set[str]:
    """Its globals, attributes and imports."""
    return {name for block in blocks(code) for name in block.co_names}


def operands(code: CodeType, *operations: str) -> set[str]:
    """The names that these operations act on."""
    steps = (step for block in blocks(code) for step in dis.get_instructions(block))
    return {step.argval for step in steps if step.opname in operations}


def imports(code: CodeType) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The module of each `import`, with any leading dots, and the names that are taken from it."""
    for block in blocks(code):
        steps = [step for step in dis.get_instructions(block) if step.opname != "EXTENDED_ARG"]
        for level, taken, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                yield "." * level.argval + step.argval, taken.argval or ()


def home(function: FunctionType) -> str:
    """The module that defines it. A decorator may have changed `__module__`."""
    return str(function.__globals__.get("__name__"))


def is_library(module: str) -> bool:
    """Whether a module that has been imported is installed, or is part of Python or this package."""
    package = module.partition(".")[0]
    if package in ("__main__", "zassenhaus"):
        return package == "zassenhaus"
    file = getattr(sys.modules.get(module), "__file__", None)
    return is_library_file(file) if file else package in sys.stdlib_module_names


def is_library_file(file: str) -> bool:
    folders = {"site-packages", "dist-packages"}
    return file.startswith(LIBRARIES) or not folders.isdisjoint(PurePath(file).parts)
