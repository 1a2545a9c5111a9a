"""Derives, checks, generates and runs time-stepping schemes for the Schrödinger equation.

>>> import zassenhaus as zs
>>> scheme = zs.derive(order=6, layout="gauss")
>>> scheme.verify().order
6
>>> problem = zs.Problem(
...     potential="x^2/2 + x*sin(3*t)", initial="exp(-x^2/2)",
...     grid={"x": (-10, 10, 128)}, end=5, mass=1,
... )
>>> zs.solve(problem, scheme=scheme, tolerance=1e-8).state.shape
(128,)
"""

from ._design import Conditions, Design, conditions, design
from ._eigenstates import Eigenstates, eigenstates
from ._errors import (
    AccuracyWarning,
    Error,
    InputError,
    SamplingWarning,
    SolverError,
    Warning,
)
from ._gradient import Gradient, gradient
from ._native import VERSION as _VERSION
from ._problem import Problem
from ._scheme import Scheme, Verification, derive
from ._solve import Solution, solve
from ._sweep import Sweep, sweep
from ._table import Table

__version__ = _VERSION

__all__ = [
    "AccuracyWarning",
    "Conditions",
    "Design",
    "Eigenstates",
    "Error",
    "Gradient",
    "InputError",
    "Problem",
    "SamplingWarning",
    "Scheme",
    "Solution",
    "SolverError",
    "Sweep",
    "Table",
    "Verification",
    "Warning",
    "conditions",
    "derive",
    "design",
    "eigenstates",
    "gradient",
    "solve",
    "sweep",
]

# Tracebacks and pickles should name the public module, so that the private ones can move.
for _name in __all__:
    globals()[_name].__module__ = __name__
