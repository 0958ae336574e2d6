"""NumPy in f64: loadtxt and lstsq on a CSV file with the response first; LAPACK's eigenvalues."""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import mmread
from scipy.sparse import csr_array

from driver import Job, serve

# The default drops the small singular values of a hard problem, and all its digits with them.
NO_CUTOFF = 1e-300


def fit(path: Path) -> NDArray[np.float64]:
    """Read a table and find its coefficients."""
    table = np.loadtxt(path, delimiter=",", ndmin=2)
    solution = np.linalg.lstsq(table[:, 1:], table[:, 0], rcond=NO_CUTOFF)[0]
    return np.asarray(solution, dtype=np.float64)


def answer(job: Job) -> None:
    """Print the time, then the wanted coefficients or eigenvalues."""
    if job.task == "regress":
        values = job.timed(lambda: fit(job.matrix))
    elif job.task == "eig":
        matrix = csr_array(mmread(job.matrix)).astype(np.float64).toarray()
        values = np.asarray(job.timed(lambda: np.linalg.eigvalsh(matrix)), dtype=np.float64)
    else:
        sys.exit("the tasks are regress and eig")
    for index in job.wanted:
        print(f"{values[index]:.16e}")


if __name__ == "__main__":
    serve(f"NumPy {np.__version__}", answer)
