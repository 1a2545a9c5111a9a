"""Which variable, constant or table goes to each parameter of a user's function."""

import difflib
import inspect
import re
import unicodedata
from collections.abc import Callable, Collection

import numpy as np

from . import _native
from ._alignment import AXES
from ._errors import InputError
from ._function import Function

# Such a parameter is the time wherever it stands.
TIME = re.compile(r"_*times?_*", re.IGNORECASE)
LIKE_TIME = re.compile(r"(t+|tau|.*time.*)(\d+|_.*)?")
LIKE_CONSTANT = re.compile(
    r"(omega|w|freq\w*|amp\w*|strength|depth|width|force|field|phase|alpha|beta|gamma|delta|kappa"
    r"|lam\w*|mu|sigma|eps\w*|hbar|m|mass|[efgkv]|[aefgikvx]_?0)(\d+|_.*)?"
)


def bind(
    call: Callable[..., object], key: str, setting: _native.Setting, own: Collection[str]
) -> tuple[Function, dict[str, str]]:
    """Match the parameters of `call`, the value of `key`, in a problem with these `own` names.

    Parameters named as variables or as the problem's names get those. The others that have no
    default get the position and then the time, in order. The dictionary has the variable of each of
    those, but for a `time` that stands where the time belongs.
    """
    axes = AXES[: len(setting.axes)]
    variables = axes if key.startswith(("initial", "absorber")) else (*axes, "t")
    parameters = _parameters(call)
    if parameters is None:
        return Function(call, key, variables[: getattr(call, "nin", None)], ()), {}

    def is_known(p: inspect.Parameter) -> bool:
        is_implied = p.default is p.empty and p.name not in ("e", "pi")
        is_constant = is_implied and setting.constant(p.name) is not None
        return p.name in variables or p.name in own or is_constant

    wanted = [p for p in parameters if p.default is p.empty or is_known(p)]
    unnamed = [variable for variable in variables if all(p.name != variable for p in wanted)]
    positional: list[str] = []
    keywords: list[str] = []
    guessed: dict[str, str] = {}
    for index, p in enumerate(wanted):
        if index < len(parameters) and p is parameters[index] and p.kind is not p.KEYWORD_ONLY:
            if is_known(p):
                positional.append(p.name)
                continue
            if unnamed and p.name not in (*AXES, "t"):
                is_time = "t" in unnamed and TIME.fullmatch(p.name)
                if not is_time or len(unnamed) > 1:
                    guessed[p.name] = "t" if is_time else unnamed[0]
                positional.append(unnamed.pop(-1 if is_time else 0))
                continue
        elif is_known(p):
            keywords.append(p.name)
            continue
        raise InputError(
            f"in `{key}`: nothing can be passed as `{p.name}`; the function may take "
            f"{', '.join(variables)}, and the problem's constants, tables and arrays by name"
        )
    is_ambiguous = not all(map(TIME.fullmatch, guessed))
    if is_ambiguous and not {*positional, *keywords}.issuperset(axes):
        raise InputError(f"in `{key}`: name the function's parameters from {', '.join(variables)}")
    return Function(call, key, tuple(positional), tuple(keywords)), guessed


def _parameters(call: Callable[..., object]) -> list[inspect.Parameter] | None:
    """None if the function does not say, and so gets every variable."""
    if isinstance(call, np.ufunc):
        return None
    try:
        parameters = list(inspect.signature(call).parameters.values())
    except ValueError:
        return None
    if parameters and parameters[0].kind is inspect.Parameter.VAR_POSITIONAL:
        return None
    return [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def suspicion(parameter: str, variable: str, own: Collection[str]) -> str | None:
    """Why a parameter that gets this variable seems meant for something else."""
    name = _spelt(parameter)
    got = f"`{parameter}` gets {'the time' if variable == 't' else 'the position'} {variable}"
    if variable == "t" and TIME.fullmatch(parameter):
        return f"{got}, though by its place it would get a position; call it `t`"
    fits = LIKE_TIME.fullmatch(name) if variable == "t" else name == variable
    if fits and parameter not in own:
        return None
    if alike := [other for other in own if _are_alike(name, _spelt(other), variable == "t")]:
        meant = f"the problem's `{min(alike)}`"
    elif LIKE_TIME.fullmatch(name):
        meant = "the time, `t`"
    elif name in AXES:
        meant = f"the axis `{name}`"
    elif variable != "x" and LIKE_CONSTANT.fullmatch(name):
        meant = "a constant, and the problem has none of that name"
    else:
        return None
    return f"{got}, by its place, but looks like {meant}; call it `{variable}` if that is meant"


def _spelt(name: str) -> str:
    """In lower case, and with Greek letters written out."""
    words = (unicodedata.name(letter, "").split() for letter in name)
    letters = (w[-1] if w[:1] == ["GREEK"] else c for c, w in zip(name, words, strict=True))
    return "".join(letters).lower().strip("_")


def _are_alike(name: str, other: str, gets_time: bool) -> bool:
    # A position `r` beside a constant `r0` is usual.
    stem, others = (re.sub(r"[\d_]", "", text) for text in (name, other))
    if name == other or gets_time and (stem == others or {stem, others} == {"w", "omega"}):
        return True
    return len(name) > 2 and difflib.SequenceMatcher(None, name, other).ratio() >= 0.75
