"""What the tests share, above all a solver that has nothing in common with the package."""

import subprocess
import sys
import textwrap
from itertools import pairwise
from pathlib import Path

import matplotlib
import numpy as np
from scipy.integrate import solve_ivp

import zassenhaus as zs

matplotlib.use("Agg")

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
X = np.linspace(-10, 10, 96, endpoint=False)
DX = X[1] - X[0]
PACKET = np.pi**-0.25 * np.exp(-((X - 1) ** 2) / 2)
# Only a hang comes near this. No test is judged by a clock.
PATIENCE = 600


def well(potential="x^2/2 + x*sin(3*t)", **others):
    defaults = {"initial": PACKET, "grid": {"x": (-10, 10, 96)}, "end": 2, "mass": 1}
    return zs.Problem(potential=potential, **(defaults | others))


def reference(potential, initial=PACKET, stops=(0, 2)):
    """Runge–Kutta on the grid of `well`, from each of the `stops` to the next."""
    kinetic = (2 * np.pi * np.fft.fftfreq(len(X), DX)) ** 2 / 2
    u = np.array(initial, dtype=complex)
    for start, end in pairwise(stops):

        def slope(t, flat, start=start, end=end):
            u = flat.reshape(np.shape(initial))
            v = np.asarray(potential(X, np.clip(t, start + 1e-13, end - 1e-13)))
            product = np.einsum("ijx,jx->ix", v, u) if u.ndim == 2 else v * u
            return -1j * (np.fft.ifft(kinetic * np.fft.fft(u)) + product).ravel()

        flat = solve_ivp(slope, (start, end), u.ravel(), "DOP853", rtol=1e-12, atol=1e-13).y[:, -1]
        u = flat.reshape(u.shape)
    return u


def position(solution):
    return solution.observables["position"][-1]


def distance(a, b):
    return np.linalg.norm(a - b) / np.linalg.norm(b)


def python(code, *arguments):
    """Start another interpreter."""
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def output_of(process):
    try:
        out, errors = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    assert process.returncode == 0, errors
    assert "panicked" not in errors
    return out.strip()
