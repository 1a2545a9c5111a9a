"""What the files in `stored` were made from. An edit to a function here would orphan them."""

import math
import operator
from functools import partial

import numpy as np

import zassenhaus as zs

X = np.linspace(-8, 8, 48, endpoint=False)
RAMP = zs.Table([0, 1, 2], [0, 0.3, 0.1], "linear", "zero")
ANSATZ = """
    order = 4
    unknowns = b, c
    T = i h eps dx^2
    U = -i h/eps V(t)
    step = palindrome exp(b U) exp(T/2) exp((1 - 2 b) U + c [U, [T, U]])
"""
STRENGTH = 0.2
SHIFTS = {"a": [0.5, 1.0]}


def well(potential, **others):
    defaults = {"initial": "exp(-(x - a)^2/2)", "grid": {"x": (-8, 8, 48)}, "end": 1, "mass": 1}
    return zs.Problem(potential, constants={"a": 1, "k": 1}, **(defaults | others))


def traced(x, t, k):
    return k * x**2 / 2 + x * np.where(t > 0.5, RAMP(t) / (1 + t), 0) + 0.1 * np.exp(-(X**2))


def sampled(x, t):
    return x**2 / 2 + STRENGTH * x * math.sin(t)


def pieces(x, t):
    return x**2 / 2 + x * np.piecewise(t, [t < 0.4], [0.1, 0.2]) + np.round(0 * x, 1)


def root(x, t):
    return x**2 / 2 + x * np.where(t > 0.4, np.sqrt(t - 0.4) ** 6, 0)


def position(solution):
    return solution.observables["position"][-1]


class Scaled:
    _unit = 2

    def __call__(self, solution):
        return self._unit * position(solution)


def problems():
    return {
        "text": well("k*x^2/2 + x*ramp(t) + bump", tables={"ramp": RAMP}, arrays={"bump": 0 * X}),
        "levels": well([["x^2/2", "0.3"], ["0.3", "x^2/2 + 1"]], initial=[np.exp(-(X**2) / 2), 0]),
        "traced": well(traced),
        "sampled": well(sampled),
        "lambda": well(lambda x, t: x**2 / 2 + 0.2 * x * math.cos(t)),
    }


def others():
    """One of each type that pickles, but for problems."""
    recorded = well(
        "x^2/2",
        output={"count": 3, "snapshots": True},
        spectra={"of": "position", "max": 10, "fundamental": 1},
    )
    return {
        "table": RAMP,
        "named": zs.Scheme("srkn6b"),
        "derived": zs.derive(4, "gauss"),
        "carried": zs.derive(4).in_dimensions(2),
        "verification": zs.derive(4).verify(potential="static"),
        "conditions": zs.conditions(ANSATZ),
        "design": zs.design(ANSATZ, starts=8)[0],
        "solution": zs.solve(recorded),
        "eigenstates": zs.eigenstates(recorded, 2),
        "sweep": zs.sweep(recorded, SHIFTS, position),
        "remarks": [
            kind("cause")
            for kind in (zs.Error, zs.InputError, zs.SolverError)
            + (zs.Warning, zs.AccuracyWarning, zs.SamplingWarning)
        ],
    }


def sweeps():
    """The arguments of each stored sweep."""
    made, harmonic = problems(), well("x^2/2")
    switched, shaken = made["traced"], made["sampled"]
    state = operator.attrgetter("state")
    return {
        "solutions": {"problem": made["text"], "parameters": SHIFTS | {"ramp": [[0, 0.1, 0.2]]}},
        "traced": {"problem": made["traced"], "parameters": SHIFTS, "measure": state, "steps": 40},
        "sampled": {"problem": made["sampled"], "parameters": SHIFTS, "measure": position},
        "functions": {
            "problem": harmonic,
            "parameters": {"potential": [traced, sampled, pieces, root]},
            "measure": lambda solution: position(solution) * harmonic.cell_volume,
            "scheme": zs.Scheme("srkn6b"),
            "tolerance": 1e-6,
        },
        "closure": {
            "problem": harmonic,
            "parameters": SHIFTS,
            "measure": lambda solution: (
                position(solution) * switched.cell_volume * shaken.cell_volume
            ),
        },
        "partial": {"problem": well(partial(sampled)), "parameters": SHIFTS, "measure": state},
        "private": {"problem": harmonic, "parameters": SHIFTS, "measure": Scaled()},
    }
