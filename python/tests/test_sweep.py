import json
import math
import multiprocessing
import os
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

import zassenhaus as zs
from conftest import output_of, position, python, well

OMEGAS, SHIFTS = np.array([0.8, 1.0, 1.2]), np.array([0.5, 1.0])
GRID = {"omega": OMEGAS, "a": SHIFTS}
# Ehrenfest's theorem is exact in a harmonic well.
POSITIONS = np.outer(np.cos(2 * OMEGAS), SHIFTS)


def oscillator(potential=lambda x, omega: omega**2 * x**2 / 2):
    return well(potential, initial="exp(-(x - a)^2/2)", constants={"omega": 1, "a": 0})


@pytest.fixture
def solved(monkeypatch):
    """Counts the runs."""
    runs, run = [], zs._sweep.run
    monkeypatch.setattr(zs._sweep, "run", lambda *a, **k: runs.append(1) or run(*a, **k))
    return runs


def test_each_point_is_in_its_place():
    sweep = pickle.loads(pickle.dumps(zs.sweep(oscillator(), GRID)))
    np.testing.assert_allclose(sweep.to_array(position), POSITIONS, atol=1e-7)
    assert sweep.to_xarray(position).sel(omega=1.2, a=0.5) == pytest.approx(POSITIONS[2, 0])
    assert sweep.to_array(lambda solution: solution.state).shape == (3, 2, 96)
    assert not sweep.failures and not sweep.warnings


def test_points_run_at_the_same_time():
    together = threading.Barrier(3, timeout=600)
    sweep = zs.sweep(oscillator(), {"omega": OMEGAS}, lambda _: together.wait(), workers=3)
    assert sorted(sweep.results) == [0, 1, 2]


def test_a_failed_point_is_reported_and_the_rest_are_kept():
    with pytest.warns(
        zs.Warning, match="1 of 3 points failed; the first, at mass = -1: InputError"
    ):
        sweep = zs.sweep(oscillator().replace(a=1), {"mass": [1, -1, 4]}, position)
    np.testing.assert_allclose(sweep.to_array(), [np.cos(2), np.nan, np.cos(1)], atol=1e-7)
    assert list(sweep.failures) == [(1,)] and "must be positive" in str(sweep.failures[1,])
    with pytest.warns(zs.AccuracyWarning, match="1 of 2 points have warnings"):
        assert list(zs.sweep(oscillator(), {"a": [0, 9]}, position).warnings) == [(1,)]


def test_an_interrupted_sweep_solves_only_what_is_missing(tmp_path, solved, monkeypatch):
    save = zs._store.Store.save

    def save_two(*arguments):
        save(*arguments)
        if len(list(tmp_path.glob("*.point"))) == 2:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(zs._store.Store, "save", save_two)
        zs.sweep(oscillator(), GRID, position, store=tmp_path)

    def resumed(grid):
        solved.clear()
        values = zs.sweep(oscillator(), grid, position, store=tmp_path).to_array()
        np.testing.assert_allclose(values[:3], POSITIONS, atol=1e-7)
        return len(solved)

    assert resumed(GRID) == 4
    assert resumed(GRID | {"omega": [*OMEGAS.tolist(), 1.1]}) == 2
    for damaged in tmp_path.glob("*.point"):
        damaged.write_bytes(damaged.read_bytes()[:-1])
    assert resumed(GRID) == 6


def test_a_sweep_resumes_after_its_process_is_killed(tmp_path):
    script = """
        import glob, math, os, sys, warnings, zassenhaus as zs
        warnings.simplefilter("ignore")
        save, run, runs = zs._store.Store.save, zs._sweep.run, []
        def save_two(*arguments):
            save(*arguments)
            if len(glob.glob(sys.argv[1] + "/*.point")) == 2:
                os._exit(0)
        zs._store.Store.save = save_two
        zs._sweep.run = lambda *a, **k: runs.append(1) or run(*a, **k)
        problem = zs.Problem(lambda x, t: x**2 + x * math.sin(t), initial="exp(-x^2)", grid={"x": (-9, 9, 64)}, end=1, mass=1)
        sweep = zs.sweep(problem, {"end": [1, 2, 3, 4, 5]}, lambda s: s.observables["time"][-1], store=sys.argv[1], scheme=zs.derive(2), steps=9)
        print(len(runs), sweep.to_array())
    """
    assert output_of(python(script, tmp_path)) == ""
    assert output_of(python(script, tmp_path)) == "3 [1. 2. 3. 4. 5.]"


def scaled(factor):
    return lambda solution: factor * position(solution)


def sampled(strength):
    return oscillator(lambda x, t: x**2 / 2 + x * math.sin(strength * t))


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
@pytest.mark.parametrize(
    ("first", "second", "what"),
    [
        ({}, {"problem": oscillator().replace(end=2.5)}, "problem"),
        ({}, {"problem": oscillator(lambda x: x**2 / 3)}, "problem"),
        ({"problem": sampled(1)}, {"problem": sampled(2)}, "problem"),
        ({}, {"tolerance": 1e-6}, "tolerance"),
        ({"scheme": zs.derive(4)}, {"scheme": zs.derive(4, "gauss")}, "scheme"),
        ({"measure": scaled(1)}, {"measure": scaled(2)}, "measure"),
    ],
)
def test_a_changed_sweep_is_never_resumed(first, second, what, tmp_path):
    common = {"problem": oscillator(), "parameters": {"a": [1]}, "store": tmp_path}
    zs.sweep(**common | first)
    with pytest.raises(zs.InputError, match=f"different.*{what}"):
        zs.sweep(**common | second)


def test_a_swept_file_is_known_by_its_content(tmp_path):
    problem, path = (
        well("x^2/2 + x*f(t)", tables={"f": zs.Table([0, 2], [0, 0])}),
        tmp_path / "f.csv",
    )
    for force in (0.5, 1.0):
        np.savetxt(path, [[0, force], [2, force]], delimiter=",")
        sweep = zs.sweep(problem, {"f": [path]}, position, store=tmp_path / "store")
        assert sweep.results[0] == pytest.approx((1 + force) * np.cos(2) - force)


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [(json.dumps({"format": 2}), "format 2"), ("{", "damaged"), (None, "no sweep.json")],
)
def test_a_foreign_folder_is_refused(manifest, cause, tmp_path):
    (tmp_path / "0.point").touch()
    if manifest:
        (tmp_path / "sweep.json").write_text(manifest)
    with pytest.raises(zs.InputError, match=cause):
        zs.sweep(oscillator(), GRID, store=tmp_path)


@pytest.mark.parametrize(
    ("parameters", "error", "cause"),
    [
        ({"omgea": [1]}, zs.InputError, "did you mean `omega`"),
        ({"omega": []}, zs.InputError, "no values"),
        ({"omega": "12"}, TypeError, "list of values"),
        ({}, zs.InputError, "at least one"),
    ],
)
def test_bad_parameters_are_refused_before_any_work(parameters, error, cause, solved):
    with pytest.raises(error, match=cause):
        zs.sweep(oscillator(), parameters)
    assert not solved


@pytest.mark.parametrize("name", ["tolerance", "time.tolerance"])
def test_a_swept_tolerance_is_used_or_refused(name):
    sweep = zs.sweep(oscillator(), {name: [1e-3, 1e-9]}, lambda solution: solution.tolerance)
    assert sweep.results.tolist() == [1e-3, 1e-9]
    for choice in ({"tolerance": 1e-6}, {"steps": 10}):
        with pytest.raises(zs.InputError, match="tolerance is swept"):
            zs.sweep(oscillator(), {name: [1e-3, 1e-9]}, **choice)


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
@pytest.mark.parametrize("potential", ["x^2/2", lambda x: x**2 / 2, lambda x: math.pow(x, 2) / 2])
def test_sweeping_what_nothing_reads_gets_a_warning(potential):
    problem = oscillator(potential).replace(constants={"k": "omega²"})
    with pytest.warns(zs.Warning, match="`omega` is swept, but nothing in the problem reads it"):
        zs.sweep(problem, GRID)
    for potentials in (["k*x^2/2"], ["x^2/2", lambda x, k: k * x**2 / 2]):
        sweep = zs.sweep(problem, GRID | {"potential": potentials}, position)
        np.testing.assert_allclose(sweep.to_array()[..., -1], POSITIONS, atol=1e-7)


def test_an_interrupted_sweep_cancels_dasks_futures_in_one_call(monkeypatch):
    def interrupt(watch, fraction, part):
        if part.endswith("points"):
            raise KeyboardInterrupt

    calls, scheduler = [], {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": scheduler}
    with LocalCluster(n_workers=0, **options) as cluster, Client(cluster) as client:
        cancel = client.cancel
        monkeypatch.setattr(client, "cancel", lambda f, **k: calls.append(f) or cancel(f, **k))
        monkeypatch.setattr(zs._sweep.Watch, "tick", interrupt)
        with pytest.raises(KeyboardInterrupt):
            zs.sweep(oscillator(), GRID, client=client)
        assert [[future.cancelled() for future in call] for call in calls] == [[True] * 6]


def test_an_executor_of_processes_serves_as_a_client():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        sweep = zs.sweep(oscillator(), GRID, client=pool, scheme=zs.derive(6, "gauss"))
    np.testing.assert_allclose(sweep.to_array(position), POSITIONS, atol=1e-7)


def test_a_dask_cluster_finishes_a_sweep_that_loses_a_worker(tmp_path):
    arrivals = tmp_path / "arrivals"
    arrivals.mkdir()

    def measure(solution):
        """The worker that gets here third dies."""
        for turn in range(100):
            try:
                (arrivals / str(turn)).touch(exist_ok=False)
            except FileExistsError:
                continue
            if turn == 2:
                (tmp_path / "died").write_text(str(os.getpid()))
                os._exit(1)
            return solution.observables["position"][-1], os.getpid()

    problem = oscillator(lambda x, omega: float(omega) ** 2 * x**2 / 2)
    grid = GRID | {"omega": [*OMEGAS, "unknown"]}
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    scheduler = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, processes=True, scheduler_kwargs=scheduler, **options
        ) as cluster,
        Client(cluster) as client,
        pytest.warns(zs.Warning, match="sampled|2 of 8 points failed"),
    ):
        sweep = zs.sweep(problem, grid, measure, client=client, store=tmp_path / "store")
        alive = set(client.run(os.getpid).values())
    positions, processes = np.moveaxis(sweep.to_array()[:3], -1, 0)
    np.testing.assert_allclose(positions, POSITIONS, atol=1e-7)
    assert int((tmp_path / "died").read_text()) not in alive and os.getpid() not in processes
    assert sorted(sweep.failures) == [(3, 0), (3, 1)]
    assert isinstance(sweep.failures[3, 0], zs.InputError)
