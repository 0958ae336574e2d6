"""Options, signals, threads, forks and progress."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import linspace
import numpy as np
import pytest
import scipy.sparse
from linspace import _progress
from oracles import integers, solution, to_flint

A = integers(30, 30)
# Its determinant takes hours in linear space, so only an interruption ends a call.
ENDLESS = scipy.sparse.diags_array([1.0, 5, 2, 1], offsets=[-1, 0, 1, 200], shape=(40000, 40000))
LINEAR = {"memory": "linear", "method": "wiedemann"}


@pytest.fixture(autouse=True)
def _interruptible():
    """A shell starts a job in the background with SIGINT ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def interrupt(*_):
    os.kill(os.getpid(), signal.SIGINT)


def test_another_thread_runs_and_ctrl_c_interrupts():
    has_begun = threading.Event()
    thread = threading.Thread(target=lambda: has_begun.wait() and interrupt(), daemon=True)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        linspace.det(ENDLESS, progress=lambda *_: has_begun.set(), **LINEAR)
    thread.join()
    assert linspace.det(A) == to_flint(A).det()


def test_an_interrupted_run_resumes(tmp_path):
    path = tmp_path / "det.ckpt"
    calls = []

    def matvec(x):
        calls.append(None)
        if len(calls) == 100:
            interrupt()
            is_waiting.wait()
        return A @ x

    is_waiting = threading.Event()
    box = linspace.BlackBox(A.shape, matvec, norm=300)

    def handle(*_):
        is_waiting.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, handle)
    with pytest.raises(KeyboardInterrupt):
        linspace.det(box, checkpoint=path, checkpoint_interval=0)
    assert path.exists()
    assert linspace.det(box, checkpoint=path) == to_flint(A).det()
    assert not path.exists()


def test_a_bar_in_a_terminal(monkeypatch):
    written = []

    def write(text):
        written.append(text)
        if len(written) == 1:
            raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stderr", SimpleNamespace(write=write, flush=lambda: None))
    with pytest.raises(KeyboardInterrupt):
        linspace.det(ENDLESS, progress=True, **LINEAR)
    assert written[0].startswith("\r")
    assert "[" in written[0]


def test_a_bar_in_a_notebook(monkeypatch):
    shown = []

    def display(markup, display_id):
        shown.append(markup)
        return SimpleNamespace(update=shown.append)

    shell = SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display, HTML=str))
    monkeypatch.setattr(_progress, "_DELAY", 0)
    bar = _progress.Bar()
    bar.show(("lifting", 0.25))
    bar.erase()
    assert shown[0].startswith('lifting <progress value="0.25"></progress> 25%')
    assert shown[1:] == [""]


def test_several_threads():
    F = linspace.factor(A, exact=True)
    sides = integers(12, 30, seed=1)
    expected = [solution(A, b) for b in sides]
    with ThreadPoolExecutor(6) as pool:
        for work in (F.solve, lambda b: linspace.solve(A, b, exact=True)):
            assert [x.fractions() for x in pool.map(work, sides)] == expected


INHERITED = linspace.factor(A, exact=True)


def solve_twice(b):
    return linspace.solve(A, b, exact=True), INHERITED(b)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_after_a_fork():
    sides = list(integers(4, 30, seed=1))
    solve_twice(sides[0])
    with multiprocessing.get_context("fork").Pool(2) as pool:
        found = pool.map_async(solve_twice, sides).get(timeout=300)
    for b, pair in zip(sides, found, strict=True):
        assert pair[0].fractions() == pair[1].fractions() == solution(A, b)


def test_iterators_that_are_left_unfinished_hold_nothing_up():
    script = """if True:
        import numpy as np, linspace
        A = linspace.BlackBox((40, 40), lambda x: 2 * x, norm=2, symmetric=True)
        left = [linspace.iter_inv(A, exact=True) for _ in range(6)]
        print(*(next(rows)[0] for rows in left[:2]))
        left[0].close()
    """
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=300, check=False
    )
    assert (run.returncode, run.stdout, run.stderr) == (0, b"1/2 1/2\n", b"")


def test_the_budget_and_the_report():
    with pytest.raises(linspace.BudgetError) as caught:
        linspace.solve(A, memory="1K")
    budget = caught.value.needed
    report = linspace.solve(A, memory=budget, seed=7, method="wiedemann").report
    assert (report.seed, report.method) == (7, "wiedemann")
    assert 0 < report.memory <= budget
    assert report.proven or report.failure_bits >= 64


def test_a_seed_repeats_on_any_threads():
    first, second = (linspace.null_space(A[:9], modulus=7, seed=1, threads=n) for n in (1, 3))
    assert np.array_equal(first, second)


@pytest.mark.parametrize(
    ("keywords", "kind", "words"),
    [
        ({"digits": 0}, ValueError, "digits must be at least 1"),
        ({"digits": 2.5}, TypeError, "digits must be an integer"),
        ({"digits": 5, "exact": True}, ValueError, "digits cannot be given with exact"),
        ({"modulus": 8}, ValueError, "8 is not a prime"),
        ({"memory": "lots"}, ValueError, "not a memory budget"),
        ({"method": "lu"}, ValueError, "no method"),
        ({"threads": -1}, ValueError, "threads must be at least 0"),
        ({"entries": [30]}, ValueError, "at most 29"),
        ({"entries": [0, -30]}, ValueError, "twice"),
        ({"checkpoint": "unused"}, ValueError, "cannot be saved"),
        ({"tol": 1}, TypeError, "unexpected keyword argument 'tol'"),
    ],
)
def test_bad_options(keywords, kind, words):
    with pytest.raises(kind, match=words):
        linspace.solve_any(A, **keywords)
