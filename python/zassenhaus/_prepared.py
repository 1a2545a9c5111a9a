"""A user's function as a leaf of a problem."""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import cloudpickle

from ._arguments import Complex
from ._function import Function
from ._sampling import Sampled
from ._tracing import Formula

BYTECODE = sys.implementation.cache_tag


@dataclass(frozen=True)
class Pickled:
    """A traced function from a pickle. It is opened only at need, since it may not open here."""

    bytecode: str | None
    content: bytes


@dataclass(frozen=True)
class Prepared:
    """A function, and the form in which the solver takes it.

    Attributes:
        form: Its formula, or the reason to sample it.
        known_as: The formula, or the reason to sample it, by which a store of format 1 knows it.
        setting: The grid, the span and the names for which `form` was found.
        function: What a formula was traced from. None if it could not be pickled.
        original: The callable as it was given, where the others have a frozen copy.
        guessed: The variable of each parameter that is not named for what it gets.
        witness: Some values of a sampled function in `setting`, to show if it changes.
        is_unchecked: Whether a formula serves in a setting where it could not be checked.
    """

    form: Formula | Sampled
    known_as: Formula | str
    setting: dict[str, Any]
    function: Function | Pickled | None = None
    original: Callable[..., object] | None = None
    guessed: dict[str, str] = field(default_factory=dict)
    witness: Complex | None = None
    is_unchecked: bool = False

    def opened(self) -> Function | None:
        """The function, if it is still to be had."""
        if isinstance(self.form, Sampled):
            return self.form.function
        if not isinstance(self.function, Pickled):
            return self.function
        if self.function.bytecode == BYTECODE:
            with suppress(Exception):
                function: Function = pickle.loads(self.function.content)
                return function
        return None

    def stored(self) -> Formula | Sampled:
        """What stands for it in a fingerprint."""
        if isinstance(self.known_as, Formula):
            return self.known_as
        function = self.opened()
        return Sampled(function, self.known_as) if function else self.form

    def thawed(self) -> "Prepared":
        """The same with the callable as it was given, which reads its variables late."""
        if self.original is None or (function := self.opened()) is None:
            return self
        function = replace(function, call=self.original)
        if isinstance(self.form, Sampled):
            return replace(self, form=replace(self.form, function=function))
        return replace(self, function=function)

    def __getstate__(self) -> dict[str, Any]:
        function, content = self.function, None
        with suppress(Exception):
            content = cloudpickle.dumps(self.form if isinstance(self.form, Sampled) else function)
        if isinstance(function, Function):
            function = Pickled(BYTECODE, content) if content else None
        # A module's function pickles by its name, even if what it reads does not pickle.
        form = self.form if content else self.thawed().form
        return vars(self) | {"form": form, "function": function, "original": None}
