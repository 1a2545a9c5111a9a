import math

import numpy as np
import pytest

import zassenhaus as zs
from conftest import DX, EXAMPLES, PACKET, X, output_of, python, reference, well

TIMES = np.linspace(0, 2, 9)
PULSE = 0.5 * np.sin(3 * TIMES)
TARGET = np.exp(-((X + 0.5) ** 2) / 2 - 0.7j * X)


def driven(potential="k*x^2/2 + x*field(t)", interpolation="cubic", **others):
    tables = {"field": zs.Table(TIMES, PULSE, interpolation)}
    return well(potential, constants={"k": 1.2}, tables=tables, **others)


def differences(function, at, directions):
    """Central differences of order 4."""
    h = 2e-3
    weights = {-2: 1, -1: -8, 1: 8, 2: -1}
    slope = lambda d: sum(w * function(at + n * h * d) for n, w in weights.items()) / (12 * h)
    return np.array([slope(direction) for direction in directions])


def assert_agrees_with_differences(problem, measure, **goal):
    def objective(unknowns):
        moved = problem.replace(field=unknowns[:-1], k=unknowns[-1])
        return measure(zs.solve(moved, tolerance=1e-11).state)

    at = np.append(PULSE, 1.2)
    value, gradient = zs.gradient(problem, wrt=["field", "k"], tolerance=1e-9, **goal)
    directions = np.r_[
        np.random.default_rng(1).standard_normal((2, len(at))) / 3, np.eye(len(at))[[0, -1]]
    ]
    assert value == pytest.approx(objective(at), rel=1e-7)
    expected = differences(objective, at, directions)
    np.testing.assert_allclose(
        directions @ gradient, expected, rtol=0, atol=1e-6 * np.linalg.norm(gradient)
    )


def overlap(state):
    return abs(np.vdot(TARGET, state) * DX) ** 2


@pytest.mark.parametrize("interpolation", ["cubic", "linear", "constant"])
def test_an_overlap(interpolation):
    assert_agrees_with_differences(driven(interpolation=interpolation), overlap, target=TARGET)


def test_a_constant_against_differences_of_runge_kutta():
    def objective(k):
        return overlap(reference(lambda x, t: k * x**2 / 2 + x * np.sin(3 * t)))

    value, slope = zs.gradient(driven("k*x^2/2 + x*sin(3*t)"), target=TARGET, wrt="k")
    assert isinstance(slope, float) and value == pytest.approx(objective(1.2), rel=1e-7)
    assert slope == pytest.approx(differences(objective, 1.2, [1])[0], rel=1e-6)


@pytest.mark.parametrize(
    "f",
    ["x^2 + sin(x)", lambda x: x**2 + np.sin(x), X**2 + np.sin(X)],
    ids=["text", "function", "array"],
)
def test_an_expectation(f):
    def measure(state):
        return np.sum((X**2 + np.sin(X)) * abs(state) ** 2) * DX

    assert_agrees_with_differences(driven(), measure, expectation=f)


@pytest.mark.filterwarnings("ignore:the absorber in x reflects")
def test_an_objective_of_ones_own_on_two_levels_with_an_absorber():
    def objective(state):
        return np.sum(abs(state[1]) ** 4) * DX, np.array([0 * X, 2 * abs(state[1]) ** 2 * state[1]])

    matrix = [["k*x^2/2", "field(t)"], ["field(t)", "x^2/2 + 1"]]
    problem = driven(matrix, initial=[PACKET, 0], absorber="0.005*x^4")
    assert_agrees_with_differences(problem, lambda state: objective(state)[0], objective=objective)


def test_traced_functions_on_a_plane_with_a_target_in_fortran_order():
    problem = driven(
        lambda x, y, t, k, field: (k * x**2 + y**2) / 2 + (x + y) * field(t),
        initial=lambda x, y, k: np.exp(-(k * x**2 + y**2) / 2),
        grid={"x": (-8, 8, 48), "y": (-8, 8, 54)},
    )
    x, y = np.meshgrid(*problem.axes.values(), indexing="ij")
    target = np.asfortranarray(np.exp(-((x - 0.5) ** 2) - y**2 + 1j * y))
    measure = lambda state: abs(np.vdot(target, state) * problem.cell_volume) ** 2
    assert_agrees_with_differences(problem, measure, target=target)


def test_an_initial_eigenstate_moves_with_the_parameters():
    assert_agrees_with_differences(driven(initial={"eigenstate": 0}), overlap, target=TARGET)


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
def test_a_sampled_function_may_stand_beside_the_parameters():
    problem = driven(lambda x, t: x**2 / 2 + x * math.sin(t), initial="exp(-k*(x - field(1))^2/2)")
    assert_agrees_with_differences(problem, overlap, target=TARGET)
    coupled = driven([["k*x^2", 1], [1, lambda x, t: x * math.sin(t)]], initial=[PACKET, 0])
    with pytest.raises(zs.InputError, match="levels need its slope in time"):
        zs.gradient(coupled, expectation="x", wrt="k")


def test_an_exception_in_the_objective_comes_back_as_itself():
    with pytest.raises(ZeroDivisionError):
        zs.gradient(driven(), objective=lambda state: 1 / 0, wrt="k")


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"target": None}, TypeError, "exactly one"),
        ({"expectation": "x"}, TypeError, "exactly one"),
        ({"target": TARGET.reshape(8, 12)}, zs.InputError, "shape"),
        ({"wrt": "feild"}, zs.InputError, "feild"),
        ({"wrt": ["k", "k"]}, zs.InputError, "each once"),
        ({"problem": driven().replace(end="k"), "wrt": "k"}, zs.InputError, "`k`"),
        (
            {"problem": driven(lambda x, t, k: math.sqrt(k) * x**2)},
            zs.InputError,
            "traced, since it takes `k`",
        ),
        ({"target": None, "expectation": "i*x"}, zs.InputError, "real"),
        ({"target": None, "objective": lambda u: 1.0}, TypeError, "a number and its derivative"),
        ({"target": None, "objective": lambda u: (1j, u)}, zs.InputError, "must be real"),
        ({"target": None, "objective": lambda u: (1, u[1:])}, zs.InputError, r"shape \(95,\)"),
    ],
)
def test_an_error_names_its_cause(arguments, error, cause):
    with pytest.raises(error, match=cause):
        zs.gradient(**{"problem": driven(), "target": TARGET, "wrt": "field"} | arguments)


def test_the_example_shapes_a_pulse(tmp_path):
    script = "import runpy, sys; sys.argv.pop(0); runpy.run_path(sys.argv[0])"
    lines = output_of(
        python(script, EXAMPLES / "shape_pulse.py", tmp_path / "pulse.png")
    ).splitlines()
    assert float(lines[-1].split()[-1]) > 0.99 and len(lines) < 40
    assert (tmp_path / "pulse.png").read_bytes().startswith(b"\x89PNG")
