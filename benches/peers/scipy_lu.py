"""SciPy's sparse LU in f64, with default settings and no guarantee. Entries may be decimals."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.io import mmread
from scipy.sparse import csc_array, csr_array, vstack
from scipy.sparse.linalg import LinearOperator, aslinearoperator, eigsh, splu, spsolve, svds

from driver import Job, serve

# Enough for two digits of a singular value, and much faster than full precision.
SVDS_TOLERANCE = 1e-2
# Just below the spectrum of a Laplacian, which may be singular.
EIGSH_SHIFT = -1e-6


def balance_system(
    generator: csc_array[np.float64],
) -> tuple[csc_array[np.float64], NDArray[np.float64]]:
    """The equations of a stationary distribution, with the first replaced by its total of one."""
    order = generator.shape[0]
    total = csr_array(np.ones((1, order)))
    rhs = np.zeros(order)
    rhs[0] = 1
    return csc_array(vstack([total, csr_array(-generator.T)[1:]])), rhs


def norm(operator: LinearOperator[np.float64]) -> float:
    """The greatest singular value."""
    return float(svds(operator, k=1, tol=SVDS_TOLERANCE, return_singular_vectors=False)[0])


def condition(matrix: csc_array[np.float64]) -> float:
    """The greatest singular value of the matrix times that of its inverse."""
    factors = splu(matrix)
    # The type stubs of SciPy leave out the argument `trans`.
    solve: Callable[..., NDArray[np.float64]] = factors.solve
    inverse = LinearOperator(
        matrix.shape, matvec=solve, rmatvec=partial(solve, trans="T"), dtype=np.float64
    )
    return norm(aslinearoperator(matrix)) * norm(inverse)


def log_determinant(matrix: csc_array[np.float64]) -> float:
    """The natural logarithm of the absolute value of the determinant."""
    return float(np.log(np.abs(splu(matrix).U.diagonal())).sum())


def ten_values(matrix: csc_array[np.float64], task: str) -> NDArray[np.float64]:
    """ARPACK's ten lowest eigenvalues by shift and invert, or those at an end from products."""
    if task == "lowest":
        return np.sort(eigsh(matrix, k=10, sigma=EIGSH_SHIFT)[0])
    return np.sort(eigsh(matrix, k=10, which="SA" if task == "lowest-products" else "LA")[0])


def answer(job: Job) -> None:
    """Print the time, then one number or the whole solution."""
    matrix = csc_array(mmread(job.matrix)).astype(np.float64, copy=False)
    match job.task:
        case "condition":
            print(f"{job.timed(lambda: condition(matrix)):.1e}")
            return
        case "log-det":
            print(job.timed(lambda: log_determinant(matrix)))
            return
        case "lowest" | "lowest-products" | "highest-products":
            print(*job.timed(lambda: ten_values(matrix, job.task)), sep="\n")
            return
        case "solve":
            rhs = np.asarray(mmread(job.rhs), dtype=np.float64).ravel()
        case "stationary":
            matrix, rhs = balance_system(matrix)
        case _:
            sys.exit("the tasks are solve, stationary, condition, log-det and ten eigenvalues")
    for value in job.timed(lambda: spsolve(matrix, rhs)):
        print(f"{value:.16e}")


if __name__ == "__main__":
    serve(f"SciPy {scipy.__version__}", answer)
