"""Threads, forks, signals and progress."""

import math
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import zassenhaus as zs
from conftest import EXAMPLES, PATIENCE, output_of, python, well

on_unix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and signals")


def test_other_threads_run_during_a_solve():
    # With no switching, the other thread gets the GIL only if the native call lets go of it.
    process = python("""
        import sys, threading, zassenhaus as zs
        problem = zs.Problem("x^2 + x*t", initial="exp(-x^2)", grid={"x": (-9, 9, 128)}, end=1, mass=1)
        entered = threading.Event()
        def endless():
            zs._native.solve(values, (None, 10**11, None), False, False, watch)
        values, watch = zs._values.lowered(problem._values), zs._progress.unseen()
        watch.tick = lambda *_: entered.set()
        sys.setswitchinterval(1e6)
        thread = threading.Thread(target=endless, daemon=True)
        thread.start()
        entered.wait()
        print(zs.solve(problem).steps > 0 and thread.is_alive())
    """)
    assert output_of(process) == "True"


@pytest.mark.filterwarnings("ignore::zassenhaus.SamplingWarning")
def test_many_threads_may_solve_and_their_functions_may_solve_too():
    inner = well("x^2/2")

    def potential(x, t):
        return x**2 * zs.eigenstates(inner, 1).energies[0] if t == 0 else x**2 / 2 + x * math.sin(t)

    problem, together = well(potential), threading.Barrier(6)
    with ThreadPoolExecutor(6) as pool:
        states = list(pool.map(lambda _: (together.wait(), zs.solve(problem).state)[1], range(6)))
    np.testing.assert_array_equal(states, [zs.solve(problem).state] * 6)


@on_unix
def test_a_forked_child_can_use_every_core_that_its_parent_has_used():
    process = python("""
        import multiprocessing, threading, zassenhaus as zs
        grid = dict.fromkeys("xy", (-9, 9, 192))
        problem = zs.Problem("x^2 + y^2 + x*t", initial="exp(-x^2 - y^2)", grid=grid, end=0.1, mass=1)
        def work(_):
            return zs.solve(problem, steps=2).state.sum(), zs.derive(6).verify().order
        def busy():
            while True:
                work(0)
        expected = work(0)
        threading.Thread(target=busy, daemon=True).start()
        with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
            print(pool.map(work, range(6), 1) == [expected] * 6)
    """)
    assert output_of(process) == "True"


LONG_WORK = {
    "solve": "zs.solve(line, steps=10**11, progress=True)",
    "sampled": "zs.solve(line.replace(potential=lambda x, t: x * math.sin(t)), steps=10**11, progress=True)",
    "gradient": "zs.gradient(line.replace(potential='k*x*t', constants={'k': 1}), expectation='x', wrt='k', steps=10**11, progress=True)",
    "derive": "zs.derive(14, progress=True)",
    "design": f"zs.design({str(EXAMPLES / 'ansatz/gradient6.txt')!r}, starts=10**6, progress=True)",
    "eigenstates": "zs.eigenstates(box, 100, progress=True)",
    "sweep": "zs.sweep(line, {'end': range(1, 9)}, steps=10**11, progress=True)",
}


@on_unix
@pytest.mark.parametrize("name", LONG_WORK)
def test_ctrl_c_ends_long_work_and_leaves_the_package_usable(name):
    process = python(f"""
        import math, signal, zassenhaus as zs
        signal.signal(signal.SIGINT, signal.default_int_handler)
        zs._progress.QUIET_SECONDS = 0.01
        line = zs.Problem("x^2 + x*t", initial="exp(-x^2)", grid={{"x": (-9, 9, 128)}}, end=1, mass=1)
        box = zs.Problem("x^2 + y^2 + z^2", grid=dict.fromkeys("xyz", (-9, 9, 48)), mass=1)
        try:
            {LONG_WORK[name]}
        except KeyboardInterrupt:
            print("interrupted", zs.solve(line, steps=3, progress=False).steps)
    """)
    # The line of progress shows that the work is under way.
    assert process.stderr.read(1) == "\n"  # The return of the carriage, as text.
    process.send_signal(signal.SIGINT)
    assert output_of(process) == "interrupted 3"


def test_progress_is_one_line_that_is_erased_and_is_not_logged_unasked(monkeypatch, capsys):
    monkeypatch.setattr(zs._progress, "QUIET_SECONDS", 0)
    for progress in (None, False, True):
        with zs._progress.Watch("solving", progress) as watch:
            watch.tick(0.25, "a\x1b[2Jb")
    line = "solving: 25%, about 0 s left, a?[2Jb"
    assert capsys.readouterr().err == f"\r{line}\r{' ' * len(line)}\r"


def command(*arguments, cwd=None):
    # A child inherits a signal that is ignored, as in a background job, but not one that is handled.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    try:
        line = [sys.executable, "-m", "zassenhaus", *map(str, arguments)]
        return subprocess.Popen(line, cwd=cwd, text=True, **pipes)
    finally:
        signal.signal(signal.SIGINT, before)


def interrupted(process):
    """The status and the messages of a command that gets Ctrl-C once it has shown progress."""
    try:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=PATIENCE)[1]
    finally:
        process.kill()
    return process.returncode, errors


@on_unix
def test_the_command_takes_ctrl_c_as_the_binary_does(tmp_path):
    status, errors = interrupted(
        command("design", EXAMPLES / "ansatz/gradient6.txt", "--starts", 10**6)
    )
    assert status == -signal.SIGINT and "Traceback" not in errors
    run = command(
        "run", EXAMPLES / "chirped-laser.toml", "--steps", 10**9, "--no-plots", cwd=tmp_path
    )
    status, errors = interrupted(run)
    assert status == 1 and "--resume" in errors and "Traceback" not in errors


@on_unix
def test_the_command_has_the_binarys_exit_status():
    assert output_of(command("--version")) == f"zassenhaus {zs.__version__}"
    refused = command("derive", "--order", 7)
    assert "even order" in refused.communicate()[1] and refused.returncode == 2
