"""NumPy: loadtxt and lstsq in f64, on a CSV file whose first column is the response."""

import sys

import numpy as np
from numpy.typing import NDArray

from driver import Job, serve

# The default drops the small singular values of a hard problem, and all its digits with them.
NO_CUTOFF = 1e-300


def answer(job: Job) -> None:
    """Print the time of reading and solving, then the wanted coefficients."""
    if job.task != "regress":
        sys.exit("the only task is regress")

    def fit() -> NDArray[np.float64]:
        table = np.loadtxt(job.matrix, delimiter=",", ndmin=2)
        solution = np.linalg.lstsq(table[:, 1:], table[:, 0], rcond=NO_CUTOFF)[0]
        return np.asarray(solution, dtype=np.float64)

    coefficients = job.timed(fit)
    for index in job.wanted:
        print(f"{coefficients[index]:.16e}")


if __name__ == "__main__":
    serve(f"NumPy {np.__version__}", answer)
