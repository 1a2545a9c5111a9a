"""Flows, the yields of levels, a flux, and the gradient of a gate."""

import pickle

import numpy as np
import pytest

import zassenhaus as zs


def eckart(**more):
    return zs.Problem(
        "2/cosh(x)^2",
        initial="exp(-(x + 15)^2/8 + 2*i*x)",
        grid={"x": (-60, 60, 512)},
        end=90,
        mass=1,
        absorber={"x": (20, 25)},
        **more,
    )


def qubit(area=1.2):
    pulse = "2*area*sin(pi*t)^2"
    return zs.Problem(
        [[0, pulse], [pulse, 0]], grid={"x": (0, 1, 4)}, end=1, mass=1, constants={"area": area}
    )


def test_a_flux_gives_eckarts_transmission():
    solution = zs.solve(eckart(flux={"x": 8, "max": 8}), tolerance=1e-6)
    flux = solution.flux
    is_trusted = flux["trusted"] > 0
    opening = np.sinh(np.pi * np.sqrt(2 * flux["energy"][is_trusted])) ** 2
    exact = opening / (opening + np.cosh(np.pi / 2 * np.sqrt(15)) ** 2)
    assert is_trusted.sum() > 100
    assert flux["transmission_0"][is_trusted] == pytest.approx(exact, rel=1e-2, abs=1e-4)
    assert len(solution.observables["time"]) == 2
    assert solution.to_xarray()["flux_yield_0"].dims == ("flux_energy",)
    assert len(solution.plot().axes) == 3


def test_replace_moves_a_plane_and_a_layer_and_a_constant_may_be_called_flux():
    problem = eckart(flux={"x": 8}).replace(end=1)
    with pytest.raises(zs.InputError, match="clear of the absorbing layers"):
        zs.solve(problem.replace(**{"absorber.x": (0, 55)}))
    with pytest.raises(zs.InputError, match="no axis y"):
        zs.solve(problem.replace(**{"flux.y": 0}))
    assert zs.solve(problem.replace(flux=None)).flux is None
    assert eckart(constants={"flux": 1}).replace(flux=2).constants["flux"] == 2


def test_a_level_decays_and_has_its_own_yield_and_observable():
    pulse = "sin(pi*t/3)^2*cos(200*t)"
    problem = zs.Problem(
        [["x^2/2", pulse], [pulse, "(x - 0.5)^2/2 + 200"]],
        initial=["exp(-x^2/2)", 0],
        grid={"x": (-8, 8, 40)},
        end=3,
        mass=1,
        absorber=[0, lambda x: 0.1 + 0 * x],
        observables={"upper": {"of": lambda x: 1 + 0 * x, "level": 1}},
        output={"count": 301},
    )
    solution = zs.solve(problem, tolerance=1e-6)
    columns = solution.observables
    lost = columns["absorbed_x_min_1"][-1] + columns["absorbed_x_max_1"][-1]
    assert solution.scheme.endswith("flows")
    assert columns["upper"] == pytest.approx(columns["level_1"], abs=1e-12)
    assert lost == pytest.approx(0.2 * np.trapezoid(columns["level_1"], columns["time"]), rel=1e-3)
    assert columns["absorbed_x_max_0"].max() < 1e-14
    assert zs.solve(problem, scheme="s10-flows", steps=20).state == pytest.approx(
        solution.state, abs=1e-3
    )


def test_a_gate_has_its_fidelity_its_slope_and_its_final_states():
    basis = np.eye(2)[:, :, None] * np.ones(4)
    result = zs.gradient(qubit(), wrt="area", initials=basis, target=-1j * basis[::-1])
    fidelity, slope = result
    assert (fidelity, slope) == pytest.approx((np.sin(1.2) ** 2, np.sin(2.4)), abs=1e-6)
    assert result.states[1, 1] == pytest.approx(np.cos(1.2), abs=1e-7)
    assert result.error_estimate < 1e-8
    assert pickle.loads(pickle.dumps(result)).states.shape == (2, 2, 4)

    def in_turn(states):
        overlaps = np.mean(states * basis[::-1], axis=(1, 2)) * 2
        return np.sum(np.abs(overlaps) ** 2), overlaps[:, None, None] * basis[::-1]

    value, slope = zs.gradient(qubit(), wrt="area", initials=list(basis), objective=in_turn)
    assert (value, slope) == pytest.approx((2 * np.sin(1.2) ** 2, 2 * np.sin(2.4)), abs=1e-6)
    upper = {"of": 1, "level": 1}
    value, _ = zs.gradient(qubit(), wrt="area", initials=basis[:1], expectation=upper)
    assert value == pytest.approx(np.sin(1.2) ** 2, abs=1e-6)


@pytest.mark.parametrize(
    ("initials", "targets", "words"),
    [
        ((2, 2, 4), (1, 2, 4), "`target` has shape"),
        ((2, 2, 5), (2, 2, 4), "`initials` must list"),
        ((0, 2, 4), (2, 2, 4), "`initials` must list"),
        ((2, 3, 4), (2, 3, 4), "shape"),
    ],
)
def test_states_of_a_wrong_shape_are_refused(initials, targets, words):
    with pytest.raises(zs.InputError, match=words):
        zs.gradient(qubit(), wrt="area", initials=np.ones(initials), target=np.ones(targets))
