"""Pickles and sweep stores of the release still open and resume."""

import pickle
import shutil
import sys
from contextlib import nullcontext
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import released_cases as cases

import zassenhaus as zs
from conftest import distance

STORED = Path(__file__).parent / "stored"
pytestmark = pytest.mark.filterwarnings(
    "ignore::zassenhaus.SamplingWarning",
    "ignore::zassenhaus.AccuracyWarning",
    "ignore::RuntimeWarning",
)
same_bytecode = pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="holds bytecode of 3.11")


def opened(name):
    return pickle.loads((STORED / f"pickles/{name}.pickle").read_bytes())


@pytest.mark.parametrize(
    "name", ["text", "levels", "traced", "sampled", pytest.param("lambda", marks=same_bytecode)]
)
def test_a_problem_gives_the_same_state(name):
    problem, final = opened(f"problem-{name}")
    for copy in (problem, pickle.loads(pickle.dumps(problem))):
        assert distance(zs.solve(copy.replace(a=0.5), tolerance=1e-10).state, final) < 2e-10


def test_schemes_and_what_is_known_of_them():
    assert opened("named") == zs.Scheme("srkn6b")
    assert opened("derived") == zs.derive(4, "gauss")
    assert opened("carried") == zs.derive(4).in_dimensions(2)
    assert opened("verification").order == 4
    assert opened("conditions").to_sympy() == zs.conditions(cases.ANSATZ).to_sympy()
    design = opened("design")
    assert design.values["b"] == Decimal("0.166666666666666666666666666667")
    assert design.scheme.verify().error_norm == pytest.approx(design.error_norm)


def test_tables_results_and_remarks():
    assert opened("table")([0.5, 3]).tolist() == [0.15, 0]
    solution, found, sweep = map(opened, ["solution", "eigenstates", "sweep"])
    assert solution.to_xarray().position[-1] == pytest.approx(np.cos(1))
    assert solution.snapshots.shape == (3, 48) and "steps=" in repr(solution)
    np.testing.assert_allclose(found.to_xarray().energies, [0.5, 1.5])
    assert "energies=" in repr(found) and solution.plot().axes and found.plot().axes
    assert sweep.to_xarray().sel(a=0.5) == pytest.approx(0.5 * np.cos(1))
    assert [(type(r).__name__, str(r)) for r in opened("remarks")][1] == ("InputError", "cause")


@pytest.mark.parametrize(
    "name",
    ["solutions", "traced"]
    + [
        pytest.param(n, marks=same_bytecode)
        for n in ("sampled", "functions", "closure", "partial", "private")
    ],
)
def test_a_store_resumes_without_solving(name, tmp_path, monkeypatch):
    arguments = cases.sweeps()[name]
    pick = (lambda solution: solution.state) if name == "solutions" else np.asarray
    expected = zs.sweep(**arguments).to_array(pick)
    store = shutil.copytree(STORED / "sweeps" / name, tmp_path / "store")
    monkeypatch.delattr(zs._sweep, "run")
    for _ in range(2):
        # The release kept no record of a private attribute, nor of another problem's function.
        cause = {"private": "_unit", "closure": "potential"}.get(name)
        with pytest.warns(zs.Warning, match=f"cannot tell.*{cause}") if cause else nullcontext():
            resumed = zs.sweep(**arguments, store=store)
        np.testing.assert_allclose(resumed.to_array(pick), expected, atol=2e-6, equal_nan=False)
