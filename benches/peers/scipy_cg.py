"""SciPy: conjugate gradients in f64, to a relative residual of 1e-12; and reading a file."""

import sys

import numpy as np
import scipy
from scipy.io import mmread
from scipy.sparse import csr_array
from scipy.sparse.linalg import cg

from driver import Job, serve


def answer(job: Job) -> None:
    """Print the time, then the wanted entries or the number of those that were read."""
    if job.task == "read":
        print(job.timed(lambda: mmread(job.matrix)).size)
        return
    if job.task == "read-rows":
        print(job.timed(lambda: csr_array(mmread(job.matrix))).nnz)
        return
    if job.task != "solve":
        sys.exit("the tasks are solve, read and read-rows")
    matrix = csr_array(mmread(job.matrix)).astype(np.float64)
    rhs = np.asarray(mmread(job.rhs), dtype=np.float64).ravel()
    solution, status = job.timed(lambda: cg(matrix, rhs, rtol=1e-12))
    if status != 0:
        sys.exit("conjugate gradients did not converge")
    for index in job.wanted:
        print(f"{solution[index]:.16e}")


if __name__ == "__main__":
    serve(f"SciPy {scipy.__version__}", answer)
