"""A whole run of three-levels.toml to 1e-3, beside a NumPy splitting that is as accurate.

    python benches/three_levels_numpy.py target/release/zassenhaus

NumPy splits the Hamiltonian three ways, so that no stage needs an exponential on the grid: the
kinetic and the static phases are computed once, and the couplings act by 3 × 3 matrices that are
all computed beforehand. It gets the best of two orders, at the fewest equal steps that reach 1e-3.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from real_problems import fewest_steps, seconds
from splitting import State, palindrome

PROBLEM = Path(__file__).parent.parent / "tests/problems/three-levels.toml"
TARGET = 1e-3
MASS, END = 11.495 * 1822.888486209, 3 * 41341.3733352

# The weights of the drifts and the kicks. S6 is from S. Blanes and P. C. Moan (2002).
SCHEMES = {
    "strang": (palindrome([], 2), palindrome([], 1)),
    "s6": (
        palindrome([0.0792036964311957, 0.353172906049774, -0.0420650803577195], 7),
        palindrome([0.209515106613362, -0.143851773179818], 6),
    ),
}


def solve(scheme: str, steps: int, initial: State) -> State:
    """The final state. The clock runs with the kinetic energy."""
    (drifts, kicks), h = SCHEMES[scheme], END / steps
    x = np.linspace(4, 10, 96, endpoint=False)
    kinetic = (2 * np.pi * np.fft.fftfreq(96, x[1] - x[0])) ** 2 / (2 * MASS)
    curves = ((0, 0.0274, 0.45, 5.82), (0.0669, 0.0379, 0.28, 6.3), (0.12, 0.03, 0.33, 6.6))
    static = np.array(
        [low + depth * (1 - np.exp(-a * (x - at))) ** 2 for low, depth, a, at in curves]
    )
    # The levels' offsets go with the drifts, where they are exact, and so does the carrier's phase.
    offsets = np.array([[0], [0.0669], [0.12]])
    merged = np.append(drifts[1:-1], 2 * drifts[0])
    drift_phases = [np.exp(-1j * h * own * (kinetic + offsets)) for own in merged]
    half_phases = [np.exp(-0.5j * h * own * (static - offsets)) for own in kicks]

    t = h * (np.arange(steps)[:, None] + np.cumsum(drifts)[:-1]).ravel()
    weights = 6e-4 * h * np.tile(kicks, steps)
    pump = weights * np.exp(-(((t / END - 0.58) / 0.14) ** 2)) * np.cos(0.0668 * t)
    stokes = weights * np.exp(-(((t / END - 0.42) / 0.14) ** 2)) * np.cos(0.0531 * t)
    g = np.zeros((len(t), 3, 3))
    g[:, 0, 1] = g[:, 1, 0] = pump
    g[:, 1, 2] = g[:, 2, 1] = stokes
    r = np.hypot(pump, stokes)[:, None, None] / np.pi
    rotations = np.eye(3) + 1j * np.sinc(r) * g - np.sinc(r / 2) ** 2 / 2 * (g @ g)

    edge = np.exp(-1j * h * drifts[0] * (kinetic + offsets))
    spectrum = np.fft.fft(initial) * edge
    for stage, rotation in enumerate(rotations):
        half = half_phases[stage % len(kicks)]
        spectrum = np.fft.fft(half * (rotation @ (half * np.fft.ifft(spectrum))))
        spectrum *= drift_phases[stage % len(kicks)]
    return np.asarray(np.fft.ifft(spectrum / edge))


def main(program: str, out: Path) -> None:
    """Prints the comparison."""
    run = [program, "run", str(PROBLEM), "--out", str(out)]
    exact_flags = ["--tolerance", "1e-6", "--times", f"0,{END - 1}", "--snapshots", "--no-plots"]
    subprocess.run([*run, *exact_flags], check=True, capture_output=True)
    initial, exact = np.load(out / "snapshots.npy")[0], np.load(out / "final.npy")
    np.save(out / "initial.npy", initial)

    def error(state: State) -> float:
        return float(np.linalg.norm(state - exact) / np.linalg.norm(initial))

    found = []
    for scheme in SCHEMES:

        def error_of(steps: int, scheme: str = scheme) -> float:
            return error(solve(scheme, steps, initial))

        if steps := fewest_steps(error_of, TARGET, 2**17 // len(SCHEMES[scheme][1])):
            child = [sys.executable, __file__, "child", scheme, str(steps), str(out)]
            found.append((seconds(child), f"NumPy, {scheme}, {steps} steps", error_of(steps)))
    theirs, name, their_error = min(found)
    print("| Run | Error | Seconds | Gain |\n| --- | --: | --: | --: |")
    print(f"| {name} | {their_error:.0e} | {theirs:.3f} | |")
    for flags in (["--no-plots", "--times", "T"], []):
        ours = seconds([*run, "--tolerance", str(TARGET), *flags])
        method = json.loads((out / "summary.json").read_text())["scheme"]
        name = f"{method}, {'final state only' if flags else 'with rows and plots'}"
        print(
            f"| {name} | {error(np.load(out / 'final.npy')):.0e} | {ours:.3f} | {theirs / ours:.1f} |"
        )


if __name__ == "__main__":
    if sys.argv[1] == "child":
        folder = Path(sys.argv[4])
        np.save(
            folder / "numpy.npy",
            solve(sys.argv[2], int(sys.argv[3]), np.load(folder / "initial.npy")),
        )
    else:
        with tempfile.TemporaryDirectory() as temporary:
            main(sys.argv[1], Path(temporary))
