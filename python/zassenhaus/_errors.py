"""The exceptions and the categories of warning."""

import importlib
from types import ModuleType


class Error(Exception):
    """The base of this package's exceptions."""


class InputError(Error, ValueError):
    """A problem, a scheme or an argument was refused as it stood."""


class SolverError(Error, RuntimeError):
    """The work failed, as when a step collapses or a search finds nothing."""


class Warning(UserWarning):
    """The base of this package's warnings, and the category for input that looks like a slip."""


class AccuracyWarning(Warning):
    """There is a reason to doubt a result, such as a grid that is too coarse."""


class SamplingWarning(Warning):
    """A function could not be traced, so it is sampled, which is slower and can miss a pulse."""


def optional(module: str, extra: str) -> ModuleType:
    """Import a module that only an extra installs."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        advice = f"this needs {error.name}: pip install 'zassenhaus[{extra}]'"
        raise ModuleNotFoundError(advice, name=error.name) from error
