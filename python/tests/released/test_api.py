"""A program against the release's API, with every public name, argument and attribute.

It stands for users' programs, so it may grow, but what is here must go on passing as it is.
"""

import json
import math
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pytest
from released_cases import ANSATZ, X

import zassenhaus as zs

GRID = {"x": (-8, 8, 48)}
PACKET = np.pi**-0.25 * np.exp(-((X - 1) ** 2) / 2)


def test_names():
    names = """AccuracyWarning Conditions Design Eigenstates Error InputError Problem SamplingWarning
        Scheme Solution SolverError Sweep Table Verification Warning conditions derive design
        eigenstates gradient solve sweep"""
    assert set(names.split()) <= set(zs.__all__) and zs.__version__.count(".") == 2
    parents = {
        zs.Error: [Exception],
        zs.InputError: [zs.Error, ValueError],
        zs.SolverError: [zs.Error, RuntimeError],
        zs.Warning: [UserWarning],
        zs.AccuracyWarning: [zs.Warning],
        zs.SamplingWarning: [zs.Warning],
    }
    assert all(issubclass(kind, parent) for kind in parents for parent in parents[kind])


def test_schemes(tmp_path):
    scheme = zs.derive(
        order=4,
        layout="gauss",
        basis="integrals",
        dimensions=1,
        potential="general",
        semiclassical=False,
        progress=False,
    )
    assert (scheme.name, scheme.order) == ("gauss4", 4) and scheme == zs.derive(4, "gauss")
    (tmp_path / "scheme.txt").write_text(scheme.text(), "utf-8")
    for source in (str(scheme), scheme.json(), tmp_path / "scheme.txt", "gauss4"):
        assert zs.Scheme(source=source).order == 4
    assert "gauss4" in repr(scheme) and scheme in {scheme}
    assert r"\begin{document}" in scheme.latex() and scheme._repr_latex_().startswith("$$")
    assert scheme.in_dimensions(dimensions=2).order == 4 and len(scheme.to_sympy()) > 2
    assert "impl Stepper for Gauss4" in scheme.generate(dimensions=1, progress=False)

    verdict = scheme.verify(potential="static", progress=False)
    assert isinstance(verdict, zs.Verification) and verdict.holds and verdict.error_norm > 0
    assert verdict.order == 4 <= verdict.effective_order and verdict.semiclassical_order > 0
    assert str(verdict) == verdict.text() != verdict.text(error_term=True)


def test_design():
    conditions = zs.conditions(ansatz=ANSATZ, progress=False)
    assert isinstance(conditions, zs.Conditions) and str(conditions) == conditions.text()
    assert len(conditions) == len(conditions.to_sympy()) == 2
    assert json.loads(conditions.json())["conditions"] and "document" in conditions.latex()
    copy = zs.Conditions(text=conditions.text(), latex=conditions.latex(), json=conditions.json())
    assert len(copy) == 2
    best = zs.design(ansatz=ANSATZ, seed=1, starts=8, progress=False)[0]
    assert best == zs.Design(values=best.values, error_norm=best.error_norm, scheme=best.scheme)
    assert abs(6 * best.values["b"] - 1) < Decimal("1e-25") and best.scheme.order == 4


def test_tables():
    table = zs.Table(times=[0, 2], values=[0, 1], interpolation="linear", outside="zero")
    assert table(at=[1, 3]).tolist() == [0.5, 0]
    assert (table.times.tolist(), table.values.tolist()) == ([0, 2], [0, 1])
    assert zs.Table([0, 2], [3, 1], "constant", "error")(1) == 3


@pytest.fixture
def problem():
    return zs.Problem(
        potential=lambda x, t, k, field, bump: k * x**2 / 2 + x * field(t) + bump,
        grid={"x": {"min": -8, "max": 8, "points": 48}},
        initial=PACKET,
        end="pi",
        start=0,
        tolerance=1e-7,
        mass=1,
        epsilon=1,
        units="atomic",
        absorber="0*x",
        constants={"k": 1, "twice": "2*k"},
        tables={"field": zs.Table([0, 4], [0, 0])},
        arrays={"bump": 0 * X},
        output={"count": 5, "snapshots": True, "populations": 2},
        observables={"square": lambda q: q**2},
        spectra={"of": "position", "max": 10, "fundamental": 1},
    )


def test_problems(problem, tmp_path):
    np.testing.assert_allclose(problem.axes["x"], X, atol=1e-14)
    np.testing.assert_array_equal(problem.initial, PACKET)
    assert problem.cell_volume == pytest.approx(1 / 3) and problem.span == (0, np.pi)
    other = problem.replace(k=2, field=[0, 1], end=1, **{"x.max": 9})
    assert other.constants == {"k": 2, "twice": 4} and other.tables["field"](4) == 1
    assert repr(other) == "<Problem on 48 points, from t = 0 to 1>"
    path = tmp_path / "well.toml"
    path.write_text('mass = 1\npotential = "x^2/2"\ngrid.x = { min = -8, max = 8, points = 48 }')
    assert zs.eigenstates(zs.Problem.read(path=path), 1).energies[0] == pytest.approx(0.5)


def test_solutions(problem):
    solution = zs.solve(problem=problem, tolerance=1e-8, scheme="srkn6b", progress=False)
    assert isinstance(solution, zs.Solution) and solution.scheme == "srkn6b"
    assert solution.observables["position"][-1] == pytest.approx(-1)
    assert solution.observables["square"][-1] == pytest.approx(1.5)
    assert solution.observables["population_0"][-1] == pytest.approx(np.exp(-0.5))
    np.testing.assert_array_equal(solution.snapshots[-1], solution.state)
    assert solution.axes["x"].shape == solution.state.shape == (48,)
    assert solution.frequencies["harmonic"].shape == solution.spectra["position"].shape
    assert solution.ffts > solution.steps > 0 <= solution.rejected_steps
    assert solution.error_estimate <= solution.tolerance == 1e-8
    assert solution.warnings == [] and isinstance(solution.notes, list)
    assert solution.to_xarray().snapshots.dims == ("time", "x") and solution.plot().axes
    assert solution.to_xarray().state.dtype == complex
    names = """state axes observables snapshots frequencies spectra scheme steps rejected_steps ffts
        tolerance error_estimate warnings notes"""
    assert zs.Solution(*(getattr(solution, name) for name in names.split())).ffts == solution.ffts
    assert zs.solve(problem.replace(output=None, spectra=None), steps=50).steps == 50


def test_functions_by_position_and_sampled():
    pushed = zs.Problem(
        lambda q, s: q**2 / 2 + q * math.sin(0 * s), initial=PACKET, grid=GRID, end=1, mass=1
    )
    with pytest.warns(zs.SamplingWarning):
        assert zs.solve(pushed).observables["position"][-1] == pytest.approx(np.cos(1))


def test_eigenstates(problem):
    found = zs.eigenstates(problem=problem, count=2, progress=False)
    assert isinstance(found, zs.Eigenstates) and found.states.shape == (2, len(found.axes["x"]))
    np.testing.assert_allclose(found.energies, [0.5, 1.5])
    assert found.residuals.max() < 1e-6 and not found.confined_by_box.any()
    assert found.warnings == [] and isinstance(found.notes, list)
    assert found.to_xarray().states.dims == ("n", "x") and found.plot().axes
    names = "energies states axes residuals confined_by_box warnings notes"
    assert zs.Eigenstates(*(getattr(found, name) for name in names.split())).states is found.states


def test_gradients(problem):
    value, slopes = zs.gradient(
        problem=problem, wrt=["field", "k"], expectation="x", tolerance=1e-8, progress=False
    )
    assert value == pytest.approx(-1) and slopes[:2].sum() == pytest.approx(-2)
    value, slope = zs.gradient(problem, wrt="k", target=PACKET, scheme="srkn6b", steps=100)
    assert value == pytest.approx(np.exp(-2)) and isinstance(slope, float)
    value, slopes = zs.gradient(
        problem, wrt="field", objective=lambda u: (np.sum(X * abs(u) ** 2) / 3, X * u)
    )
    assert value == pytest.approx(-1) and slopes.sum() == pytest.approx(-2)


def test_sweeps(problem, tmp_path):
    with pytest.warns(zs.Warning, match="failed"):
        sweep = zs.sweep(
            problem=problem,
            parameters={"mass": [1, -1]},
            measure=lambda solution: solution.observables["position"],
            tolerance=1e-8,
            scheme="srkn6b",
            workers=1,
            store=tmp_path,
            progress=False,
        )
    assert sweep.parameters == {"mass": [1, -1]} and sweep.results[1] is None
    assert isinstance(sweep.failures[1,], zs.InputError) and sweep.warnings == {}
    assert sweep.to_array(pick=min)[0] == sweep.to_xarray(pick=min).sel(mass=1) == pytest.approx(-1)
    copy = zs.Sweep(sweep.parameters, sweep.results, sweep.failures, sweep.warnings)
    assert copy.to_array().shape == (2, 5)
    with ThreadPoolExecutor(1) as client:
        sweep = zs.sweep(
            problem.replace(output=None, spectra=None), {"k": [1]}, client=client, steps=50
        )
    assert sweep.results[0].steps == 50
