"""An outside baseline: srkn11b in plain NumPy on the paper's problem, in two gauges.

    python benches/numpy_baseline.py results/final.npy

The argument is a reference state from `zassenhaus run examples/chirped-laser.toml --tolerance
1e-11`. For each gauge, the script finds the fewest steps that reach 1e-8, and times that run.
"""

import sys
import time
from collections.abc import Callable

import numpy as np

from splitting import SCHEMES, Real, State, kicks

EPSILON, END, POINTS, TARGET = 0.01, 2.5, 2000, 1e-8
X: Real = np.linspace(-5, 5, POINTS, endpoint=False)
K: Real = np.asarray(2 * np.pi * np.fft.fftfreq(POINTS, 10 / POINTS), dtype=np.float64)
WELL: Real = X**4 / 5 - 2 * X**2
INITIAL: State = ((0.01 * np.pi) ** -0.25 * np.exp(-((X + 2.5) ** 2) / 0.02)).astype(complex)

DRIFTS = SCHEMES["srkn11b"][1]


def field(t: Real) -> Real:
    """The chirped pulse."""
    return 10 * np.exp(-10 * (t - 1) ** 2) * np.sin(500 * (t - 1) ** 4 + 10)


def length_gauge(steps: int) -> State:
    """The equation as it stands. The field is sampled at each kick."""
    times, weights = kicks("srkn11b", END, steps)
    drifts = [np.exp(-1j * EPSILON * (END / steps) * d * K**2) for d in DRIFTS]
    u = INITIAL
    for stage, (strength, weight) in enumerate(zip(field(times), weights, strict=True)):
        if stage:
            u = np.fft.ifft(np.fft.fft(u) * drifts[(stage - 1) % len(DRIFTS)])
        u = u * np.exp((WELL + strength * X) * (-1j * weight / EPSILON))
    return u


def field_integrals(times: Real) -> tuple[Real, Real, Real]:
    """A = ∫ field, ∫ A and ∫ A² from 0 to each time, by Gauss collocation on fine panels."""
    edges, where = np.unique(np.append(times, np.linspace(0, END, 2001)), return_inverse=True)
    legendre = np.polynomial.legendre
    nodes, weights = legendre.leggauss(12)
    basis = np.linalg.inv(legendre.legvander(nodes, 11))
    to_nodes = legendre.legval(nodes, legendre.legint(basis, lbnd=-1))
    half = np.diff(edges)[:, None] / 2

    def running(values: Real) -> Real:
        return np.concatenate([[0], np.cumsum((values * half) @ weights)])

    samples = field(edges[:-1, None] + half * (1 + nodes))
    impulse = running(samples)
    inside = impulse[:-1, None] + (samples * half) @ to_nodes
    asked = where[: len(times)]
    return impulse[asked], running(inside)[asked], running(inside**2)[asked]


def velocity_gauge(steps: int) -> State:
    """With u = exp(-i x A/ε) v, the field moves into the drifts, which integrate it exactly."""
    times, weights = kicks("srkn11b", END, steps)
    impulse, shift, square = field_integrals(times)
    phases = {weight: np.exp(WELL * (-1j * weight / EPSILON)) for weight in set(weights)}
    v = INITIAL * phases[weights[0]]
    for duration, moved, weight in zip(np.diff(times), np.diff(shift), weights[1:], strict=True):
        drift = np.exp(1j * K * (2 * moved - EPSILON * duration * K))
        v = np.fft.ifft(np.fft.fft(v) * drift) * phases[weight]
    return np.asarray(v * np.exp(-1j * (X * impulse[-1] + square[-1]) / EPSILON))


def report(solve: Callable[[int], State], reference: State) -> None:
    """Prints the cost of the first run, on a ladder of steps 5% apart, that reaches the target."""
    for rung in range(100):
        steps = round(100 * 1.05**rung)
        start = time.perf_counter()
        state = solve(steps)
        seconds = time.perf_counter() - start
        error = np.linalg.norm(state - reference) / np.linalg.norm(reference)
        if error <= TARGET:
            ffts = 2 * len(DRIFTS) * steps
            print(f"{solve.__name__}: {steps} steps, {ffts} FFTs, {error:.1e}, {seconds:.3f} s")
            return
    sys.exit(f"{solve.__name__} never reached {TARGET}: is the reference from this problem?")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for gauge in (velocity_gauge, length_gauge):
        report(gauge, np.load(sys.argv[1]))
