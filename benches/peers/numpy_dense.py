"""NumPy in f64: loadtxt and lstsq on a CSV file with the response first; LAPACK's spectra."""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import mmread
from scipy.sparse import csr_array

from driver import Job, serve

# The default drops the small singular values of a hard problem, and all its digits with them.
NO_CUTOFF = 1e-300

SPECTRA: dict[str, Callable[[NDArray[np.float64]], object]] = {
    "eig": np.linalg.eigvalsh,
    "eig-vectors": lambda matrix: np.linalg.eigh(matrix)[0],
    "svd": lambda matrix: np.linalg.svd(matrix, compute_uv=False),
    "svd-vectors": lambda matrix: np.linalg.svd(matrix, full_matrices=False)[1],
}


def fit(path: Path) -> NDArray[np.float64]:
    """Read a table and find its coefficients."""
    table = np.loadtxt(path, delimiter=",", ndmin=2)
    solution = np.linalg.lstsq(table[:, 1:], table[:, 0], rcond=NO_CUTOFF)[0]
    return np.asarray(solution, dtype=np.float64)


def answer(job: Job) -> None:
    """Print the time, then the wanted coefficients or eigenvalues."""
    if job.task == "regress":
        values = job.timed(lambda: fit(job.matrix))
    elif job.task in SPECTRA:
        matrix = csr_array(mmread(job.matrix)).astype(np.float64).toarray()
        values = np.asarray(job.timed(lambda: SPECTRA[job.task](matrix)), dtype=np.float64)
    else:
        sys.exit(f"the tasks are regress, {', '.join(SPECTRA)}")
    for index in job.wanted:
        print(f"{values[index]:.16e}")


if __name__ == "__main__":
    serve(f"NumPy {np.__version__}", answer)
