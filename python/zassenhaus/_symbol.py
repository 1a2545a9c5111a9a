"""A stand-in for an array, which writes down the formula of whatever NumPy does to it."""

import inspect
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ._arguments import Complex
from ._fingerprint import fingerprint
from ._guards import HAZARDS, Choice, Marks, Operand
from ._table import Table

# Shared parts are written out each time, so a loop can double the length in every turn.
LONGEST_FORMULA = 500_000

SUM, PRODUCT, ATOM = range(3)
OPERATORS = {
    "add": (" + ", SUM),
    "subtract": (" - ", SUM),
    "multiply": ("*", PRODUCT),
    "divide": ("/", PRODUCT),
}
SAME_NAME = "sin cos tan sinh cosh tanh exp log log10 sqrt sign floor ceil hypot erf erfc"
SAME_NAME += " arcsin arccos arctan arctan2 arcsinh"
CALLS = {name: name for name in SAME_NAME.split()} | {
    "absolute": "abs",
    "fabs": "abs",
    "conjugate": "conj",
    "rint": "round",
    "power": "pow",
    "float_power": "pow",
    "remainder": "mod",
    "minimum": "min",
    "fmin": "min",
    "maximum": "max",
    "fmax": "max",
}
TEMPLATES = {
    "positive": "{0}",
    "negative": "(-{0})",
    "square": "pow({0}, 2)",
    "reciprocal": "(1/{0})",
    "exp2": "pow(2, {0})",
    "expm1": "(exp({0}) - 1)",
    "log2": "(log({0})/log(2))",
    "log1p": "log(1 + {0})",
    "arctanh": "(log((1 + {0})/(1 - {0}))/2)",
    "arccosh": "log({0} + sqrt(pow({0}, 2) - 1))",
    "expit": "((1 + tanh({0}/2))/2)",
    "floor_divide": "floor({0}/{1})",
    "deg2rad": f"({{0}}*{math.pi / 180!r})",
    "radians": f"({{0}}*{math.pi / 180!r})",
}
# These are exact where the two sides are equal, which is often at a grid point.
COMPARISONS = {
    "greater_equal": "step({0} - {1})",
    "less_equal": "step({1} - {0})",
    "greater": "(1 - step({1} - {0}))",
    "less": "(1 - step({0} - {1}))",
    "equal": "(step({0} - {1})*step({1} - {0}))",
    "not_equal": "(1 - step({0} - {1})*step({1} - {0}))",
}
# What these do to truth values. NumPy's sum of two is their `or`.
LOGIC = {
    **dict.fromkeys(["logical_and", "bitwise_and", "multiply"], "({0}*{1})"),
    **dict.fromkeys(["logical_or", "bitwise_or", "add"], "(1 - (1 - {0})*(1 - {1}))"),
    **dict.fromkeys(["logical_xor", "bitwise_xor"], "({0} + {1} - 2*{0}*{1})"),
    **dict.fromkeys(["logical_not", "invert"], "(1 - {0})"),
}


class Untraceable(Exception):
    """The function does something that no formula can say."""


def raised(error: Exception) -> str:
    """An exception as a reason. An address would make the same problem look new to a store."""
    return f"tracing it raises {type(error).__name__}: " + re.sub(r" at 0x\w+", "", str(error))


@dataclass
class Trace:
    """What the symbols of one call share: the data that their formulas name."""

    shape: tuple[int, ...]
    marks: Marks
    tables: dict[str, Table] = field(default_factory=dict)
    arrays: dict[str, Complex] = field(default_factory=dict)
    # It is kept since the function may catch the exception.
    refusal: str | None = None
    # The refusal without `LATER_FUNCTIONS`, which is part of a function's fingerprint in a store.
    stored_refusal: str | None = None

    def note(self, reason: str) -> None:
        self.stored_refusal = self.stored_refusal or reason

    def refuse(self, reason: str) -> NoReturn:
        self.note(reason)
        self.refusal = self.refusal or reason
        raise Untraceable(reason)

    def symbol(self, value: object) -> "Symbol":
        """A number or an array on the grid, as a symbol."""
        array = np.asarray(value)
        if array.dtype == object and array.ndim == 0 and isinstance(array.item(), Symbol):
            symbol: Symbol = array.item()
            return symbol if symbol.trace is self else self.refuse("it keeps an earlier result")
        if array.dtype.kind not in "biufc" or not np.isfinite(array).all():
            self.refuse("it uses a value that is not a finite number")
        is_truth = array.dtype == bool
        if array.size == 1:
            return Symbol(self, literal(complex(array.item())), is_truth=is_truth)
        values = np.array(np.broadcast_to(array, self.shape), dtype=np.complex128, order="C")
        name = f"array_{fingerprint(values)[:12]}"
        self.arrays[name] = values
        return Symbol(self, name, is_array=True, is_truth=is_truth)

    def written(self, template: str, *operands: object, is_truth: bool = False) -> "Symbol":
        """The template, which must need no brackets of its own, with the operands filled in."""
        symbols = [self.symbol(operand) for operand in operands]
        text = template.format(*(symbol.bracketed(ATOM) for symbol in symbols))
        return Symbol(self, text, ATOM, any(symbol.is_array for symbol in symbols), is_truth)

    def looked_up(self, name: str, table: Table, at: object) -> "Symbol":
        """A call of the table of that name."""
        place = self.symbol(at).copy()
        place.text = self.marks.mark(Operand(place.text, float(table.times[0]), None))
        return self.written(name + "({0})", place)


def literal(number: complex) -> str:
    """A number in the language of expressions, with no digit lost."""
    if number.imag:
        return f"({number.real!r} + {number.imag!r}*i)"
    return repr(number.real) if math.copysign(1, number.real) > 0 else f"({number.real!r})"


class Symbol(NDArrayOperatorsMixin):
    """A formula. It `is_array` if the real function would have an array here, and not a number."""

    def __init__(
        self,
        trace: Trace,
        text: str,
        precedence: int = ATOM,
        is_array: bool = False,
        is_truth: bool = False,
    ) -> None:
        if len(text) > LONGEST_FORMULA:
            trace.refuse("its formula is too long")
        self.trace, self.text, self.precedence = trace, text, precedence
        self.is_array, self.is_truth = is_array, is_truth

    def bracketed(self, precedence: int) -> str:
        return self.text if self.precedence >= precedence else f"({self.text})"

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:  # noqa: ANN401
        (target,) = options.pop("out", [None])
        if method != "__call__" or options or not isinstance(target, Symbol | None):
            self.trace.refuse(f"it uses `{ufunc.__name__}` other than on each value")
        result = _apply(self.trace, ufunc.__name__, [self.trace.symbol(a) for a in inputs])
        # `+=` changes an array under all its names, but makes a new number.
        return target._become(result) if target is not None and target.is_array else result

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        arguments: Sequence[object],
        options: Mapping[str, object],
    ) -> "Symbol":
        name = function.__name__
        if name not in FUNCTIONS:
            self.trace.note(f"`{name}` has no formula")
        else:
            try:
                return FUNCTIONS[name](self.trace, *arguments, **options)
            except TypeError as error:
                if _takes(FUNCTIONS[name], arguments, options):
                    raise
                self.trace.note(raised(error))
        if name in LATER_FUNCTIONS and _takes(LATER_FUNCTIONS[name], arguments, options):
            return LATER_FUNCTIONS[name](self.trace, *arguments, **options)
        is_known = name in FUNCTIONS or name in LATER_FUNCTIONS
        self.trace.refuse(f"`{name}` has no formula{' with these arguments' * is_known}")

    def __setitem__(self, mask: object, value: object) -> None:
        if not self.trace.symbol(mask).is_truth:
            self.trace.refuse("it sets single values of an array")
        self._become(_where(self.trace, mask, value, self))

    def __bool__(self) -> NoReturn:  # noqa: PLE0304
        self.trace.refuse("it branches on an argument, where `np.where` could be traced")

    def __float__(self) -> NoReturn:
        self.trace.refuse("it needs a plain number, as `math` and much of SciPy do")

    __int__ = __index__ = __complex__ = __float__

    def __getattr__(self, name: str) -> Callable[..., "Symbol"]:
        # After `np.asarray`, a ufunc calls the method of its own name.
        if name not in CALLS and name not in TEMPLATES:
            absent = AttributeError(f"a traced argument has no `{name}`")
            if name not in ("clip", "round"):
                raise absent
            self.trace.note(raised(absent))
        return partial(getattr(np, name), self)

    def copy(self) -> "Symbol":
        return Symbol(self.trace, self.text, self.precedence, self.is_array, self.is_truth)

    @property
    def real(self) -> "Symbol":
        return self.trace.written("re({0})", self)

    @property
    def imag(self) -> "Symbol":
        return self.trace.written("im({0})", self)

    def conj(self) -> "Symbol":
        return self.trace.written("conj({0})", self)

    def astype(self, dtype: type) -> "Symbol":
        if np.dtype(dtype) not in (np.float64, np.complex128) and not self.is_truth:
            self.trace.refuse(f"it converts to {np.dtype(dtype)}")
        return self.trace.written("{0}", self, is_truth=np.dtype(dtype) == bool)

    def read_table(self, table: Table) -> "Symbol":
        name = f"table_{fingerprint(table)[:12]}"
        self.trace.tables[name] = table
        return self.trace.looked_up(name, table, self)

    def _become(self, other: "Symbol") -> "Symbol":
        self.text, self.precedence, self.is_truth = other.text, other.precedence, other.is_truth
        return self


def _takes(
    rule: Callable[..., Symbol], arguments: Sequence[object], options: Mapping[str, object]
) -> bool:
    try:
        inspect.signature(rule).bind(None, *arguments, **options)
    except TypeError:
        return False
    return True


def _marked(trace: Trace, name: str, operands: list[Symbol]) -> list[Symbol]:
    """The operands of a ufunc, with a mark for each that an unused branch may have to replace."""
    if name.endswith("power") and re.fullmatch(r"\d+\.0", operands[1].text):
        return operands
    marked = [operand.copy() for operand in operands]
    for place, harmless, margin in HAZARDS.get(name, []):
        if not re.fullmatch(r"[\d.e+()-]+", text := operands[place].text):
            marked[place].text = trace.marks.mark(Operand(text, harmless, margin))
    return marked


def _apply(trace: Trace, name: str, operands: list[Symbol]) -> Symbol:
    operands = _marked(trace, name, operands)
    if name in LOGIC and all(operand.is_truth for operand in operands):
        return trace.written(LOGIC[name], *operands, is_truth=True)
    if name in COMPARISONS:
        return trace.written(COMPARISONS[name], *operands, is_truth=True)
    if name in OPERATORS:
        (sign, precedence), (a, b) = OPERATORS[name], operands
        text = a.bracketed(precedence) + sign + b.bracketed(precedence + 1)
        return Symbol(trace, text, precedence, a.is_array or b.is_array)
    if name in CALLS:
        return trace.written(f"{CALLS[name]}({', '.join(['{}'] * len(operands))})", *operands)
    if name == "heaviside":
        return trace.written("({1}*step({0}) + (1 - {1})*(1 - step(-{0})))", *operands)
    if name not in TEMPLATES:
        trace.refuse(f"`{name}` has no formula")
    return trace.written(TEMPLATES[name], *operands)


def _where(trace: Trace, condition: object, a: object, b: object) -> Symbol:
    if not trace.symbol(condition).is_truth:
        trace.refuse("it takes a number for a condition")
    parts = [trace.symbol(part) for part in (condition, a, b)]
    mark = trace.marks.mark(Choice(*(part.bracketed(ATOM) for part in parts)))
    return Symbol(trace, mark, is_array=any(part.is_array for part in parts))


def _select(
    trace: Trace, condlist: Sequence[object], choicelist: Sequence[object], default: object = 0
) -> Symbol:
    cases = reversed(list(zip(condlist, choicelist, strict=True)))
    return reduce(
        lambda rest, case: _where(trace, case[0], case[1], rest), cases, trace.symbol(default)
    )


def _piecewise(
    trace: Trace,
    x: object,
    condlist: object,
    funclist: Sequence[object],
    *arguments: object,
    **options: object,
) -> Symbol:
    conditions = list(condlist) if isinstance(condlist, list | tuple) else [condlist]
    pieces = [f(x, *arguments, **options) if callable(f) else f for f in funclist]
    default = pieces.pop() if len(pieces) > len(conditions) else 0
    # Here the last condition that holds wins.
    return _select(trace, conditions[::-1], pieces[::-1], default)


def _round(trace: Trace, a: object, decimals: int = 0) -> Symbol:
    template = "(round({0}*{1})/{1})" if decimals >= 0 else "(round({0}/{1})*{1})"
    return trace.written(template, a, 10.0 ** abs(decimals))


def _clip(trace: Trace, a: object, a_min: object = None, a_max: object = None) -> Symbol:
    for template, bound in (("max({0}, {1})", a_min), ("min({0}, {1})", a_max)):
        if bound is not None and not (isinstance(bound, float) and math.isinf(bound)):
            a = trace.written(template, a, bound)
    return trace.symbol(a)


def _interp(
    trace: Trace, x: Symbol, xp: Complex, fp: Complex, left: object = None, right: object = None
) -> Symbol:
    table = Table(xp, fp, interpolation="linear")
    first, last = table.times[[0, -1]]
    result = _clip(trace, x, first, last).read_table(table)
    if left is not None:
        result = _where(trace, x < first, left, result)
    return result if right is None else _where(trace, x > last, right, result)


def _polyval(trace: Trace, p: Sequence[object], x: object) -> Symbol:
    terms = (trace.written(f"({{0}}*pow({{1}}, {n}))", c, x) for n, c in enumerate(reversed(p)))
    return trace.symbol(reduce(operator.add, terms))


def _full_like(trace: Trace, a: Symbol, fill_value: object, dtype: type = float) -> Symbol:
    filled = trace.symbol(fill_value).astype(dtype)
    filled.is_array = True
    return filled


FUNCTIONS: dict[str, Callable[..., Symbol]] = {
    "where": _where,
    "select": _select,
    "clip": _clip,
    "interp": _interp,
    "polyval": _polyval,
    "full_like": _full_like,
    "zeros_like": lambda trace, a, dtype=float: _full_like(trace, a, 0, dtype),
    "ones_like": lambda trace, a, dtype=float: _full_like(trace, a, 1, dtype),
    "sinc": lambda trace, x: trace.written("sinc({0}*{1})", math.pi, x),
    "round": lambda trace, a: trace.written("round({0})", a),
    "real": lambda trace, val: val.real,
    "imag": lambda trace, val: val.imag,
}
# Stores of format 1 know a function that needs one of these as sampled, so they stand apart.
LATER_FUNCTIONS: dict[str, Callable[..., Symbol]] = {
    "piecewise": _piecewise,
    "clip": lambda trace, a, min=None, max=None: _clip(trace, a, min, max),
    "round": _round,
    "around": _round,
}
