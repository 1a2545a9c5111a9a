"""Axis labels and units are honoured or refused."""

import pickle

import astropy.units
import numpy as np
import pandas as pd
import pint
import pytest
import unyt
import xarray as xr

import zassenhaus as zs
from conftest import PACKET, X, position, well

Q = np.linspace(-10, 10, 64, endpoint=False)
PLANE = {"grid": dict.fromkeys("xy", (-10, 10, 64)), "initial": "exp(-((x-1)^2 + y^2)/2)", "end": 1}
x, y = (xr.DataArray(Q, {name: Q}, name) for name in "xy")
STATE = np.exp(-((x - 1) ** 2) / 2 - y**2 + 0.5j * y)

ORDERS = {
    "transposed": lambda a: a.transpose("y", "x"),
    "bare": lambda a: a.transpose("y", "x").drop_vars(["x", "y"]),
    "variable": lambda a: a.transpose("y", "x").variable,
    "reversed": lambda a: a.isel(x=slice(None, None, -1)),
    "shifted": lambda a: a.roll(y=32, roll_coords=True).transpose("y", "x"),
    "capitals": lambda a: a.transpose("y", "x").rename(x="X", y="Y"),
    "one name": lambda a: a.transpose("y", "x").rename(x="r"),
    "other names": lambda a: a.transpose("x", "y").rename(x="r", y="s"),
    "coordinates": lambda a: a.transpose("y", "x").swap_dims(x="i", y="j"),
    "pandas": lambda a: a.transpose("y", "x").to_pandas(),
}


@pytest.mark.parametrize("name", ORDERS)
def test_labels_put_an_array_in_the_grids_order(name):
    order = ORDERS[name]
    problem = well(order(y**2 + x**2 / 2), **PLANE)
    assert position(zs.solve(problem)) == pytest.approx(0.540302, abs=1e-6)
    copy = pickle.loads(pickle.dumps(problem.replace(initial=order(STATE))))
    np.testing.assert_array_equal(copy.initial, STATE.values)


@pytest.mark.filterwarnings("ignore::zassenhaus.AccuracyWarning")
@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
def test_labels_count_wherever_an_array_is_taken():
    def outcome(given):
        bump = given(np.exp(-(x**2) - 2 * y**2))
        problem = well(
            "k*x^2/2 + y^2 + scaled",
            **PLANE,
            constants={"k": 1, "scaled": "2*bump"},
            arrays={"bump": bump},
            absorber=given(1e-3 * x**2 + 0 * y),
            observables={"f": given(x + 0 * y), "g": lambda t: bump * float(t)},
            output={"count": 2},
        )
        goals = [
            {"target": given(STATE)},
            {"expectation": given(x + 0 * y)},
            {"objective": lambda u: (0, given(STATE))},
        ]
        record = zs.solve(problem, steps=20).observables
        slopes = [zs.gradient(problem, wrt="k", steps=20, **goal)[1] for goal in goals]
        return [record["f"][-1], record["g"][-1], *slopes]

    assert outcome(ORDERS["shifted"]) == outcome(lambda a: a.transpose("x", "y").values)


def test_an_absent_axis_is_broadcast_and_levels_come_first():
    np.testing.assert_array_equal(well(0, **PLANE | {"initial": y}).initial, [Q] * 64)
    levels = xr.DataArray(np.c_[0 * X, PACKET], {"x": X, "level": [1, 0]})
    problem = well([["x^2/2", 0.3], [0.3, "x^2/2"]], initial=levels)
    np.testing.assert_array_equal(problem.initial, [PACKET, 0 * X])
    solution = zs.solve(problem)
    again = problem.replace(initial=solution.to_xarray().state.transpose())
    np.testing.assert_array_equal(again.initial, solution.state)


def test_a_table_follows_the_labels_of_its_values():
    values = xr.DataArray([3.0, 2.0, 1.0], {"time": [2, 1, 0]})
    assert zs.Table(values.time, values)(0) == zs.Table([0, 1, 2], values)(0) == 1
    problem = well(tables={"f": zs.Table([0, 1, 2], [0, 0, 0])})
    assert problem.replace(f=values).tables["f"].values.tolist() == [1, 2, 3]
    with pytest.raises(zs.InputError, match="do not lie at the points of `times`"):
        problem.replace(f=values.assign_coords(time=[4, 2, 0]))


LINE = xr.DataArray(PACKET, {"x": X})


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: well(initial=LINE.assign_coords(x=np.linspace(-10, 10, 96))), "do not lie at"),
        (lambda: well(initial=pd.Series(PACKET, X / 2)), "do not lie at"),
        (lambda: well(initial=LINE).replace(max=12).initial, "do not lie at"),
        (lambda: well(initial=LINE[1:]), "95 values along `x`, but the grid's x has 96"),
        (lambda: well(initial=LINE.rename(x="y")), r"dimensions \(y\), but the grid has \(x\)"),
        (lambda: well(LINE.rename(x="time")), r"dimensions \(time\)"),
        (lambda: zs.gradient(well(), wrt="k", target=LINE.assign_coords(x=2 * X)), "`target`"),
        (lambda: zs.solve(well(lambda x, y: STATE.real.T + x, **PLANE)), "not in the order"),
        (lambda: well(initial=LINE.assign_coords(x=LINE.x.assign_attrs(units="nm"))), "unit nm"),
    ],
)
def test_labels_that_do_not_fit_are_refused(action, cause):
    with pytest.raises(zs.InputError, match=cause):
        action()


REGISTRY = pint.UnitRegistry()
QUANTITIES = {
    "pint": lambda value: REGISTRY.Quantity(value, "fs"),
    "astropy": lambda value: astropy.units.Quantity(value, "fs"),
    "unyt": lambda value: value * unyt.fs,
    "attribute": lambda value: xr.DataArray(value, attrs={"units": "fs"}),
    "wrapped": lambda value: xr.DataArray(REGISTRY.Quantity(np.asarray(value), "fs")),
    "numpy": lambda value: np.asarray(value).astype("m8[fs]")[()],
}
RAMP = zs.Table([0, 9], [0, 1])
PLACES = {
    "end": lambda q: well(end=q(5), units="atomic"),
    "mass": lambda q: well(mass=[q(1)]),
    "grid": lambda q: well(grid={"x": (q(-10), q(10), 96)}),
    "constant": lambda q: well(constants={"a": q(1)}),
    "replace": lambda q: well().replace(end=q(5)),
    "potential": lambda q: well(q(X)),
    "list": lambda q: well(initial=[q(value) for value in X]),
    "array": lambda q: well(arrays={"a": q(X)}),
    "width": lambda q: well(absorber={"width": q(2)}),
    "times": lambda q: well(output={"times": q(np.arange(2))}),
    "table": lambda q: zs.Table(q(np.arange(2)), [0, 1]),
    "values": lambda q: well(tables={"f": RAMP}).replace(f=[q(0), q(1)]),
    "argument": lambda q: RAMP(q(1)),
    "result": lambda q: zs.solve(well(lambda x: q(x))),
    "target": lambda q: zs.gradient(well(), wrt="k", target=q(X)),
    "tolerance": lambda q: zs.solve(well(), tolerance=q(1)),
    "steps": lambda q: zs.solve(well(), steps=q(1)),
    "sweep": lambda q: zs.sweep(well(), {"end": q(np.arange(2))}),
}


@pytest.mark.filterwarnings("ignore::pint.UnitStrippedWarning")
@pytest.mark.parametrize("library", QUANTITIES)
@pytest.mark.parametrize("place", PLACES)
def test_a_unit_is_never_dropped(place, library):
    with pytest.raises(zs.InputError, match="has the unit .*(fs|femtosecond)"):
        PLACES[place](QUANTITIES[library])


@pytest.mark.filterwarnings("ignore::pint.UnitStrippedWarning")
def test_a_pure_number_may_be_a_quantity():
    for end in (REGISTRY.Quantity(2), astropy.units.Quantity(2), unyt.unyt_quantity(2)):
        assert well(end=end).span == (0, 2)
    with pytest.raises(zs.InputError, match="has the unit"):
        well(end=2 * REGISTRY.ps / REGISTRY.fs)


def test_a_function_is_no_quantity_whatever_its_attributes():
    def potential(x):
        return x**2 / 2

    potential.units = "hartree"
    sweep = zs.sweep(well(), {"potential": [potential]}, position)
    assert sweep.results[0] == pytest.approx(np.cos(2))


def test_results_go_to_netcdf_as_the_manual_says(tmp_path):
    solution = zs.solve(well(output={"count": 3, "snapshots": True}))
    path, options = tmp_path / "run.nc", {"engine": "netcdf4", "auto_complex": True}
    for result in (zs.eigenstates(well(), 2), solution):
        result.to_xarray().to_netcdf(path, **options)
        xr.testing.assert_equal(loaded := xr.load_dataset(path, **options), result.to_xarray())
    np.testing.assert_array_equal(well(initial=loaded.state).initial, solution.state)
