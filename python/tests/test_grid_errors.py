"""The measured errors of the grid, and a run that cannot get its memory."""

import subprocess
import sys

import numpy as np
import pytest

import zassenhaus as zs


def coherent(potential, points):
    grid = {"x": (-10, 10, points)}
    return zs.Problem(potential, grid=grid, initial="exp(-(x-2)^2/2)", end="2*pi", mass=1)


@pytest.mark.filterwarnings("ignore::zassenhaus.Warning")
@pytest.mark.parametrize("potential", ["x^2/2", np.linspace(-10, 10, 40, endpoint=False) ** 2 / 2])
def test_a_check_measures_the_distance_from_the_true_state(potential):
    problem = coherent(potential, 40)
    solution = zs.solve(problem, tolerance=1e-9, check=True)
    exact = -np.exp(-((solution.axes["x"] - 2) ** 2) / 2)
    error = np.linalg.norm(solution.state - exact) / np.linalg.norm(exact)
    assert 0.5 < solution.grid_error / error < 2
    corrected = solution.observables["position"][-1] + solution.grid_changes["position"]
    assert corrected == pytest.approx(2, abs=1e-7)
    assert zs.solve(problem, steps=5).grid_error is None


def test_each_energy_has_its_error():
    with pytest.warns(zs.AccuracyWarning, match="too coarse"):
        found = zs.eigenstates(coherent("x^2/2", 24), 3)
    ratios = found.errors / abs(found.energies - [0.5, 1.5, 2.5])
    assert np.all((ratios > 0.2) & (ratios < 5))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_run_that_cannot_get_its_memory_raises_and_the_interpreter_lives():
    program = """
import resource, zassenhaus as zs
resource.setrlimit(resource.RLIMIT_AS, (2_000_000_000,) * 2)
for grid in [{"x": (-9, 9, 2**23)}, {"x": (-9, 9, 4096), "y": (-9, 9, 4096)}]:
    try:
        zs.solve(zs.Problem("x^2/2", grid=grid, initial="exp(-x^2)", end=1, mass=1))
    except MemoryError as error:
        print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert done.stdout.count("MB of memory") == 2
