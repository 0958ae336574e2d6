"""Linear algebra whose answers are right whatever the condition number.

The functions take NumPy arrays, SciPy's sparse arrays and matrices, nested lists, matrices of SymPy
and python-flint, paths and black boxes. Floats are taken bit for bit. Each result is exact, or
right in every digit that it has.

>>> import numpy as np, linspace
>>> x = linspace.solve(np.array([[2.0, 1.0], [1.0, 3.0]]), [1, 0], exact=True)
>>> x.fractions(), np.asarray(x)
([Fraction(3, 5), Fraction(-1, 5)], array([ 0.6, -0.2]))

`Options` lists the keywords that all functions share, such as `memory` and `progress`.
"""

from _linspace import native as _native

from . import poly
from ._black_box import BlackBox
from ._call import Options, Report
from ._description import Prediction, info, plot_pattern, plot_values
from ._errors import (
    BudgetError,
    CollinearError,
    InconsistentSystemError,
    LinspaceWarning,
    RangeWarning,
    ReducibleChainError,
    SingularMatrixError,
)
from ._factor import Factorization, factor
from ._invariants import (
    charpoly,
    det,
    iter_null_space,
    minpoly,
    null_space,
    rank,
    rank_profile,
    rref,
    slogdet,
    smith_form,
)
from ._matrix import Matrix, read, write
from ._programs import Basis, LinearProgram, LinprogResult, linprog, linprog_file
from ._regression import Fit, regress
from ._solution import Solution
from ._spectra import (
    cond,
    eigh,
    eigvalsh,
    iter_eigh,
    iter_svd,
    nearest_eigenvalue,
    smallest_singular_value,
    svd,
    svdvals,
)
from ._structured import (
    cauchy,
    circulant,
    hankel,
    solve_circulant,
    solve_toeplitz,
    sylvester,
    toeplitz,
    toeplitz_like,
    vandermonde,
)
from ._systems import (
    CorrectDigits,
    check,
    inconsistency,
    inv,
    iter_inv,
    iter_solve,
    lstsq,
    solve,
    solve_any,
    stationary,
    support,
)

__version__ = _native.VERSION

# The names that SciPy and NumPy have for the same problems.
spsolve = solve
splu = factor
factorized = factor
matrix_rank = rank

__all__ = [
    "Basis",
    "BlackBox",
    "BudgetError",
    "CollinearError",
    "CorrectDigits",
    "Factorization",
    "Fit",
    "InconsistentSystemError",
    "LinearProgram",
    "LinprogResult",
    "LinspaceWarning",
    "Matrix",
    "Options",
    "Prediction",
    "RangeWarning",
    "ReducibleChainError",
    "Report",
    "SingularMatrixError",
    "Solution",
    "cauchy",
    "charpoly",
    "check",
    "circulant",
    "cond",
    "det",
    "eigh",
    "eigvalsh",
    "factor",
    "factorized",
    "hankel",
    "inconsistency",
    "info",
    "inv",
    "iter_eigh",
    "iter_inv",
    "iter_null_space",
    "iter_solve",
    "iter_svd",
    "linprog",
    "linprog_file",
    "lstsq",
    "matrix_rank",
    "minpoly",
    "nearest_eigenvalue",
    "null_space",
    "plot_pattern",
    "plot_values",
    "poly",
    "rank",
    "rank_profile",
    "read",
    "regress",
    "rref",
    "slogdet",
    "smallest_singular_value",
    "smith_form",
    "solve",
    "solve_any",
    "solve_circulant",
    "solve_toeplitz",
    "splu",
    "spsolve",
    "stationary",
    "support",
    "svd",
    "svdvals",
    "sylvester",
    "toeplitz",
    "toeplitz_like",
    "vandermonde",
    "write",
]
