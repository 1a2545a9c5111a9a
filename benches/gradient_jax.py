"""Time `zassenhaus.gradient` against JAX differentiating a jitted splitting, to equal accuracy.

Both give an overlap and its derivative by every row of a cubic pulse, in double precision. JAX gets
the splitting and the steps that bring its gradient within ACCURACY of a tight reference, in the
relative L² norm, with the fewest kicks. We must then be at least as accurate as it is. The reference
is ours, and that JAX comes so close checks it. Compilation is not timed.

    pip install . jax scipy && python benches/gradient_jax.py [laser|well]
"""

import itertools
import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.sparse.linalg import splu

import zassenhaus as zs
from splitting import Real, State

jax.config.update("jax_enable_x64", True)

ACCURACY = 1e-6
SPLITTINGS = ("srkn6b", "srkn11b", "srkn14a", "a19", "strang")

Array = Any
Gradient = Callable[[], Real]


@dataclass
class Case:
    """`iε u_t = −ε²/(2 mass) u_xx + (static + x·field(t)) u`, as both sides see it."""

    problem: zs.Problem
    static: Real
    epsilon: float
    mass: float
    target: State


def laser() -> Case:
    """The paper's problem, with its pulse in 2,000 rows. The target is the end under 95% of it."""
    t = np.linspace(0, 2.5, 2000)
    pulse = 10 * np.exp(-10 * (t - 1) ** 2) * np.sin(500 * (t - 1) ** 4 + 10)
    problem = zs.Problem.read(Path(__file__).parents[1] / "examples/chirped-laser.toml").replace(
        potential="x^4/5 - 2*x^2 + x*field(t)", tables={"field": zs.Table(t, pulse)}
    )
    target = zs.solve(problem.replace(field=0.95 * pulse)).state
    x = problem.axes["x"]
    return Case(problem, x**4 / 5 - 2 * x**2, 0.01, 0.5, target)


def well() -> Case:
    """The double well of examples/shape_pulse.py, from level 0 to level 1, under a resonant pulse."""
    t = np.linspace(0, 400, 201)
    problem = zs.Problem(
        "x^4/64 - x^2/4 + x^3/256 + x*field(t)",
        grid={"x": (-8, 8, 64)},
        end=400,
        mass=1,
        tables={"field": zs.Table(t, 0.02 * np.sin(np.pi * t / 400) ** 2 * np.cos(0.1568 * t))},
    )
    ground, excited = zs.eigenstates(problem, 2).states
    x = problem.axes["x"]
    return Case(problem.replace(initial=ground), x**4 / 64 - x**2 / 4 + x**3 / 256, 1, 1, excited)


def coefficients(scheme: str) -> tuple[float, Real, Real]:
    """The drift before the first kick, and the kicks of a step with the drift after each."""
    terms = [stage["terms"][0] for stage in json.loads(zs.Scheme(scheme).json())["stages"]]
    weights = [float(Fraction(term["coefficient"])) * (1 if term["k"] else -1) for term in terms]
    # Where steps meet, two stages merge.
    if terms[0]["k"]:
        return weights[0], np.array(weights[1::2]), np.append(weights[2:-1:2], 2 * weights[0])
    return 0, np.append(2 * weights[0], weights[2:-1:2]), np.array(weights[1::2])


def splitting(case: Case, scheme: str, steps: int, is_factored: bool) -> Gradient:
    """JAX differentiates by the strength of each kick, and a banded solve carries that to the rows."""
    x, table, h = case.problem.axes["x"], case.problem.tables["field"], case.problem.span[1] / steps
    lead, kicks, drifts = coefficients(scheme)
    times = h * (lead + np.append(0, np.cumsum(np.tile(drifts, steps))))
    # The last kick is the other half of the first. There is none if a drift leads.
    half = 0 if lead else kicks[0] / 2
    weights = np.append(np.tile(kicks, steps), half) * h / case.epsilon
    weights[0] -= half * h / case.epsilon

    knots = make_interp_spline(table.times, table.values).t
    at_rows = BSpline.design_matrix(table.times, knots, 3)
    to_spline, to_rows = splu(at_rows.tocsc()), splu(at_rows.T.tocsc())
    at_kicks = BSpline.design_matrix(times, knots, 3, extrapolate=True)

    k = 2 * np.pi * np.fft.fftfreq(len(x), x[1] - x[0])
    rate = -0.5j * case.epsilon * k**2 / case.mass * h
    kinetic = np.exp(np.outer(drifts, rate))
    static = np.exp(-1j * h / case.epsilon * np.outer(kicks, case.static))
    undo = np.exp(1j * half * h / case.epsilon * case.static)
    ends = np.array([case.problem.initial, case.target])
    start, bra = np.fft.ifft(np.fft.fft(ends) * np.exp(lead * rate)) * undo

    # exp(iθx) is an outer product, which takes some 2√n exponentials in place of n.
    width = max(n for n in range(1, int(len(x) ** 0.5) + 1) if len(x) % n == 0)
    coarse, fine = x[::width], x[:width] - x[0]

    def phases(theta: Array) -> Array:
        """What the scan gets for each kick. Either form can be the faster, so both are timed."""
        theta = theta[..., None]
        return [jnp.exp(-1j * theta * part) for part in (coarse, fine)] if is_factored else [theta]

    def kicked(u: Array, parts: list[Array]) -> Array:
        return u * (jnp.outer(*parts).ravel() if is_factored else jnp.exp(-1j * parts[0] * x))

    def step(u: Array, parts: list[Array]) -> tuple[Array, None]:
        for stage in range(len(kicks)):
            u = kicked(u, [part[stage] for part in parts]) * static[stage]
            u = jnp.fft.ifft(jnp.fft.fft(u) * kinetic[stage])
        return u, None

    def overlap(thetas: Array) -> Array:
        u, _ = jax.lax.scan(step, jnp.asarray(start), phases(thetas[:-1].reshape(steps, -1)))
        u = kicked(u, phases(thetas[-1]))
        return jnp.abs(jnp.vdot(bra, u) * case.problem.cell_volume) ** 2

    differentiate = jax.jit(jax.value_and_grad(overlap)).lower(weights).compile()

    def gradient() -> Real:
        _, by_kick = differentiate(weights * (at_kicks @ to_spline.solve(table.values)))
        return np.asarray(to_rows.solve(at_kicks.T @ (weights * np.asarray(by_kick))))

    return gradient


def ours(case: Case, tolerance: float) -> Real:
    # An optimiser would make this copy too.
    problem = case.problem.replace(field=case.problem.tables["field"].values)
    return np.asarray(
        zs.gradient(problem, target=case.target, wrt="field", tolerance=tolerance, progress=False)[
            1
        ]
    )


def cheapest(case: Case, is_accurate: Callable[[str, int], bool]) -> tuple[str, int]:
    """The splitting and the steps with the fewest kicks. It is far more accurate to end on rows."""
    intervals = len(case.problem.tables["field"].times) - 1
    stages = {scheme: len(coefficients(scheme)[1]) for scheme in SPLITTINGS}
    on_rows = itertools.product(SPLITTINGS[:-1], range(intervals, 20 * intervals, intervals))
    by_work = sorted(on_rows, key=lambda setting: stages[setting[0]] * setting[1])
    best: tuple[str, int] = next(setting for setting in by_work if is_accurate(*setting))
    for scheme in SPLITTINGS:
        while True:
            steps = int(0.9 * stages[best[0]] * best[1] / stages[scheme])
            counts = {steps, steps // intervals * intervals} - {0}
            if not (passed := [n for n in counts if is_accurate(scheme, n)]):
                break
            best = scheme, min(passed)
    return best


def seconds(gradient: Gradient) -> float:
    """The least of as many runs as fit in two seconds, or of two."""
    times: list[float] = []
    while len(times) < 2 or sum(times) < 2:
        start = time.perf_counter()
        gradient()
        times.append(time.perf_counter() - start)
    return min(times)


def compare(name: str, case: Case) -> None:
    reference = ours(case, 1e-11)

    def error(gradient: Gradient) -> float:
        return float(np.linalg.norm(gradient() - reference) / np.linalg.norm(reference))

    def timed(label: str, gradient: Gradient) -> tuple[float, float]:
        found = error(gradient), seconds(gradient)
        print(f"{name:6} {label:42} {found[0]:9.1e} {found[1]:9.4f}", flush=True)
        return found

    def ours_within(allowed: float) -> float:
        settings = (partial(ours, case, tolerance) for tolerance in 10 ** -np.arange(2, 11, 0.5))
        own = next(setting for setting in settings if error(setting) <= allowed)
        return timed(f"zassenhaus, tolerance {own.args[1]:.0e}", own)[1]

    scheme, steps = cheapest(case, lambda s, n: error(splitting(case, s, n, True)) <= ACCURACY)
    forms = {"plain": False, "factored": True}
    rows = [
        timed(
            f"JAX, {steps} steps of {scheme}, {form}", splitting(case, scheme, steps, is_factored)
        )
        for form, is_factored in forms.items()
    ]
    reached, theirs = min(rows, key=lambda row: row[1])
    equal, enough = theirs / ours_within(reached), theirs / ours_within(ACCURACY)
    print(
        f"{name:6} JAX takes {equal:.1f} times as long, or {enough:.1f} if {ACCURACY:g} is enough\n"
    )


if __name__ == "__main__":
    print(f"{'':6} {'':42} {'error':>9} {'seconds':>9}")
    cases = {"well": well, "laser": laser}
    for name in sys.argv[1:] or cases:
        compare(name, cases[name]())
