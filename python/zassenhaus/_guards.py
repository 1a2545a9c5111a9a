"""Keeps the unused branch of an `np.where` from spoiling a formula.

A choice is written `c*a + (1 - c)*b`, which has no value where either branch has none. So within a
branch, an operand that could do harm is replaced by a harmless number wherever that branch is
unused: `sqrt(u)` becomes `sqrt(c*u + (1 - c)*1)`. Derivatives of every kind are then finite too.
A guard hides the operand's form from the solver's analyses, so it is added only at need.

Only the whole formula shows which choices surround an operand, so a formula under construction has
a mark such as `«3»` for each choice and each such operand.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ._arguments import Complex

MARK = re.compile(r"«(\d+)»")
NAME = re.compile(r"(?<![\w.])[^\W\d]\w*+(?!\()")
# The search for a zero halves its bracket this many times, twice over.
HALVINGS = 10

# For each ufunc: the place of an operand, a harmless value for it, and its margin, if it has one.
_HAZARDS: dict[str, list[tuple[int, float, str | None]]] = {
    "divide floor_divide remainder": [(1, 1, "{0}")],
    "reciprocal sqrt log log2 log10": [(0, 1, "{0}")],
    "arcsin arccos arctanh": [(0, 0, "1 - ({0})^2")],
    "log1p": [(0, 0, "1 + ({0})")],
    "arccosh": [(0, 2, "({0}) - 1")],
    "power float_power": [(0, 1, "{0}"), (1, 1, None)],
    "exp exp2 expm1 sinh cosh": [(0, 0, None)],
}
HAZARDS = {name: operands for names, operands in _HAZARDS.items() for name in names.split()}


@dataclass(frozen=True)
class Choice:
    condition: str
    chosen: str
    otherwise: str


@dataclass(frozen=True)
class Operand:
    """`margin` is the template of what vanishes at a pole or at the edge of a domain."""

    text: str
    harmless: float
    margin: str | None


@dataclass
class Marks:
    """The marked parts of a formula. `variables` gives those that a name depends on."""

    variables: Callable[[str], set[str]]
    parts: list[Choice | Operand] = field(default_factory=list)

    def mark(self, part: Choice | Operand) -> str:
        self.parts.append(part)
        return f"«{len(self.parts) - 1}»"

    def resolved(self, text: str, is_needed: Callable[[str | None], bool], limit: int) -> str:
        """The formula, with the guards that are needed, as judged by the margin of each operand.

        Beyond `limit` characters it raises `OverflowError`.
        """

        def expand(text: str, conditions: tuple[str, ...]) -> str:
            pieces, length = MARK.split(text), 0
            for n in range(len(pieces)):
                if n % 2:
                    pieces[n] = write(self.parts[int(pieces[n])], conditions)
                if (length := length + len(pieces[n])) > limit:
                    raise OverflowError
            return "".join(pieces)

        def write(part: Choice | Operand, conditions: tuple[str, ...]) -> str:
            if isinstance(part, Choice):
                c = expand(part.condition, conditions)
                chosen = expand(part.chosen, (*conditions, c))
                otherwise = expand(part.otherwise, (*conditions, f"(1 - {c})"))
                return f"({c}*{chosen} + (1 - {c})*{otherwise})"
            u = expand(part.text, conditions)
            used = "*".join(c for c in conditions if self._bears_on(c, u))
            if not used or not is_needed(part.margin and part.margin.format(u)):
                return u
            return f"({used}*({u}) + (1 - {used})*({part.harmless!r}))"

        return expand(text, ())

    def _bears_on(self, condition: str, operand: str) -> bool:
        """A guard in other variables would not help, and would keep a potential from separating."""
        own, others = (
            set().union(*map(self.variables, set(NAME.findall(text))))
            for text in (condition, operand)
        )
        return not own or bool(own & others)


def vanishes(margin: Callable[[float], Complex], times: list[float]) -> bool:
    """Whether values on the grid cross or touch zero, at or between these times."""
    times = sorted(times)
    values = [margin(t) for t in times]
    low, high = min(v.real.min() for v in values), max(v.real.max() for v in values)
    if low <= 0 <= high:
        return True
    sizes = [float(np.abs(v).min()) for v in values]
    if min(sizes) >= max(sizes) / 2:
        return False
    best, trail = min(zip(sizes, times, strict=True)), []
    reach = float(np.diff(times).max())
    for _ in range(2 * HALVINGS):
        reach /= 2
        for t in (max(best[1] - reach, times[0]), min(best[1] + reach, times[-1])):
            best = min(best, (float(np.abs(margin(t)).min()), t))
        trail.append(best[0])
    # Toward a zero the size goes on falling, and toward any other minimum it levels off.
    return trail[-1] <= trail[HALVINGS - 1] / 2
