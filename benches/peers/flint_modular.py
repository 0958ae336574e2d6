"""FLINT on dense `.npy` arrays and on polynomials, and the BLAS product that NumPy calls."""

import os
import sys
from pathlib import Path

import flint
import numpy as np

from driver import Job, serve


def read_polynomial(path: Path) -> flint.fmpz_poly:
    """Read one coefficient a line, constant term first."""
    return flint.fmpz_poly([int(line) for line in path.read_text().split()])


def answer(job: Job) -> None:
    """Print the time, and then the first number that linspace prints for the same task."""
    flint.ctx.threads = os.cpu_count() or 1
    task, _, modulus = job.task.partition(":")
    if task == "gcd":
        f, g = read_polynomial(job.matrix), read_polynomial(job.rhs)
        print(job.timed(lambda: f.gcd(g))[0])
        return
    array = np.load(job.matrix)
    if task == "dgemm":
        doubles = array.astype(float)
        product = doubles @ doubles
        job.timed(lambda: np.matmul(doubles, doubles, out=product))
    elif task == "charpoly":
        print(job.timed(flint.fmpz_mat(array.tolist()).charpoly)[0])
    elif task == "rank":
        print(job.timed(flint.nmod_mat(array.tolist(), int(modulus)).rank))
    elif task == "det":
        print(job.timed(flint.nmod_mat(array.tolist(), int(modulus)).det))
    elif task == "inverse":
        print(job.timed(flint.nmod_mat(array.tolist(), int(modulus)).inv)[0, 0])
    else:
        sys.exit("the tasks are rank:P, det:P, inverse:P, charpoly, gcd and dgemm")


if __name__ == "__main__":
    serve(f"FLINT {flint.__FLINT_VERSION__} (python-flint {flint.__version__})", answer)
