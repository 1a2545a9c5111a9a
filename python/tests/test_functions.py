"""Plain functions in place of expressions. Any warning that a test does not expect is an error."""

import itertools
import math
import pickle
import threading

import numpy as np
import pytest
import scipy.special

import zassenhaus as zs
from conftest import DX, PACKET, X, distance, reference, well

RAMP = zs.Table([0, 1, 2], [0, 1, 0.5], "linear")


def in_place(x, t):
    v = np.zeros_like(x)
    v[x > 9] = 0
    x -= np.sin(t)
    v += x**2 / 2
    return v


def test_a_traced_function_does_the_work_of_its_formula():
    traced = zs.solve(well(lambda x, t: x**2 + np.sin(x) * np.cos(3 * t)))
    written = zs.solve(well("x^2 + sin(x)*cos(3*t)"))
    assert (traced.scheme, traced.ffts) == (written.scheme, written.ffts)
    np.testing.assert_array_equal(traced.state, written.state)


TRACEABLE = {
    "where": lambda x, t: x**2 / 2 + np.where((t > 0.5) & ~(t >= 1), x, -np.tanh(x)),
    "heaviside": lambda x, t: x**2 / 2 + x * np.heaviside(t - 1, 0.5),
    "interp": lambda x, t: x**2 / 2 + x * np.interp(t, [0.5, 1, 1.5], [0.2, 1, 0.5], right=0),
    "select": lambda x, t: x**2 / 2 + x * np.select([t < 0.5, t < 1], [t, 1], 0.3),
    "clip": lambda x, t: np.polyval([0.5, 0, -1], x) + np.sinc(x / 3) * np.clip(t, 0.5, 1.5),
    "table": lambda x, t: x**2 / 2 + x * RAMP(t),
    "array": lambda x, t: x**2 / 2 + np.exp(-(X**2)) * t,
    "erf": lambda x, t: x**2 / 2 + scipy.special.erf(x / 2) * 2.0**-t,
    "complex": lambda q, s: q**2 / 2 + (np.exp(1j * s) * q).real,
    "order": lambda x, t, a=0.1: x**2 / 2 - (x - (t - a)) / (2 / (1 + a)) + (-2) ** 2 * -t,
    "asarray": lambda x, t: np.asarray(x.copy()) ** 2 / 2 + x * np.sin(np.asarray(t)),
    "in place": in_place,
}


@pytest.mark.parametrize("name", TRACEABLE)
def test_a_traced_function_agrees_with_runge_kutta(name):
    exact = reference(lambda x, t: TRACEABLE[name](x.copy(), t), stops=(0, 0.5, 1, 1.5, 2))
    assert distance(zs.solve(well(TRACEABLE[name]), tolerance=1e-8).state, exact) < 1e-8


UNARY = """sin cos tan sinh cosh tanh exp log log10 sqrt sign floor ceil arcsin arccos arctan arcsinh
    abs fabs conj rint positive negative square reciprocal exp2 expm1 log2 log1p arctanh deg2rad"""
BINARY = """hypot arctan2 power float_power remainder minimum maximum fmin fmax floor_divide heaviside
    greater greater_equal less less_equal equal not_equal"""
RULES = {name: getattr(np, name) for name in UNARY.split()}
RULES |= {name: lambda x, name=name: getattr(np, name)(x - 0.5, 0.25) for name in BINARY.split()}
RULES |= {
    "power": lambda x: x**x,
    "float_power": lambda x: np.float_power(x, -1.5),
    "arccosh": lambda x: np.arccosh(1 + x),
    "expit": scipy.special.expit,
    "or": lambda x: (
        ((x < 0.5) | (x < 0.25)) * 1.0 + ((x < 0.5) + (x < 0.25)) + ((x < 0.5) ^ (x > 0.25))
    ),
}


@pytest.mark.parametrize("name", RULES)
def test_each_rule_is_right_even_at_its_edges(name):
    problem = zs.Problem(
        0, initial=lambda x: RULES[name](x) + 2.0, grid={"x": (0.125, 0.875, 12)}, end=1, mass=1
    )
    problem = problem.replace(min=0.0625, max=0.9375, points=14)
    assert not problem._sampled()
    np.testing.assert_allclose(problem.initial, RULES[name](problem.axes["x"]) + 2.0, rtol=1e-14)


def test_a_function_takes_constants_and_tables_by_name():
    problem = well(
        lambda t, x, *, a, ramp, epsilon: a * x**2 + epsilon * x * ramp(t),
        constants={"a": 0.5},
        tables={"ramp": RAMP},
    )
    sampled = problem.replace(potential=lambda x, t, a, ramp: float(a) * x**2 + x * ramp(t))
    exact = reference(
        lambda x, t: 0.7 * x**2 + x * np.interp(t, [0, 1, 2], [1, 0, 1]), stops=(0, 1, 2)
    )
    assert distance(zs.solve(problem.replace(a=0.7, ramp=[1, 0, 1])).state, exact) < 1e-8
    with pytest.warns(zs.SamplingWarning):
        assert distance(zs.solve(sampled.replace(a=0.7, ramp=[1, 0, 1])).state, exact) < 1e-8


def forgiving(x, t):
    try:
        on = 1.0 if t > 1.1 else 0.0
    except Exception:
        on = 0.0
    return x**2 / 2 + on * x


# Each with the times at which Runge–Kutta must stop, and why it cannot be traced.
UNTRACEABLE = {
    "math": (lambda x, t: x**2 / 2 + x * math.sin(3 * t), [], "plain number"),
    "scalar": (lambda x, t: x**2 / 2 + math.cos(x - t), [], "plain number"),
    "scipy": (lambda x, t: x**2 / 2 + scipy.special.j0(x - t), [], "`j0`"),
    "static": (lambda x, t=None, /: x**2 / 2 + scipy.special.j0(x), [], "`j0`"),
    "jump": (lambda x, t: x**2 / 2 + (x if t < 0.7123 else -x), [0.7123], "branches"),
    "kink": (lambda x, t: x**2 / 2 + x * max(t - 0.9, 0), [0.9], "branches"),
    "kick": (lambda x, t: x**2 / 2 + (50 * x if 1.23 < t < 1.24 else 0), [1.23, 1.24], "branches"),
    "flash": (
        lambda x, t: x**2 / 2 + 30 * x * math.exp(-(((t - 1.37) / 0.004) ** 2)),
        [1.35, 1.39],
        "plain number",
    ),
    "stairs": (
        lambda x, t: x**2 / 2 + x * [0, 1, -1][int(7 * t) % 3],
        np.arange(1, 14) / 7,
        "plain number",
    ),
    "caught": (forgiving, [1.1], "branches"),
    "type": (lambda x, t: x**2 / 2 + (x * t if isinstance(t, float) else 0), [], "does not give"),
    "nan": (
        lambda x, t: x**2 / 2 + np.where(np.sqrt(t - 1) > 0, x * (t - 1) ** 3, 0),
        [1],
        "fails",
    ),
    "mean": (lambda x, t: (x - np.mean(x) * t) ** 2 / 2, [], "`mean`"),
}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", UNTRACEABLE)
def test_an_untraceable_function_is_sampled_and_says_so(name):
    function, stops, reason = UNTRACEABLE[name]
    problem = pickle.loads(pickle.dumps(well(function)))
    with pytest.warns(zs.SamplingWarning, match=f"slower: .*{reason}"):
        solution = zs.solve(problem, tolerance=1e-8)
    exact = reference(
        np.vectorize(function) if name == "scalar" else function, stops=(0, *stops, 2)
    )
    assert distance(solution.state, exact) < 1e-8


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
@pytest.mark.parametrize("sin", [np.sin, math.sin], ids=["traced", "sampled"])
@pytest.mark.parametrize("form", ["entries", "whole"])
def test_a_matrix_of_functions_agrees_with_runge_kutta(sin, form):
    def matrix(x, t):
        coupling = (0.3 + 1j * sin(t)) * np.exp(-(x**2) / 4)
        return np.array([[x**2 / 2, coupling], [np.conj(coupling), x**2 / 2 + sin(t)]])

    def entry(row, column):
        return lambda x, t: (
            matrix(x, t)[row][column] if row != column else matrix(x, t)[row][row].real
        )

    potential = matrix if form == "whole" else [[entry(r, c) for c in (0, 1)] for r in (0, 1)]
    problem = well(potential, initial=lambda x: [np.pi**-0.25 * np.exp(-((x - 1) ** 2) / 2), 0])
    assert bool(problem._sampled()) == (sin is math.sin)
    assert distance(zs.solve(problem).state, reference(matrix, [PACKET, 0 * X])) < 1e-8


def test_sampling_on_several_threads_gives_what_the_formula_gives():
    grid, threads, times = {"x": (-8, 8, 160), "y": (-7, 7, 128)}, set(), []

    def sampled(x, y, t):
        threads.add(threading.get_ident())
        times.append(t)
        return x**2 + y**2 / 2 + x * y * math.sin(t)

    def solved(potential, steps):
        times.clear()
        problem = zs.Problem(potential, initial="exp(-x^2 - y^2)", grid=grid, end=0.2, mass=[1, 2])
        return zs.solve(problem, scheme="srkn6b", steps=steps).state, len(times)

    with pytest.warns(zs.SamplingWarning):
        (state, calls), (_, more_calls) = solved(sampled, 10), solved(sampled, 20)
    assert distance(state, solved("x^2 + y^2/2 + x*y*sin(t)", 10)[0]) < 1e-13
    assert threads == {threading.get_ident()}
    assert more_calls - calls <= 10 * 7


def test_a_sampled_lattice_is_still_a_ring():
    problem = zs.Problem(
        lambda x, t: np.cos(x) * math.cos(t),
        initial="1",
        grid={"x": (0, "2*pi", 32)},
        end=1,
        mass=1,
    )
    with pytest.warns(zs.SamplingWarning):
        solution = zs.solve(problem)
    assert len(solution.warnings) == 1 and solution.tolerance == 1e-8


@pytest.mark.filterwarnings("ignore:the absorber in x reflects")
def test_states_absorbers_and_observables_may_be_untraceable():
    def problem(exp, cos):
        return well(
            initial=lambda x: exp(-(x**2)),
            absorber=lambda x: exp(x**2 / 20) - 1,
            observables={"f": lambda x, t: x * cos(t)},
            output={"count": 3},
        )

    sampled, traced = zs.solve(problem(math.exp, math.cos)), zs.solve(problem(np.exp, np.cos))
    assert distance(sampled.state, traced.state) < 1e-8
    expected = np.sum(X * np.cos(2) * abs(sampled.state) ** 2) * DX / np.sqrt(np.pi / 2)
    assert sampled.observables["f"][-1] == pytest.approx(expected)


class Mistake(ValueError):
    pass


@pytest.mark.parametrize("after", [0, 10, 1200])
def test_an_exception_in_a_function_comes_back_as_itself(after, capfd):
    mistake, calls = Mistake("mine"), itertools.count()

    def potential(x, t):
        if next(calls) >= after:
            raise mistake
        return x**2 / 2 + x * math.sin(t)

    problem = well(potential)
    with pytest.raises(Mistake) as caught:
        zs.solve(problem, steps=1000)
    assert caught.value is mistake and caught.traceback[-1].name == "potential"
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("potential", "error", "cause"),
    [
        (lambda x, t, omega: x, zs.InputError, "nothing can be passed as `omega`"),
        (lambda x, y: x, zs.InputError, "nothing can be passed as `y`"),
        (lambda x, t: None, TypeError, "must hold numbers"),
        (lambda x, t: x[1:], zs.InputError, r"gives shape \(95,\)"),
        (lambda x, t: x + 1j * math.sin(t), zs.InputError, "complex"),
        (lambda x, t: x + 1j * np.sin(t), zs.InputError, "complex"),
        (lambda x, t: x * (math.nan if t > 1 else 0), zs.SolverError, "the function gives NaN"),
    ],
)
def test_a_wrong_function_is_refused(potential, error, cause):
    with pytest.raises(error, match=cause):
        zs.solve(well(potential))
