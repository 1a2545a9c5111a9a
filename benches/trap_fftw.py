"""driven-trap-3d by srkn11b on pyFFTW, with measured plans on two threads.

    python benches/trap_fftw.py STEPS [final.npy]

`cargo bench --bench dimensions` finds the steps. The static phases are kept, the drive is a product
of two lines, and each pass is shared between the threads.
"""

import importlib
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from splitting import SCHEMES, State, kicks

POINTS, END = 64, 4.0


def main() -> None:
    """Prints the best of five times, the set-up, and the distance from any given state."""
    # Imported by name, since it has no types to check.
    pyfftw = importlib.import_module("pyfftw")
    steps, began = int(sys.argv[1]), time.perf_counter()
    line = np.linspace(-9, 9, POINTS, endpoint=False)
    x, y, z = np.meshgrid(line, line, line, indexing="ij", sparse=True)
    k = 2 * np.pi * np.fft.fftfreq(POINTS, 18 / POINTS)
    kinetic = (k[:, None, None] ** 2 + k[:, None] ** 2 + k**2) / 2
    static = (x**2 + y**2 + z**2) / 2 + 0.02 * y**2 * (x**2 + z**2) + 0.3 * np.cos(x + z)
    initial = np.pi**-0.75 * np.exp(-((x - 1) ** 2 + y**2 + (z + 0.5) ** 2) / 2)

    u = pyfftw.empty_aligned((POINTS,) * 3, "complex128", n=64)
    forward, inverse = (
        pyfftw.FFTW(u, u, axes=(0, 1, 2), direction=way, flags=["FFTW_MEASURE"], threads=2)
        for way in ("FFTW_FORWARD", "FFTW_BACKWARD")
    )
    times, weights = kicks("srkn11b", END, steps)
    drifts = [np.exp(-1j * END / steps * d * kinetic) / u.size for d in SCHEMES["srkn11b"][1]]
    phases = {weight: np.exp(-1j * weight * static) for weight in set(weights)}
    pool = ThreadPoolExecutor(2)
    set_up = time.perf_counter() - began

    def multiply(*factors: State) -> None:
        def half(part: slice) -> None:
            for factor in factors:
                u[part] *= factor[part]

        list(pool.map(half, (slice(POINTS // 2), slice(POINTS // 2, POINTS))))

    def solve() -> float:
        u[...] = initial
        start = time.perf_counter()
        for stage, (t, weight) in enumerate(zip(times, weights, strict=True)):
            if stage:
                forward.execute()
                multiply(drifts[(stage - 1) % len(drifts)])
                inverse.execute()
            ramp = np.exp(-0.3j * weight * np.sin(2 * t) * line)
            multiply(phases[weight], np.multiply.outer(ramp, ramp)[:, :, None])
        return time.perf_counter() - start

    print(f"{min(solve() for _ in range(5)):.4f} s, after {set_up:.4f} s of plans and phases")
    for path in sys.argv[2:]:
        print(f"error {np.linalg.norm(u - np.load(path)) / np.linalg.norm(initial):.1e}")


if __name__ == "__main__":
    main()
