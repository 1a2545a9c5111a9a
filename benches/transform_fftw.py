"""Our transforms against FFTW's, with measured plans, on one thread and on two.

    pip install pyfftw
    python benches/transform_fftw.py [SHAPE ...]

FFTW is given the better of its plans in place and out of place. Each time is the least of many, and
the mean of the two directions.
"""

import importlib
import os
import subprocess
import sys
import time
from collections.abc import Callable

SHAPES = ["512x512", "768x96", "64x64x64", "128x128x128", "256x256x256"]
BENCH = ["cargo", "bench", "--quiet", "--package", "zassenhaus-benches", "--bench", "transform"]


def least_seconds(work: Callable[[], object]) -> float:
    """The best of 200 runs, or of as many as fit in 1.5 s, but at least five."""
    times: list[float] = []
    while len(times) < 5 or (len(times) < 200 and sum(times) < 1.5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def fftw(shape: str, threads: int) -> float:
    """FFTW's seconds for one transform."""
    # Imported by name, since it has no types to check.
    pyfftw = importlib.import_module("pyfftw")
    lengths = [int(length) for length in shape.split("x")]
    source, other = (pyfftw.empty_aligned(lengths, "complex128", n=64) for _ in range(2))
    axes, flags = range(len(lengths)), ["FFTW_MEASURE", "FFTW_DESTROY_INPUT"]
    means = []
    for target in (source, other):
        plans = [
            pyfftw.FFTW(source, target, list(axes), direction, flags, threads)
            for direction in ("FFTW_FORWARD", "FFTW_BACKWARD")
        ]
        source[...] = 0
        means.append(sum(least_seconds(plan.execute) for plan in plans) / 2)
    return min(means)


def ours(shape: str, threads: int) -> float:
    """Our seconds for one transform."""
    environment = {**os.environ, "RAYON_NUM_THREADS": str(threads)}
    output = subprocess.check_output([*BENCH, "--", shape], env=environment, text=True)
    return float(output.split()[-1])


def main() -> None:
    """Prints a row for each shape."""
    print("| Shape | ms, one thread | Over FFTW | ms, two threads | Over FFTW | Gain from two |")
    print("| --- | --: | --: | --: | --: | --: |")
    for shape in sys.argv[1:] or SHAPES:
        cells, seconds = [shape], []
        for threads in (1, 2):
            seconds.append(ours(shape, threads))
            cells += [f"{1e3 * seconds[-1]:.3g}", f"{seconds[-1] / fftw(shape, threads):.2f}"]
        print("|", " | ".join(cells), f"| {seconds[0] / seconds[1]:.2f} |", flush=True)


if __name__ == "__main__":
    main()
