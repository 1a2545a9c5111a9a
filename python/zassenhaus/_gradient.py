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


class Gradient(tuple[float, Any]):
    """The pair of an objective and its gradient, which also knows how the runs ended.

    Attributes:
        states: The final state. With `initials`, one for each of them along a first axis.
        error_estimate: The estimated error of a final state from time stepping, relative to its
            norm. With several states it is the largest, and with fixed steps None.
        warnings: Reasons to doubt the result.
        notes: Limits of the result that are too slight for a warning.
    """

    states: Complex
    error_estimate: float | None
    warnings: list[str]
    notes: list[str]


def gradient(
    problem: Problem,
    *,
    wrt: str | Sequence[str],
    target: ArrayLike | None = None,
    expectation: "Field | None" = None,
    objective: Objective | None = None,
    initials: Sequence[ArrayLike] | Complex | None = None,
    tolerance: float | None = None,
    scheme: Scheme | Source | None = None,
    steps: int | None = None,
    progress: bool | None = None,
) -> Gradient:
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
        initials: Several states to start from in place of the problem's own, as a gate needs.
            They count as given. Then u holds all the final states along a first axis, and so do
            `target` and λ. For n targets the objective is the fidelity |Σ ⟨targetₖ|uₖ⟩|² / n², and
            an expectation is summed over the states.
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
    recorded = ("observables", "output", "spectra", "flux")
    problem = problem._of(_values.without(problem._values, *recorded))
    states = None if initials is None else _stacked(initials, "initials", problem)
    if states is not None:
        problem = problem.replace(initial=states[0])
    _require_formulas(problem)
    _require_slopes(problem, names)
    choices, of_scheme = Method.of(scheme, steps, tolerance).prepared()

    goal: Complex | _native._Objective | None = None
    if target is not None and states is not None:
        goal = _stacked(target, "target", problem)
    elif target is not None:
        goal = on_grid(target, "target", problem._setting.positions)
    elif objective is not None:
        goal = partial(_checked, objective, problem._setting.positions)
    else:
        problem = problem.replace(**{"observables.expectation": expectation})
    with Watch("differentiating", progress) as watch:
        values = _values.lowered(problem._values)
        result = _native.gradient(values, choices, goal, states, names, watch)
    of_runs = list(dict.fromkeys(result["warnings"]))
    found = remarks(problem, result["problem_warnings"], of_scheme + of_runs)
    issue(found)
    is_number = isinstance(wrt, str) and wrt not in problem.tables
    slopes = float(result["derivatives"][0]) if is_number else result["derivatives"]
    pair = Gradient((result["value"], slopes))
    pair.states = result["states"].reshape(result["shape"] if states is None else states.shape)
    pair.error_estimate = result["error_estimate"]
    pair.warnings = [text for _, text in found]
    pair.notes = result["problem_notes"] + list(dict.fromkeys(result["notes"]))
    return pair


def _stacked(states: Any, name: str, problem: Problem) -> Complex:  # noqa: ANN401
    """Several states as one array."""
    if isinstance(states, str) or not np.iterable(states):
        raise TypeError(f"`{name}` must be a list of states")
    positions = problem._setting.positions
    arrays = [on_grid(state, f"{name}[{n}]", positions) for n, state in enumerate(states)]
    grid = tuple(map(len, positions))
    if not arrays or any(
        a.shape != arrays[0].shape or a.shape[-len(grid) :] != grid for a in arrays
    ):
        shapes = list(dict.fromkeys(array.shape for array in arrays))[:3]
        raise InputError(
            f"`{name}` must list one state or more, of one shape that ends in {grid}, but has {shapes}"
        )
    return np.stack(arrays)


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
