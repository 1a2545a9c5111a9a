"""A problem: an equation, its grid, its span of time and what to record."""

import math
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, Self, TypeAlias

import cloudpickle
from numpy.typing import ArrayLike

from . import _native, _values
from ._arguments import Complex, Real, Source, existing
from ._errors import AccuracyWarning, InputError, SamplingWarning, Warning
from ._function import AXES
from ._progress import Watch, unseen
from ._sampling import Sampled
from ._table import Table
from ._values import Values

Number: TypeAlias = float | str
Field: TypeAlias = "Source | ArrayLike | Callable[..., Any] | Mapping[str, Any] | Sequence[Field]"

SECTIONS = ("constants", "tables", "arrays", "grid", "output", "observables", "spectra")


class Problem:
    """`iε ∂ₜu = −ε²/(2·mass) Δu + V u` on a periodic grid. It never changes, and it pickles.

    The arguments are the keys of a problem file, and any number may be an expression.

    Args:
        potential: An expression, an array, a file, or a function of `x, [y, [z,]] t`. For coupled
            levels, the rows of a matrix of these. A function may also take constants and tables,
            by their names.
        grid: `(min, max, points)` for `"x"`, and perhaps for `"y"` and `"z"`.
        initial: Like the potential, with a list for levels, or `{"eigenstate": n}`.
        end: The final time. Eigenstates need neither this nor `initial`.
        start: The initial time.
        tolerance: The one to take where a call gives neither a tolerance nor steps.
        mass: One number, or one for each axis. It is required, except in atomic units.
        epsilon: The equation's ħ.
        units: `"atomic"` defines `fs`, `eV` and the like.
        absorber: W ≥ 0 in V − iW, or `{"width": w}` for a layer that the solver shapes.
        constants: Names for numbers and expressions.
        tables: Names for a `Table` or a file.
        arrays: Names for values on the grid.
        output: What to record, such as `{"count": 200, "snapshots": True, "populations": 4}`.
        observables: Names for real functions f, to record ∫ f |u|².
        spectra: Such as `{"of": "acceleration", "fundamental": "omega"}`.

    >>> problem = Problem(
    ...     potential=lambda x, omega: omega**2 * x**2 / 2, initial="exp(-x^2/2)",
    ...     grid={"x": (-10, 10, 128)}, end="pi/omega", mass=1, constants={"omega": 1},
    ... )
    >>> problem.replace(omega=2, points=64)
    <Problem on 64 points, from t = 0 to 1.5708>
    """

    def __init__(
        self,
        potential: Field,
        *,
        grid: Mapping[str, Sequence[Number] | Mapping[str, Number]],
        initial: "Field | None" = None,
        end: Number | None = None,
        start: Number = 0,
        tolerance: Number | None = None,
        mass: Number | Sequence[Number] | None = None,
        epsilon: Number = 1,
        units: Literal["atomic"] | None = None,
        absorber: "Field | None" = None,
        constants: Mapping[str, complex | str] | None = None,
        tables: Mapping[str, Table | Source | Mapping[str, Any]] | None = None,
        arrays: Mapping[str, Source | ArrayLike | Mapping[str, Any]] | None = None,
        output: Mapping[str, Any] | None = None,
        observables: Mapping[str, Field] | None = None,
        spectra: Mapping[str, Any] | None = None,
    ) -> None:
        if mass is None and units is None:
            raise TypeError("`mass` is missing: give mass=1, or mass=0.5 for the paper's equation")
        given = {
            "units": units,
            "epsilon": epsilon,
            "mass": mass,
            "potential": potential,
            "absorber": absorber,
            "initial": initial,
            "constants": constants,
            "tables": tables,
            "arrays": arrays,
            "grid": grid,
            "time": {"start": start, "end": end, "tolerance": tolerance},
            "output": output,
            "observables": observables,
            "spectra": spectra,
        }
        self._values = _values.with_formulas(_values.with_contents(_values.normal(given, ())))
        # A sampled function is first called by a run, which is where its exceptions belong.
        if not self._sampled():
            _native.check(_values.lowered(self._values), unseen())

    @classmethod
    def read(cls, path: Source) -> Self:
        """Read a problem file. The files that it names are read too, and are not needed again."""
        with Watch("reading") as watch:
            return cls._of(_values.adopted(_native.read(existing(path), watch)))

    def replace(self, /, **changes: object) -> Self:
        """A copy with other values. It is cheap, and is checked only when it is used.

        A name is one that `--set` takes: a constant, a table, a key such as `epsilon`, `end` or
        `points`, or a dotted key such as `**{"y.points": 96}`. A table may be given just its new
        values. A section such as `constants={...}` gains those entries, and None removes a key.
        """
        values, is_ready = self._values, True
        for name, given in changes.items():
            for key, value in self._assignments(name, given):
                old = values.get("tables", {}).get(key[-1]) if key[:-1] == ("tables",) else None
                if old and not isinstance(value, Table | str | os.PathLike | Mapping | None):
                    value = old._replace(values=value)
                value = None if value is None else _values.normal(value, key)
                is_ready &= key[0] not in _values.DATA or isinstance(value, Table | float)
                values = _values.changed(values, key, value)
        return self._of(
            values if is_ready else _values.with_formulas(_values.with_contents(values))
        )

    @property
    def axes(self) -> dict[str, Real]:
        """The points of each axis, by its name."""
        return dict(zip(AXES, self._setting.positions, strict=False))

    @property
    def cell_volume(self) -> float:
        """The dx of ⟨a|b⟩ = Σ conj(a)·b·dx."""
        return math.prod((high - low) / points for low, high, points in self._setting.axes)

    @property
    def span(self) -> tuple[float, float]:
        """The start and the end."""
        return self._setting.span

    @property
    def constants(self) -> Mapping[str, float]:
        """The value of each constant that is a real number."""
        values = {name: self._setting.constant(name) for name in self._values.get("constants", {})}
        return MappingProxyType({name: v for name, v in values.items() if v is not None})

    @property
    def tables(self) -> Mapping[str, Table]:
        """The tables, by name."""
        return MappingProxyType(self._values.get("tables", {}))

    @cached_property
    def initial(self) -> Complex:
        """The initial state. Its shape is (x, y, z), with the level first if there are levels."""
        with Watch("finding the initial state") as watch:
            state, shape = _native.initial(_values.lowered(self._values), watch)
        state.flags.writeable = False
        return state.reshape(shape)

    def __repr__(self) -> str:
        shape = " × ".join(str(points) for _, _, points in self._setting.axes)
        return f"<Problem on {shape} points, from t = {self.span[0]:g} to {self.span[1]:g}>"

    # Only a sampled function is still there, and it may well be a lambda.
    def __getstate__(self) -> bytes:
        state: bytes = cloudpickle.dumps(self._values)
        return state

    def __setstate__(self, state: bytes) -> None:
        self._values = cloudpickle.loads(state)

    @classmethod
    def _of(cls, values: Values) -> Self:
        problem = cls.__new__(cls)
        problem._values = values
        return problem

    @cached_property
    def _setting(self) -> _native.Setting:
        return _values.setting_of(self._values)

    def _assignments(self, name: str, value: object) -> list[tuple[tuple[str, ...], object]]:
        """The keys that `name` stands for, each with its part of the value."""
        if name in ("potential", "initial"):
            return [((name,), value)]
        for section in _values.NAMES:
            if name in self._values.get(section, {}):
                return [((section, name), value)]
        if name in SECTIONS:
            if not isinstance(value, Mapping | None):
                raise TypeError(f"`{name}` must be a dictionary")
            return (
                [((name,), None)] if value is None else [((name, k), v) for k, v in value.items()]
            )
        if name.startswith("observables."):
            return [(tuple(name.split(".", 1)), value)]
        keys = _native.keys_named(_values.outline(self._values), name, unseen())
        if any(
            key.startswith(("initial.", "potential.")) and key != "initial.eigenstate"
            for key in keys
        ):
            raise InputError(f"`{name}` is an option of a file; give the file again, with it")
        return [(tuple(key.split(".")), value) for key in keys]

    def _sampled(self) -> list[Sampled]:
        return [leaf for _, leaf in _values.leaves(self._values) if isinstance(leaf, Sampled)]


def remarks(
    problem: Problem, of_problem: list[str], of_result: list[str]
) -> list[tuple[type[Warning], str]]:
    """Every warning about a result, with its category."""
    slow = [
        f"`{sampled.function.key}` cannot be traced, so it is sampled, which is slower: "
        + sampled.reason
        for sampled in problem._sampled()
        if sampled.function.key.startswith("potential")
    ]
    groups = ((Warning, of_problem), (SamplingWarning, slow), (AccuracyWarning, of_result))
    return [(category, text) for category, texts in groups for text in texts]


def issue(remarks: list[tuple[type[Warning], str]]) -> None:
    """Warn at the line that called the caller."""
    for category, text in remarks:
        warnings.warn(text, category, stacklevel=3)


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise TypeError(
            f"expected a Problem, as from Problem.read, but found {type(problem).__name__}"
        )
