"""Whole-process times of default runs, beside a NumPy splitting that is as accurate.

    python benches/real_problems.py target/release/zassenhaus [NAME[:TOLERANCE] ...]

NumPy gets the best of three splittings, at the fewest equal steps that reach the error of our
run, or a tenth of its tolerance if that is more. Our time includes its observables and plots, and
NumPy's only the final state.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from splitting import SCHEMES, Model, Real, State

HERE = Path(__file__).parent

# The search for steps gives up at this many points times kicks, about a minute of NumPy.
MOST_WORK = 1.5e9


def line(low: float, high: float, points: int) -> Real:
    """The points of a periodic grid."""
    return np.linspace(low, high, points, endpoint=False)


def inside(x: Real, reach: float) -> Real:
    """The share of each point's cell that is within `reach` of 0."""
    share: Real = np.clip(0.5 + (reach - np.abs(x)) / (x[1] - x[0]), 0, 1)
    return share


def morse(x: Real, depth: float, a: float, mass: float) -> tuple[Real, Real]:
    """The ground state of a Morse well at 0, and the well."""
    levels = np.sqrt(2 * mass * depth) / a
    ground = np.exp(levels * (1 - np.exp(-a * x)) - (levels - 0.5) * a * x)
    return ground, depth * (1 - np.exp(-a * x)) ** 2


def barrier() -> Model:
    """A packet at a rectangular barrier."""
    x = line(-150, 150, 2048)
    initial = (50 * np.pi) ** -0.25 * np.exp(-((x + 40) ** 2) / 100 + 1.5j * x)
    return Model(x, 1, 55, initial, 2 * inside(x, 0.5))


def box() -> Model:
    """A packet between hard walls, until it revives."""
    x = line(-0.6, 0.6, 512)
    initial = (0.005 * np.pi) ** -0.25 * np.exp(-100 * x**2 + 20j * x)
    return Model(x, 1, 4 / np.pi, initial, 1e6 * (1 - inside(x, 0.5)))


def five_photons() -> Model:
    """The OH stretch under an infrared pulse."""
    x, end = line(0.7, 12, 512), 41341.373

    def field(t: Real) -> Real:
        envelope = 328.5 / 5142.2064 * np.sin(np.pi * t / end) ** 2
        return np.asarray(envelope * np.cos(3424.19 / 219474.63 * (t - end / 2)))

    dipole = -1.6343157 * x * np.exp(-x / 1.1338359)
    return Model(x, 1728.539, end, *morse(x - 1.821, 0.1994, 1.189, 1728.539), dipole, field)


def razavy() -> Model:
    """A steep double well."""
    x = line(-7, 7, 128)
    initial = np.exp(-((x + 4.2483) ** 2) / (4 * 0.34**2))
    return Model(x, 0.5, 10, initial, -0.7 * np.cosh(x) + 0.01 * np.cosh(x) ** 2)


def walker_preston() -> Model:
    """HF in a continuous wave."""
    x, w = line(-0.8, 4.32, 64), 0.01787
    well = morse(x, 0.2251, 1.1741, 1745)
    return Model(x, 1745, 20 * np.pi / w, *well, 0.011025 * x, lambda t: np.cos(w * t))


def harmonics() -> Model:
    """An atom in a strong pulse, with the layer that the solver shapes."""
    x, end, width = line(-140, 140, 1024), 16 * np.pi / 0.057, 60

    def profile(depth: Real) -> Real:
        q = np.sin(np.pi / 2 * np.maximum(depth, 0.007))
        return np.asarray(np.exp(0.5 * (1 - 1 / q) - 5 * (1 - q**2)))

    def field(t: Real) -> Real:
        return np.asarray(0.0534 * np.sin(np.pi * t / end) ** 2 * np.sin(0.057 * t))

    peak = 7 * np.pi / (x[1] - x[0]) / (2 * width * profile((np.arange(32) + 0.5) / 32).mean())
    s = np.sqrt(x**2 + 2)
    ground = (1 + s) * np.exp(-s)
    static = -1 / s - 1j * peak * profile((np.abs(x) - 140 + width) / width)
    return Model(x, 1, end, ground / np.sqrt(ground @ ground * (x[1] - x[0])), static, x, field)


MODELS: dict[str, Callable[[], Model]] = {
    model.__name__.replace("_", "-"): model
    for model in (barrier, box, five_photons, razavy, walker_preston, harmonics)
}


def seconds(command: list[str]) -> float:
    """The best of up to three runs of a process."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 4:
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def fewest_steps(error: Callable[[int], float], target: float, most: int) -> int | None:
    """To within 10%, unless it is above `most`."""
    steps = 16
    while (found := error(steps)) > target:
        steps *= 4 if found > 1e3 * target or found > 0.1 else 2
        if steps > most:
            return None
    low = steps // 4
    while steps > 1.1 * low + 1:
        middle = round((low * steps) ** 0.5)
        low, steps = (low, middle) if error(middle) <= target else (middle, steps)
    return steps


def row(program: str, request: str, out: Path) -> str:
    """Measures one problem, at the tolerance after a colon or else at the default."""
    name, _, tolerance = request.partition(":")
    model = MODELS[name]()
    folder = HERE.parent / "examples" if name == "harmonics" else HERE / "problems"
    run = [program, "run", str(folder / f"{name}.toml"), "--out", str(out)]

    def final(*flags: str) -> State:
        subprocess.run([*run, "--no-plots", *flags], check=True, capture_output=True)
        return np.asarray(np.load(out / "final.npy"))

    ours = seconds([*run, "--tolerance", tolerance] if tolerance else run)
    summary, state = json.loads((out / "summary.json").read_text()), np.load(out / "final.npy")
    exact = final("--tolerance", str(summary["tolerance"] / 300))

    def error(state: State) -> float:
        return float(np.linalg.norm(state - exact) / np.linalg.norm(model.initial))

    target = max(error(state), summary["tolerance"] / 10)
    # Our program takes the same steps as the script, and finds their number sooner.
    best, least = None, round(MOST_WORK / (len(model.x) + 500))
    for scheme, (_, drifts) in reversed(SCHEMES.items()):

        def error_of(steps: int, scheme: str = scheme) -> float:
            try:
                return error(final("--scheme", scheme, "--steps", str(steps)))
            except subprocess.CalledProcessError:
                # Too few steps are unstable in an absorber.
                return np.inf

        if steps := fewest_steps(error_of, target, least // len(drifts)):
            best, least = (scheme, steps), steps * len(drifts)

    method = f"{summary['scheme']} | {summary['tolerance']:.0e}"
    cells = f"| {request} | {method} | {error(state):.0e} | {ours:.3f} |"
    if best is None:
        return f"{cells} none within a minute | | |"
    theirs = seconds([sys.executable, __file__, "child", name, best[0], str(best[1]), str(out)])
    assert error(np.load(out / "numpy.npy")) < 1.5 * target
    return f"{cells} {best[0]}, {best[1]} steps | {theirs:.3f} | {theirs / ours:.1f} |"


def main() -> None:
    """Prints the table, or is the NumPy process."""
    if sys.argv[1] == "child":
        name, scheme, steps, out = sys.argv[2:]
        np.save(Path(out) / "numpy.npy", MODELS[name]().solve(scheme, int(steps)))
        return
    print("| Problem | Method | Tolerance | Error | Seconds | NumPy's best | Seconds | Gain |")
    print("| --- | --- | --: | --: | --: | --- | --: | --: |")
    for name in sys.argv[2:] or MODELS:
        with tempfile.TemporaryDirectory() as folder:
            print(row(sys.argv[1], name, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
