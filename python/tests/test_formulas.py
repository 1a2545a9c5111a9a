"""A traced formula holds wherever it is used, and an unused branch does no harm."""

import math
import pickle

import numpy as np
import pytest

import zassenhaus as zs
from conftest import DX, X, distance, position, reference, well

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def scalar_only(x, t, E):
    return x**2 / 2 + x * (E * np.sin(t) if np.isscalar(t) else np.zeros_like(t))


def at_rest(potential=scalar_only, **others):
    return well(potential, **{"initial": "exp(-x^2/2)", "end": 5, "constants": {"E": 0}} | others)


def late(x, t):
    return x**2 / 2 + (0.3 * x if np.isscalar(t) and t > 5 else 0)


ROUTES = {
    "constant": lambda: at_rest().replace(E=0.3),
    "section": lambda: at_rest().replace(constants={"E": 0.3}),
    "indirect": lambda: at_rest(constants={"E": "a/2", "a": 0}).replace(a=0.6),
    "twice": lambda: at_rest().replace(E=0.3).replace(tolerance=1e-9),
    "pickle first": lambda: pickle.loads(pickle.dumps(at_rest())).replace(E=0.3),
    "pickle last": lambda: pickle.loads(pickle.dumps(at_rest().replace(E=0.3))),
    "table": lambda: at_rest(
        lambda x, t, f: scalar_only(x, t, f(1)), tables={"f": zs.Table([0, 2], [0, 0])}
    ).replace(f=[0.3, 0.3]),
    "array": lambda: at_rest(lambda x, t, a: scalar_only(x, t, a), arrays={"a": 0 * X}).replace(
        a=0 * X + 0.3
    ),
    "span": lambda: at_rest(lambda x, t: scalar_only(x, t, 0.3), end=None).replace(end=5),
}


@pytest.mark.parametrize("route", ROUTES)
def test_a_formula_is_checked_again_when_its_arguments_change(route):
    with pytest.warns(zs.SamplingWarning, match="does not give its values"):
        assert position(zs.solve(ROUTES[route]())) == pytest.approx(0.356585, abs=1e-6)


def test_a_formula_is_checked_again_on_a_longer_span_and_a_wider_grid():
    with pytest.warns(zs.SamplingWarning):
        solution = zs.solve(at_rest(late).replace(end=10))
    assert position(solution) == pytest.approx(-0.3 * (1 - math.cos(5)), abs=1e-7)

    def shelf(x):
        return np.maximum(x - 10, 0) if isinstance(x, np.ndarray) else 0 * x

    assert well(initial=lambda x: 1 + shelf(x)).replace(max=14).initial[-1] == 4.75


def test_a_sweep_checks_each_point_and_its_store_knows_the_function(tmp_path):
    def doubled(x, t, E):
        return scalar_only(x, t, 2 * E)

    for potential, expected in ((scalar_only, 0.356585), (doubled, 0.713170)):
        with pytest.warns(zs.Warning, match="1 of 2 points.*sampled"):
            sweep = zs.sweep(at_rest(potential), {"E": [0, 0.3]}, position, store=tmp_path)
        np.testing.assert_allclose(sweep.to_array(), [0, expected], atol=1e-6)


def test_a_gradient_checks_the_formula_beside_the_parameters():
    for problem in (at_rest(), at_rest().replace(E=0.3)):
        with pytest.raises(zs.InputError, match="to be traced.*does not give its values"):
            zs.gradient(problem, expectation="x", wrt="E")


def test_a_replaced_constant_may_close_a_branch():
    problem = well(lambda x, a: x**2 / 2 + x * np.where(a > 0, 1 / a, 0), constants={"a": 1})
    assert position(zs.solve(problem.replace(a=0))) == pytest.approx(math.cos(2))


# Each as NumPy would write it, and as `if` would, with the times at which it switches.
SWITCHES = {
    "smooth start": (
        lambda t: np.where(t > 1, np.exp(-1 / (t - 1)), 0),
        lambda t: math.exp(-1 / (t - 1)) if t > 1 else 0,
        [1],
    ),
    "bump": (
        lambda t: np.where(abs(t - 1) < 0.5, np.exp(-1 / (1 - 4 * (t - 1) ** 2)), 0),
        lambda t: math.exp(-1 / (1 - 4 * (t - 1) ** 2)) if abs(t - 1) < 0.5 else 0,
        [0.5, 1.5],
    ),
    "root": (
        lambda t: np.where(t > 1, np.sqrt(t - 1) ** 6, 0),
        lambda t: max(t - 1, 0) ** 3,
        [1],
    ),
    "otherwise": (
        lambda t: np.where(t <= 1, 0, np.log(t - 1) * (t - 1) ** 4),
        lambda t: math.log(t - 1) * (t - 1) ** 4 if t > 1 else 0,
        [1],
    ),
    "pole": (
        lambda t: np.where(t > 1.5, 1 / (t - 1), 0),
        lambda t: 1 / (t - 1) if t > 1.5 else 0,
        [1.5],
    ),
    "double pole": (
        lambda t: np.where(t > 1.5, 0.1 / (t - 1) ** 2, 0),
        lambda t: 0.1 / (t - 1) ** 2 if t > 1.5 else 0,
        [1.5],
    ),
    "soliton": (
        lambda t: np.where(t < 1.5, 100 / np.cosh(2000 * (t - 0.77)) ** 2, 0),
        lambda t: 100 / math.cosh(2000 * (t - 0.77)) ** 2 if abs(t - 0.77) < 0.1 else 0,
        [0.76, 0.78],
    ),
    "flash beside an overflow": (
        lambda t: np.where(t < 1, 100 * np.exp(-4e6 * (t - 0.77) ** 2) + np.exp(900 * (t - 1)), 1),
        lambda t: 100 * math.exp(-4e6 * (t - 0.77) ** 2) + math.exp(900 * min(t - 1, 0)),
        [0.76, 0.78, 0.95, 1],
    ),
    "soliton beside an overflow": (
        lambda t: np.where(t < 1, 100 / np.cosh(2e3 * (t - 0.77)) ** 2 + np.exp(900 * (t - 1)), 1),
        lambda t: (
            100 / math.cosh(min(2e3 * abs(t - 0.77), 99)) ** 2 + math.exp(900 * min(t - 1, 0))
        ),
        [0.76, 0.78, 0.95, 1],
    ),
    "hole": (
        lambda t: np.where(t != 1, np.sin(t - 1) / (t - 1), 1),
        lambda t: np.sinc((t - 1) / np.pi),
        [],
    ),
    "overflow": (
        lambda t: np.where(t < 1, np.exp(900 * (t - 1)), 1),
        lambda t: math.exp(900 * min(t - 1, 0)),
        [0.95, 1],
    ),
    "flash": (
        lambda t: np.where(t < 1.5, 100 / (1 + ((t - 0.77) / 1e-3) ** 4), 0),
        lambda t: 100 / (1 + ((t - 0.77) / 1e-3) ** 4) if t < 1.5 else 0,
        [0.76, 0.78, 1.5],
    ),
    "nested": (
        lambda t: np.where(t > 0.5, np.where(np.log(t - 0.4) < 0, np.arcsin(t - 0.7), 1 / t), 0),
        lambda t: 0 if t <= 0.5 else math.asin(t - 0.7) if t < 1.4 else 1 / t,
        [0.5, 1.4],
    ),
    "select": (
        lambda t: np.select([t < 0.5, t < 1.5], [np.log(1 - t), (t - 0.25) ** 1.5], 1 / (t - 1)),
        lambda t: math.log(1 - t) if t < 0.5 else (t - 0.25) ** 1.5 if t < 1.5 else 1 / (t - 1),
        [0.5, 1.5],
    ),
    "piecewise": (
        lambda t: np.piecewise(t, [t > 0.5, t > 1.5], [lambda s: np.log(s), lambda s: 1 / s, 0.2]),
        lambda t: 1 / t if t > 1.5 else math.log(t) if t > 0.5 else 0.2,
        [0.5, 1.5],
    ),
}


@pytest.mark.parametrize("name", SWITCHES)
def test_an_unused_branch_does_no_harm_to_a_run_or_a_gradient(name):
    switch, plain, stops = SWITCHES[name]
    problem = well(lambda x, t, E: x**2 / 2 + E * x * switch(t), constants={"E": 0.3})
    exact = reference(lambda x, t: x**2 / 2 + 0.3 * x * plain(t), stops=(0, *stops, 2))
    assert distance(zs.solve(problem, tolerance=1e-8).state, exact) < 1e-8
    # The position is linear in the force.
    slope = (np.sum(X * abs(exact) ** 2) * DX - math.cos(2)) / 0.3
    assert zs.gradient(problem, expectation="x", wrt="E")[1] == pytest.approx(slope, abs=1e-6)


def test_a_guard_is_added_only_at_need_and_also_once_the_span_needs_it():
    moving = well(lambda x, t: x**2 / 2 + np.where(x > t, 1 / (1 + (x - t) ** 2), 0))
    written = well("x^2/2 + (1 - step(t - x))*(1/(1 + (x - t)^2))")
    with pytest.warns(zs.AccuracyWarning):
        assert len({zs.solve(problem, tolerance=1e-4).ffts for problem in (moving, written)}) == 1
    switch, plain, stops = SWITCHES["smooth start"]
    problem = well(lambda x, t: x**2 / 2 + x * switch(t), end=0.5).replace(end=2)
    exact = reference(lambda x, t: x**2 / 2 + x * plain(t), stops=(0, *stops, 2))
    assert distance(zs.solve(problem, tolerance=1e-8).state, exact) < 1e-8


def test_a_gradient_by_a_constant_within_a_guarded_branch():
    def problem(a):
        return well(
            lambda x, t, a: x**2 / 2 + x * np.where(t > 1, np.exp(-a / (t - 1)), 0),
            constants={"a": a},
        )

    less, more = (position(zs.solve(problem(a), tolerance=1e-10)) for a in (0.999, 1.001))
    slope = zs.gradient(problem(1), expectation="x", wrt="a")[1]
    assert slope == pytest.approx((more - less) / 2e-3, rel=1e-5)


def test_an_unused_branch_may_read_past_the_end_of_a_table():
    ramp = zs.Table([0.5, 1, 1.5], [0.1, 0.3, 0.2], "linear")

    def potential(x, t, f):
        return x**2 / 2 + x * np.where((t >= 0.5) & (t < 1.5), f(t), 0)

    exact = reference(
        lambda x, t: potential(x, t, lambda t: np.interp(t, ramp.times, ramp.values)),
        stops=(0, 0.5, 1, 1.5, 2),
    )
    named = well(potential, tables={"f": ramp}, start=0.5, end=1).replace(start=0, end=2)
    for problem in (named, well(lambda x, t: potential(x, t, ramp))):
        assert distance(zs.solve(problem, tolerance=1e-8).state, exact) < 1e-8
    value, slopes = zs.gradient(named, expectation="x", wrt="f")
    assert slopes @ ramp.values == pytest.approx(value - math.cos(2), abs=1e-7)
    with pytest.raises(zs.InputError, match="table"):
        zs.solve(well(lambda x, t: x * np.where(t < 1.5, ramp(t), 0)))


def test_an_unused_branch_does_no_harm_in_space():
    def bump(x):
        return np.where(abs(x) < 5, np.exp(-25 / (25 - x**2)), 0)

    problem = well(lambda x, t: x**2 / 2 + bump(x) * np.sin(t))
    np.testing.assert_allclose(problem.replace(initial=bump).initial, bump(X), atol=1e-16)
    exact = reference(lambda x, t: x**2 / 2 + bump(x) * np.sin(t))
    assert distance(zs.solve(problem, tolerance=1e-8).state, exact) < 1e-8


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
@pytest.mark.parametrize(("start", "end"), [(0, 10), (10, 0), (0, 8), (0, 7.3), (5, 10), (0, 5)])
@pytest.mark.parametrize("is_on", [lambda t: t > 5, lambda t: t >= 5], ids=["after", "from"])
def test_a_sampled_jump_may_fall_on_any_time(is_on, start, end):
    problem = at_rest(lambda x, t: x**2 / 2 + (0.3 * x if is_on(t) else 0), start=start, end=end)
    swing = -0.3 * (1 - math.cos(max(start, end) - 5))
    if end < start:
        swing = swing * math.cos(5) - 0.3 * math.sin(5) * math.sin(5)
    assert position(zs.solve(problem)) == pytest.approx(swing, abs=1e-7)


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
@pytest.mark.parametrize("jump", [5, math.nextafter(5, 0), 5 + 5e-15])
def test_sampled_jumps_may_all_but_coincide(jump):
    def pushed(is_on):
        return lambda x, t: x**2 / 2 + (0.3 * x if is_on(t) else 0)

    matrix = [[pushed(lambda t: t > jump), 0], [0, pushed(lambda t: t >= jump)]]
    solution = zs.solve(at_rest(matrix, initial=["exp(-x^2/2)"] * 2, end=10))
    assert position(solution) == pytest.approx(-0.3 * (1 - math.cos(5)), abs=1e-7)


@pytest.mark.parametrize(
    "rule",
    [
        lambda x: np.clip(x, min=0.3),
        lambda x: np.clip(x, max=2.5),
        lambda x: x.clip(min=-1, max=2),
        lambda x: np.round(x / 7, 1),
        lambda x: np.around(7.1 * x, decimals=-1),
        lambda x: (x / 7).round(2),
        lambda x: np.piecewise(x, [x < 0], [np.cos, np.sqrt]),
    ],
)
def test_other_spellings_are_traced(rule):
    problem = well(initial=rule)
    assert not problem._sampled()
    np.testing.assert_allclose(problem.initial, rule(problem.axes["x"]), rtol=1e-14)


@pytest.mark.parametrize(
    ("term", "reason"),
    [
        (lambda x: np.interp(x, [0, 1], [0, 0], period=2), "`interp` has no formula with these"),
        (lambda x: np.zeros_like(x, shape=1), "`zeros_like` has no formula with these"),
        (lambda x: 0 * x[0], "traced argument object is not subscriptable"),
    ],
)
def test_the_reason_to_sample_is_in_the_users_terms(term, reason):
    with pytest.warns(zs.SamplingWarning, match=reason):
        assert position(zs.solve(well(lambda x: x**2 / 2 + term(x)))) == pytest.approx(math.cos(2))
