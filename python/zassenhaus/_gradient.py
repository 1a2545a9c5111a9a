"""Derivatives of an objective of the final state."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _preparation, _values
from ._alignment import AXES, on_grid
from ._arguments import Complex, Real, Source, real_array
from ._errors import InputError
from ._problem import Field, Problem, issue, remarks, require_problem
from ._progress import Watch
from ._scheme import Scheme
from ._solve import Method

Objective: TypeAlias = Callable[[Complex], tuple[float, ArrayLike]]

# Formulas are checked again with the parameters moved by up to this fraction.
NUDGE = 1e-3


def gradient(
    problem: Problem,
    *,
    wrt: str | Sequence[str],
    target: ArrayLike | None = None,
    expectation: "Field | None" = None,
    objective: Objective | None = None,
    tolerance: float | None = None,
    scheme: Scheme | Source | None = None,
    steps: int | None = None,
    progress: bool | None = None,
) -> tuple[float, Any]:
    """An objective of the final state u, and its gradient, from the adjoint equation.

    The cost is that of a few runs, whatever the number of parameters. The pair is what
    `scipy.optimize.minimize(..., jac=True)` wants. Give one of `target`, `expectation` and
    `objective`. Here ⟨a|b⟩ = Σ conj(a)·b·dx, and nothing is normalised.

    Args:
        problem: What to solve. What it asks to record is ignored.
        wrt: A table, for an array with the derivative by each of its values. A constant, for a
            number. Or a list of such names, for one array with all those in turn.
        target: A state. The objective is |⟨target|u⟩|².
        expectation: A real f, in any form that an observable takes. The objective is ⟨u|f|u⟩. It
            counts as given, even if it uses a name in `wrt`.
        objective: A function of u that returns J, and the λ for which dJ = 2 Re ⟨λ|du⟩.
        tolerance, scheme, steps, progress: As for `solve`.

    >>> pushed = Problem(
    ...     "x^2/2 - force*x", initial="pi^(-1/4) * exp(-x^2/2)", constants={"force": 0.3},
    ...     grid={"x": (-10, 10, 96)}, end="pi", mass=1,
    ... )
    >>> mean, slope = gradient(pushed, expectation="x", wrt="force")
    >>> round(mean, 6), round(slope, 6)
    (0.6, 2.0)
    """
    require_problem(problem)
    if sum(goal is not None for goal in (target, expectation, objective)) != 1:
        raise TypeError("give exactly one of `target`, `expectation` and `objective`")
    names = [wrt] if isinstance(wrt, str) else list(wrt)
    if not names or len(set(names)) < len(names):
        raise InputError("`wrt` must list one name or more, each once")
    problem = problem._of(_values.without(problem._values, "observables", "output", "spectra"))
    _require_formulas(problem)
    _require_slopes(problem, names)
    choices, of_scheme = Method.of(scheme, steps, tolerance).prepared()

    goal: Complex | _native._Objective | None = None
    if target is not None:
        goal = on_grid(target, "target", problem._setting.positions)
    elif objective is not None:
        goal = partial(_checked, objective, problem._setting.positions)
    else:
        problem = problem.replace(**{"observables.expectation": expectation})
    with Watch("differentiating", progress) as watch:
        result = _native.gradient(_values.lowered(problem._values), choices, goal, names, watch)
    issue(remarks(problem, result["problem_warnings"], of_scheme + result["warnings"]))
    is_number = isinstance(wrt, str) and wrt not in problem.tables
    return result["value"], float(result["derivatives"][0]) if is_number else result["derivatives"]


def _require_formulas(problem: Problem) -> None:
    """Samples have no derivative by a name, nor by the time."""
    for sampled in problem._sampled():
        key, names = sampled.function.key, set(sampled.function.names)
        if taken := names - {*AXES, "t", "epsilon", "mass"}:
            need = f"it takes `{min(taken)}`"
        elif "t" in names and key.startswith("potential["):
            need = "coupled levels need its slope in time"
        else:
            continue
        raise InputError(
            f"a gradient needs `{key}` to be traced, since {need}; but {sampled.reason}"
        )


def _require_slopes(problem: Problem, names: list[str]) -> None:
    """A formula that is right at one value of a parameter may still have the wrong slope there."""
    if not _preparation.functions(problem._values):
        return
    generator = np.random.default_rng(0)
    tables = {name: table.values for name, table in problem.tables.items()}
    present: dict[str, Any] = {**problem.constants, **tables}
    moved = {
        name: value
        + NUDGE * (np.abs(value).max() or 1) * generator.uniform(0.5, 1, np.shape(value))
        for name, value in present.items()
        if name in names
    }
    changes = {name: value if name in tables else float(value) for name, value in moved.items()}
    if key := _preparation.mismatch(problem.replace(**changes)._tree):
        raise InputError(
            f"a gradient needs `{key}` to be traced, but its formula does not give its values once "
            f"`{'` or `'.join(moved)}` changes"
        )


def _checked(
    objective: Objective, positions: list[Real], state: Complex, shape: list[int]
) -> tuple[float, Complex]:
    result = objective(state.reshape(shape))
    if not isinstance(result, tuple | list) or len(result) != 2 or np.ndim(result[0]):
        raise TypeError("`objective` must return a number and its derivative by the state")
    costate = on_grid(result[1], "the objective's derivative", positions)
    if costate.shape != tuple(shape):
        raise InputError(
            f"the objective's derivative has shape {costate.shape}, but a state has {tuple(shape)}"
        )
    return float(real_array(result[0], "the objective")), costate.ravel()
