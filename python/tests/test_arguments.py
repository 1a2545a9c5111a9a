"""Which parameter of a function gets what, and when it reads its variables."""

import math
import pickle
import threading
import types
from functools import partial

import numpy as np
import pytest

import zassenhaus as zs
from conftest import position, well

PLANE = {"grid": dict.fromkeys("xy", (-10, 10, 64)), "initial": "exp(-(x^2 + y^2)/2)"}
# ⟨x⟩ at t = 2, from rest, in x²/2 + 0.3·x·sin(t).
PUSHED = -0.15 * (math.sin(2) - 2 * math.cos(2))


@pytest.mark.parametrize(
    ("potential", "constants", "meant"),
    [
        (lambda x, Omega: Omega**2 * x**2 / 2, {"omega": 1}, "the problem's `omega`"),
        (lambda x, omgea: omgea**2 * x**2 / 2, {"omega": 1}, "the problem's `omega`"),
        (lambda x, w: w**2 * x**2 / 2, {"ω": 1}, "the problem's `ω`"),
        (lambda x, D: D * x**2 / 2, {"D0": 1}, "the problem's `D0`"),
        (lambda x, Mass: Mass * x**2 / 2, {}, "the problem's `mass`"),
        (lambda x, omega: omega**2 * x**2 / 2, {}, "a constant"),
        (lambda x, Y: Y * x**2 / 2, {}, "the axis `y`"),
        (lambda tau: tau**2 / 2, {}, "the time"),
    ],
)
def test_a_name_that_seems_meant_for_something_else_gets_a_warning(potential, constants, meant):
    problem = pickle.loads(pickle.dumps(well(potential, constants=constants, end=1)))
    with pytest.warns(zs.Warning, match=f"by its place, but looks like {meant}"):
        solution = zs.solve(problem)
    renamed = well(
        lambda *variables: potential(*variables[: potential.__code__.co_argcount]), end=1
    )
    np.testing.assert_array_equal(solution.state, zs.solve(renamed).state)


def test_a_constant_that_comes_later_does_not_reach_a_parameter_unnoticed():
    problem = well(lambda x, s: s * x**2 / 2, end=1).replace(constants={"s": 1})
    with pytest.warns(zs.Warning, match="`s` gets the time t.*the problem's `s`"):
        zs.eigenstates(problem.replace(start=1), 1)


@pytest.mark.parametrize(
    "potential",
    [
        lambda r, s: r**2 / 2 + 0.3 * r * np.sin(s),
        lambda X, T: X**2 / 2 + 0.3 * X * np.sin(T),
        lambda x, time: x**2 / 2 + 0.3 * x * np.sin(time),
        lambda pos, tau: pos**2 / 2 + 0.3 * pos * np.sin(tau),
    ],
)
def test_other_names_go_by_position_in_silence(potential):
    problem = well(potential, initial="exp(-(x - x0 - r0)^2/2)", constants={"r0": 0, "x0": 0})
    assert position(zs.solve(problem)) == pytest.approx(PUSHED)


@pytest.mark.filterwarnings("ignore::zassenhaus.AccuracyWarning")
def test_time_is_the_time_wherever_it_stands():
    on_plane = well(lambda x, time: x**2 / 2 + 0.3 * x * np.sin(time), **PLANE)
    first = well(lambda time, q: q**2 / 2 + 0.3 * q * np.sin(time), initial="exp(-x^2/2)")
    for problem in (on_plane, first):
        with pytest.warns(zs.Warning, match="`time` gets the time t"):
            assert position(zs.solve(problem)) == pytest.approx(-0.261239, abs=1e-6)
    with pytest.warns(zs.Warning, match="`tau` gets the position y.*looks like the time"):
        zs.eigenstates(well(lambda x, tau: x**2 + tau**2, **PLANE), 1)


FORCE = 0.3


def force():
    return FORCE


def pushed(potential):
    return well(potential, initial="exp(-x^2/2)")


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
@pytest.mark.parametrize("sin", [np.sin, math.sin], ids=["traced", "sampled"])
def test_a_function_reads_its_variables_when_the_problem_is_made(sin, monkeypatch):
    local, array = 0.3, np.array([0.3])

    def general(forces, x, t):
        return x**2 / 2 + forces[0] * x * sin(t)

    problems = [
        pushed(lambda x, t: x**2 / 2 + local * x * sin(t)),
        pushed(lambda x, t: x**2 / 2 + FORCE * x * sin(t)),
        pushed(lambda x, t: x**2 / 2 + force() * x * sin(t)),
        pushed(lambda x, t, forces=array: general(forces, x, t)),
        pushed(partial(general, array)),
    ]
    local = array[0] = 0.9
    monkeypatch.setitem(globals(), "FORCE", 0.9)
    for problem in problems:
        for copy in (problem, pickle.loads(pickle.dumps(problem)).replace(points=128)):
            assert position(zs.solve(copy)) == pytest.approx(PUSHED)


def test_an_object_that_has_changed_is_reported():
    laser = types.SimpleNamespace(force=0.3)
    sampled = pushed(lambda x, t: x**2 / 2 + laser.force * x * math.sin(t))
    traced = pushed(lambda x, t: x**2 / 2 + laser.force * x * np.sin(t))
    laser.force = 0.6
    with (
        pytest.warns(zs.Warning, match="no longer gives the values"),
        pytest.warns(zs.SamplingWarning, match="miss a very short pulse.*variables count as"),
    ):
        assert position(zs.solve(sampled)) == pytest.approx(2 * PUSHED)
    solution = zs.solve(traced.replace(points=128))
    assert position(solution) == pytest.approx(PUSHED) and "not checked" in solution.notes[-1]


LOCK = threading.Lock()


def locked(x, t):
    with LOCK:
        return x**2 / 2 + 0.3 * x * math.sin(t)


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
def test_a_function_may_count_its_calls_and_read_what_does_not_pickle():
    calls, lock = 0, threading.Lock()

    def counting(x, t):
        nonlocal calls
        calls += 1
        return locked(x, t)

    problem = pushed(counting)
    calls = 0
    assert position(zs.solve(problem)) == pytest.approx(PUSHED) and calls > 100
    traced = pushed(lambda x, t: x**2 / 2 + 0.3 * x * np.sin(t) + lock.locked())
    for problem in (pushed(locked), traced):
        solution = zs.solve(pickle.loads(pickle.dumps(problem)).replace(points=128))
        assert position(solution) == pytest.approx(PUSHED)
    assert "lost in a pickle" in solution.notes[-1]
