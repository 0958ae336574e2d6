"""Times the Python package's own costs: converting a matrix, and a call on a tiny system.

It prints Markdown, and needs the package and SciPy. Its argument is the number of entries.
"""

from __future__ import annotations

import math
import sys
import tempfile
import timeit
import warnings
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import linspace
import numpy as np
import scipy.io
import scipy.sparse

ENTRIES = int(sys.argv[1]) if len(sys.argv) > 1 else 10**6
EACH = 10


def fastest(work: Callable[[], object], calls: int = 1) -> float:
    """Return the seconds of one call in the fastest of fifteen rounds."""
    return min(timeit.repeat(work, number=calls, repeat=15)) / calls


def matrices() -> Iterator[tuple[str, Any]]:
    """Yield matrices of `ENTRIES` entries, each with its name."""
    random = np.random.default_rng(1)
    order = ENTRIES // EACH
    # One entry in each tenth of a row, so that no position repeats.
    width = order // EACH
    columns = (random.integers(0, width, (order, EACH)) + width * np.arange(EACH)).ravel()
    starts = np.arange(0, ENTRIES + 1, EACH)
    for kind, values in [
        ("doubles", random.standard_normal(ENTRIES)),
        ("integers", random.integers(1, 1000, ENTRIES)),
    ]:
        indices = (columns.astype(np.int32), starts.astype(np.int32))
        sparse = scipy.sparse.csr_array((values, *indices), shape=(order, order))
        yield f"CSR, {kind}", sparse
        yield f"CSC, {kind}", sparse.tocsc()
        yield f"COO, {kind}", sparse.tocoo()
        yield f"dense, {kind}", values.reshape(math.isqrt(ENTRIES), -1)


def time_crossing(path: Path) -> None:
    """Print the time of converting each matrix, beside that of reading its file at `path`."""
    print(f"Converting {ENTRIES} entries to a `Matrix`, beside `read` on the file that `mmwrite`")
    print("makes of them, without and with `doubles=True`:\n")
    print("| Input | Converting | Reading the file | Share | With `doubles` | Share |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, matrix in matrices():
        scipy.io.mmwrite(path, matrix)
        crossing = fastest(partial(linspace.Matrix, matrix))
        cells = [name, f"{crossing * 1e3:.1f} ms"]
        for doubles in (False, True):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", linspace.LinspaceWarning)
                reading = fastest(partial(linspace.read, path, doubles=doubles))
            cells += [f"{reading * 1e3:.1f} ms", f"{crossing / reading:.2f}"]
        print(f"| {' | '.join(cells)} |")


def time_calls() -> None:
    """Print the time of an exact solve of order 3 for each kind of input."""
    rows = [[2, 1, 5], [1, 3, -4], [7, 0, 6]]
    b = [1, 2, 3]
    inputs: list[tuple[str, object, object]] = [
        ("Lists of integers", rows, b),
        ("Arrays of integers", np.array(rows), np.array(b)),
        ("Arrays of doubles", np.array(rows) / 10, np.array(b) / 10),
        ("Lists of fractions", [[Fraction(x, 7) for x in row] for row in rows], b),
    ]
    print("An exact solve of order 3, with the conversion of its input:\n")
    print("| Input | One call |\n|---|--:|")
    for name, matrix, right in inputs:
        seconds = fastest(partial(linspace.solve, matrix, right, exact=True), 500)
        print(f"| {name} | {seconds * 1e6:.0f} µs |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        time_crossing(Path(folder, "A.mtx"))
    print()
    time_calls()
