import dataclasses
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest

import zassenhaus as zs
from conftest import DX, EXAMPLES, PACKET, X, distance, reference, well


def test_a_driven_well_agrees_with_runge_kutta():
    solution = zs.solve(well(), tolerance=1e-9)
    assert distance(solution.state, reference(lambda x, t: x**2 / 2 + x * np.sin(3 * t))) < 1e-9
    assert solution.ffts > 0 and solution.error_estimate <= 1e-9 and solution.warnings == []
    assert solution.observables["time"].tolist() == [0, 2]
    np.testing.assert_allclose(solution.axes["x"], X, atol=1e-14)


def test_a_problem_gives_the_tolerance_unless_the_call_does():
    problem = well(tolerance=1e-4)
    assert zs.solve(problem).tolerance == 1e-4
    assert zs.solve(problem.replace(tolerance=1e-5)).tolerance == 1e-5
    assert zs.solve(problem, tolerance=1e-6).tolerance == 1e-6
    assert zs.solve(problem, steps=20).tolerance is None


@pytest.mark.parametrize(
    "scheme",
    ["lobatto4", zs.derive(4, "gauss"), EXAMPLES / "schemes/chin-chen.txt"],
    ids=["name", "derived", "file"],
)
def test_a_scheme_in_any_form_shows_its_order(scheme):
    exact = reference(lambda x, t: x**2 / 2 + np.sin(x) * np.sin(3 * t))
    problem = well("x^2/2 + sin(x)*sin(3*t)")
    coarse, fine = (
        distance(zs.solve(problem, scheme=scheme, steps=n).state, exact) for n in (40, 80)
    )
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.15)


@pytest.mark.filterwarnings("ignore::zassenhaus.AccuracyWarning")
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("molecule", {"end": 300, "count": 5, "snapshots": True}),
        ("avoided-crossing", {"count": 7}),
        ("harmonics", {"end": 30, "count": 4}),
        ("five-photons", {"end": 300}),
        ("chirped-laser-2d", {"end": 0.01, "y.points": 96}),
        ("driven-trap-3d", {"end": 0.05, "points": 24, "count": 3}),
    ],
)
def test_a_file_gives_what_the_command_gives(name, changes, tmp_path):
    path = EXAMPLES / f"{name}.toml"
    flags = [f"--set={key}={str(value).lower()}" for key, value in changes.items()]
    command = [sys.executable, "-m", "zassenhaus", "run", path, "--no-plots", "--tolerance=1e-6"]
    subprocess.run([*command, *flags], cwd=tmp_path, check=True, capture_output=True)
    results = tmp_path / "results"
    solution = zs.solve(zs.Problem.read(path).replace(**changes), tolerance=1e-6)

    np.testing.assert_array_equal(solution.state, np.load(results / "final.npy"))
    if solution.snapshots is not None:
        np.testing.assert_array_equal(solution.snapshots, np.load(results / "snapshots.npy"))
    recorded = {
        "observables.csv": solution.observables,
        "spectra.csv": solution.frequencies | solution.spectra,
    }
    for file, columns in recorded.items():
        assert (results / file).exists() == bool(columns)
        if columns:
            table = np.genfromtxt(results / file, delimiter=",", names=True)
            assert table.dtype.names == tuple(columns)
            rows = slice(None) if len(columns.get("time", [])) != 2 else [0, -1]
            for column, values in columns.items():
                np.testing.assert_allclose(values, table[column][rows], rtol=1e-12, atol=1e-14)


def test_a_problem_keeps_its_files(tmp_path):
    folder = tmp_path / "problem"
    folder.mkdir()
    wide = np.linspace(-11, 11, 45)
    np.savetxt(folder / "well.csv", np.c_[wide, wide**2 / 2], delimiter=",")
    np.savetxt(folder / "ramp.csv", [[0, 0], [2, 1]], delimiter=",")
    np.save(folder / "packet.npy", PACKET)
    (folder / "p.toml").write_text(
        """mass = 1
        potential = "surface + x*ramp(t)"
        initial = "packet.npy"
        arrays.surface = "well.csv"
        tables.ramp = { file = "ramp.csv", interpolation = "linear" }
        grid.x = { min = -10, max = 10, points = 96 }
        time.end = 2"""
    )
    read = zs.Problem.read(folder / "p.toml")
    built = well(
        "surface + x*ramp(t)",
        initial=folder / "packet.npy",
        arrays={"surface": str(folder / "well.csv")},
        tables={"ramp": folder / "ramp.csv"},
    )
    shutil.rmtree(folder)
    exact = reference(lambda x, t: x**2 / 2 + x * t / 2)
    for problem in (read, built):
        assert problem.tables["ramp"].values.tolist() == [0, 1]
        assert distance(zs.solve(pickle.loads(pickle.dumps(problem))).state, exact) < 1e-8


def test_henon_heiles_has_its_published_energies():
    problem = zs.Problem(
        lambda x, y: (x**2 + y**2) / 2 + x * (y**2 - x**2 / 3) / (4 * np.sqrt(5)),
        grid={"x": (-7, 7, 48), "y": (-7, 7, 40)},
        mass=1,
    )
    found = zs.eigenstates(problem, 4)
    np.testing.assert_allclose(
        found.energies, [0.9985947726, 1.9900767601, 1.9900767601, 2.9562429890], atol=1e-9
    )
    assert found.states.shape == (4, 48, 40)
    assert np.sum(np.abs(found.states[3]) ** 2) * problem.cell_volume == pytest.approx(1)
    start = problem.replace(eigenstate=3, end=1).initial
    np.testing.assert_allclose(start, found.states[3], atol=1e-9)


def test_what_is_absorbed_and_what_is_left_add_up():
    problem = zs.Problem(
        0,
        initial="exp(-x^2/8 + 3*i*x)",
        absorber={"width": 12},
        grid={"x": (-40, 40, 256)},
        end=12,
        mass=1,
        observables={"all": 1},
        output={"times": np.array([12, 6])},
    )
    record = zs.solve(problem, tolerance=1e-5).observables
    assert record["time"].tolist() == [6, 12] and record["absorbed_x_max"][-1] > 0.5
    total = record["all"] + record["absorbed_x_min"] + record["absorbed_x_max"]
    np.testing.assert_allclose(total, 1, atol=1e-4)


@pytest.mark.filterwarnings("ignore:the absorber in x reflects")
def test_an_absorber_may_be_a_rough_array():
    w = 0.01 * X**4
    exact = reference(lambda x, t: x**2 / 2 + x * np.sin(3 * t) - 1j * w)
    assert distance(zs.solve(well(absorber=w), tolerance=1e-8).state, exact) < 1e-8


def test_a_run_backwards_undoes_a_run_forwards():
    there = zs.solve(well(), tolerance=1e-10).state
    back = zs.solve(well(initial=there, start=2, end=0, output={"count": 3}), tolerance=1e-10)
    assert distance(back.state, PACKET) < 1e-9
    assert back.observables["time"].tolist() == [2, 1, 0]


FORMS = {
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "big-endian": lambda a: a.astype(">f8"),
    "list": lambda a: a.tolist(),
    **{name: lambda a, name=name: a.astype(name) for name in ["u1", "i8", "f2", "f4", "g", "c8"]},
}


@pytest.mark.parametrize("form", FORMS)
def test_an_array_means_the_same_in_any_form(form):
    values = np.arange(120.0).reshape(12, 10)
    problem = zs.Problem(
        0, initial=FORMS[form](values), grid={"x": (0, 1, 12), "y": (0, 1, 10)}, end=1, mass=1
    )
    np.testing.assert_array_equal(problem.initial, values)


def test_a_problem_never_changes():
    state, values = PACKET.copy(), np.array([0.0, 1.0])
    problem = well(
        "a*x^2 + x*f(t)",
        initial=state,
        constants={"a": 0.5, "b": "2*a"},
        tables={"f": zs.Table([0, 2], values, "linear")},
    )
    state[:] = values[:] = 0
    other = problem.replace(a=1, f=[1, 3], epsilon=1)
    assert (problem.constants["b"], other.constants["b"]) == (1, 2)
    assert distance(zs.solve(problem).state, reference(lambda x, t: x**2 / 2 + x * t / 2)) < 1e-8
    assert distance(zs.solve(other).state, reference(lambda x, t: x**2 + x * (1 + t))) < 1e-8
    with pytest.raises(ValueError, match="read-only"):
        problem.tables["f"].values[0] = 1


def test_replace_takes_every_kind_of_name():
    problem = well(initial="exp(-x^2)", tables={"f": zs.Table([0, 2], [0, 1])}, output={"every": 1})
    other = problem.replace(
        points=128, constants={"c": 3}, count=5, **{"tables.f.interpolation": "constant"}
    )
    assert len(other.axes["x"]) == 128 and other.constants == {"c": 3} and other.tables["f"](1) == 0
    assert len(zs.solve(other).observables["time"]) == 5
    assert problem.replace(grid={"y": (0, 1, 4)}).initial.shape == (96, 4)
    assert "absorbed_x_max" in zs.solve(problem.replace(width=2)).observables
    assert (
        "absorbed_x_max"
        not in zs.solve(problem.replace(width=2).replace(absorber=None)).observables
    )
    assert zs.Problem(0, units="atomic", grid={"x": (0, 1, 4)}, end="1*fs").span[
        1
    ] == pytest.approx(41.341373)


def test_warnings_are_issued_at_the_callers_line_and_kept():
    with pytest.warns(zs.AccuracyWarning) as caught:
        solution = zs.solve(well(initial="exp(-x^2 + 14*i*x)"), tolerance=1e-4)
    assert [str(warning.message) for warning in caught] == solution.warnings
    assert caught[0].filename == __file__ and "points" in "".join(solution.warnings)
    with pytest.warns(zs.Warning, match="`hbar`.*`epsilon`"):
        zs.solve(well(constants={"hbar": 0.1}))
    assert any("`hbar`" in note for note in zs.solve(well(constants={"hbar": 1})).notes)


@pytest.mark.parametrize(
    ("action", "error", "cause"),
    [
        (lambda: well(mass=None), TypeError, "`mass` is missing"),
        (lambda: well("x^2 + omga"), zs.InputError, "in `potential`: unknown name `omga`"),
        (lambda: well(initial=PACKET[1:]), zs.InputError, r"shape \(95,\)"),
        (lambda: well(initial=PACKET * np.nan), zs.InputError, "not finite"),
        (lambda: well(initial=np.ma.masked_less(PACKET, 0.1)), zs.InputError, "masked"),
        (lambda: well(initial=X.astype(str)), TypeError, "`initial` must hold numbers"),
        (lambda: well(grid={"x": (0, 1)}), zs.InputError, r"\(min, max, points\)"),
        (lambda: well(grid={"x": (0, 1, 2**40)}), zs.InputError, "grid.x.points"),
        (lambda: well(tables={"f": np.sin}), TypeError, "`tables.f` cannot be a function"),
        (lambda: well(output={"cuont": 3}), zs.InputError, "did you mean `count`"),
        (lambda: well().replace(epsilno=1), zs.InputError, "did you mean `epsilon`"),
        (lambda: zs.Table([0, 1], [0, 1j]), zs.InputError, "imaginary"),
        (lambda: zs.Table([0, 1, 1], [0, 1, 2]), zs.InputError, "strictly"),
        (lambda: zs.Table([0, 1], [0, 1], "spline"), zs.InputError, "cubic, linear, constant"),
        (lambda: zs.Table([0, 1], [0, 1])(2), zs.InputError, "table"),
        (lambda: zs.Problem.read("absent.toml"), FileNotFoundError, "absent.toml"),
        (lambda: zs.solve("problem.toml"), TypeError, "Problem.read"),
        (lambda: zs.solve(well(end=None)), zs.InputError, "`end` is missing"),
        (lambda: zs.solve(well(), steps=-1), zs.InputError, "`steps` is -1"),
        (lambda: zs.solve(well(), steps=2.5), TypeError, "`steps` must be an integer"),
        (lambda: zs.solve(well(), tolerance=np.nan), zs.InputError, "tolerance"),
        (lambda: zs.solve(well(), steps=1, tolerance=1e-3), zs.InputError, "not both"),
        (lambda: zs.solve(well(), scheme="gaus8"), zs.InputError, "did you mean `gauss8`"),
        (lambda: zs.solve(well("x^2*sqrt(1 - t)")), zs.SolverError, "not finite"),
        (lambda: zs.eigenstates(well(), 0), zs.InputError, "number of eigenstates"),
    ],
)
def test_an_error_names_its_cause(action, error, cause):
    with pytest.raises(error, match=cause):
        action()


def test_an_error_in_a_file_points_at_its_line(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text('grid.x = { min = 0, max = 1, points = 8 }\npotential = "2x"\n')
    with pytest.raises(zs.InputError, match="p.toml:2:"):
        zs.Problem.read(path)


@pytest.fixture(scope="module")
def recorded():
    return zs.solve(
        well(
            [["x^2/2", "0.3"], ["0.3", "x^2/2 + 1"]],
            initial=[PACKET, 0],
            output={"count": 9, "snapshots": True},
            observables={"x": "x", r"$\nonsense$": "x^2"},
            spectra={"of": "position", "max": 10, "fundamental": 1},
        )
    )


def test_results_pickle(recorded):
    copy = pickle.loads(pickle.dumps(recorded))
    np.testing.assert_equal(dataclasses.asdict(copy), dataclasses.asdict(recorded))


def test_xarray_has_the_right_coordinates(recorded):
    data = recorded.to_xarray()
    assert data.snapshots.dims == ("time", "level", "x") and data.spectrum_of_position.dims == (
        "frequency",
    )
    position = (abs(data.snapshots) ** 2 * data.x).sum(["level", "x"]) * DX
    np.testing.assert_allclose(position, np.cos(data.time), atol=1e-7)
    np.testing.assert_allclose(data.x_, position, atol=1e-12)
    states = zs.eigenstates(well(), 3).to_xarray()
    assert states.energies.sel(n=2) == pytest.approx(2.5) and states.states.dims == ("n", "x")


def test_plots_show_the_results_and_keep_names_as_text(recorded):
    figure = recorded.plot()
    figure.canvas.draw()
    panels = {panel.get_title(): panel for panel in figure.axes}
    np.testing.assert_allclose(
        panels["final density"].lines[1].get_ydata(), abs(recorded.state[1]) ** 2
    )
    assert {"density", "level", r"\$\nonsense\$", "spectrum of position"} <= panels.keys()
    box = zs.Problem("x^2 + y^2 + z^2", grid=dict.fromkeys("xyz", (-5, 5, 24)), mass=0.5)
    assert zs.eigenstates(box, 1).plot().axes[0].get_title() == "state 0, energy 3, over all z"


def test_a_missing_extra_is_named(recorded, monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ModuleNotFoundError, match=r"zassenhaus\[xarray\]"):
        recorded.to_xarray()
