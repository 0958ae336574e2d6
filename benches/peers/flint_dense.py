"""FLINT, through python-flint: dense solves, determinants and Smith forms, and Arb's eigenvalues."""

import os
import sys
from collections import Counter
from pathlib import Path

import flint

from driver import Job, serve

# The radius of the eigenvalues, and the fewest whole words that reach it at order 400.
ARB_RADIUS = 1e-40
ARB_BITS = 192


def read_matrix(path: Path) -> flint.fmpz_mat:
    """Read a Matrix Market file of integers, coordinate or one-column array."""
    with path.open() as file:
        is_array = "array" in file.readline()
        height, width, *_ = map(int, file.readline().split())
        matrix = flint.fmpz_mat(height, width)
        for position, line in enumerate(file):
            *place, value = line.split()
            row, column = (position + 1, 1) if is_array else map(int, place)
            matrix[row - 1, column - 1] = flint.fmpz(value)
    return matrix


def answer(job: Job) -> None:
    """Print the time, then the determinant, the Smith form, or the wanted values."""
    flint.ctx.threads = os.cpu_count() or 1
    matrix = read_matrix(job.matrix)
    if job.task == "det":
        print(job.timed(matrix.det))
    elif job.task == "solve":
        rhs = read_matrix(job.rhs)
        solution = job.timed(lambda: matrix.solve(rhs))
        for index in job.wanted:
            print(solution[index, 0])
    elif job.task == "smith":
        form = job.timed(matrix.snf)
        for factor, count in Counter(str(form[k, k]) for k in range(form.nrows())).items():
            print(factor, count, sep="\t")
    elif job.task == "eig":
        flint.ctx.prec = ARB_BITS
        balls = job.timed(flint.acb_mat(matrix).eig)
        if max(float(value.real.rad()) for value in balls) > ARB_RADIUS:
            sys.exit("the radius is too wide")
        values = sorted(float(value.real) for value in balls)
        for index in job.wanted:
            print(values[index])
    else:
        sys.exit("the tasks are solve, det, smith and eig")


if __name__ == "__main__":
    serve(f"FLINT {flint.__FLINT_VERSION__} (python-flint {flint.__version__})", answer)
