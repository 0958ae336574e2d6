"""The command that comes with the package, on files that NumPy and SciPy write and read."""

import shutil
import subprocess
import sys
import sysconfig

import linspace
import numpy as np
import pytest
import scipy.io
import scipy.linalg

COMMAND = shutil.which("linspace", path=sysconfig.get_path("scripts"))
A = scipy.linalg.hilbert(12)


@pytest.fixture
def run(tmp_path):
    scipy.io.mmwrite(tmp_path / "A.mtx", A)
    return lambda line: subprocess.run(
        [COMMAND, *line.split()], cwd=tmp_path, capture_output=True, text=True, check=False
    )


def test_doubles_give_the_answer_of_the_package(run):
    expected = "".join(f"{x}\n" for x in linspace.solve(A, exact=True))
    with_flag, without = run("solve A.mtx --exact -q --doubles"), run("solve A.mtx --exact -q")
    assert (with_flag.stdout, with_flag.stderr) == (expected, "")
    assert without.stdout != expected
    assert without.stderr.count("\n") == without.stderr.count("--doubles") == 1


def test_numpy_reads_the_results(run, tmp_path):
    np.save(tmp_path / "B.npy", np.triu(A))
    for line, expected in [
        ("solve A.mtx", linspace.solve(A)),
        ("solve A.mtx B.npy", linspace.solve(A, np.triu(A))),
        ("inverse B.npy --rows 3,1", linspace.inv(np.triu(A), rows=[2, 0])),
        ("rank A.mtx", 12),
    ]:
        assert run(f"{line} --doubles -o x.npy").returncode == 0
        np.testing.assert_array_equal(np.load(tmp_path / "x.npy"), expected, strict=True)


def test_exit_statuses(run):
    assert run("--version").stdout == f"linspace {linspace.__version__}\n"
    assert run("det absent.mtx").returncode == 2
    assert run("det A.mtx --memory 1K").returncode == 3


def test_only_numpy_is_imported():
    script = "import sys, linspace; linspace.det([[1]]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"scipy", "sympy", "flint", "pandas", "typing_extensions"} & set(loaded)
