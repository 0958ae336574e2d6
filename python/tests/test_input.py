"""Every kind of input crosses exactly, and a bad one is refused with its place."""

import pickle
import re
from decimal import Decimal
from fractions import Fraction

import flint
import linspace
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp
import scipy.sparse.linalg
import sympy
from linspace import LinspaceWarning, Matrix
from oracles import exact, integers

DOUBLES = np.array([[0.1, 0, -1e300], [5e-324, 1 / 3, 0], [0, 0, 0], [2.0**70, -0.0, 7]])
FORMATS = ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"]


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", FORMATS)
@pytest.mark.parametrize("dense", [DOUBLES, integers(4, 5).astype(np.int8), DOUBLES > 0])
def test_sparse(layout, kind, dense):
    assert Matrix(getattr(sp, f"{layout}_{kind}")(dense)).fractions() == exact(dense)


@pytest.mark.parametrize("code", np.typecodes["AllInteger"])
def test_integer_types(code):
    limits = np.iinfo(code)
    rows = [[limits.min, limits.max], [0, 1]]
    assert Matrix(np.array(rows, code)).fractions() == rows
    assert Matrix(sp.csr_array(np.array(rows, code))).fractions() == rows


@pytest.mark.parametrize("code", np.typecodes["Float"])
def test_float_types(code):
    limits = np.finfo(code)
    array = np.array([[limits.max, limits.smallest_subnormal], [1, 3]], code)
    array[1, 0] /= 3
    expected = [[Fraction(*x.as_integer_ratio()) for x in row] for row in array]
    assert Matrix(array).fractions() == expected
    assert Matrix([list(row) for row in array]).fractions() == expected
    if code != "e":
        assert Matrix(sp.csr_array(array)).fractions() == expected


def test_orders_and_strides():
    base = np.random.default_rng(0).standard_normal((6, 8))
    packed = np.zeros((6, 8), [("pad", "u1"), ("value", "f8")])
    packed["value"] = base
    views = [base.T, base[::-1, ::-2], np.broadcast_to(base[0], (3, 8)), base.astype(">f8")]
    for view in [*views, packed["value"], np.ma.array(base), list(base)]:
        assert Matrix(view).fractions() == exact(view)


def test_python_numbers():
    row = [10**5000, 0.1, Fraction(1, 3), Decimal("1e-400"), "-2/6", "0.1", True, np.int8(3)]
    expected = [[Fraction(x) for x in row]]
    for given in ([row], (tuple(row),), np.array([row], dtype=object)):
        assert Matrix(given).fractions() == expected
    assert Matrix(np.array([["1/3", "2"]])).fractions() == [[Fraction(1, 3), 2]]


def test_other_libraries():
    expected = [[Fraction(1, 3), 2**100], [0, -1]]
    rows = [[sympy.Rational(1, 3), 2**100], [0, -1]]
    symbolic = [sympy.Matrix(rows), sympy.ImmutableSparseMatrix(rows), sympy.Matrix(rows).to_DM()]
    for given in [*symbolic, rows, flint.fmpq_mat([[flint.fmpq(1, 3), 2**100], [0, -1]])]:
        assert Matrix(given).fractions() == expected
    assert Matrix(sympy.Matrix([[-0.1]])).fractions() == [[-0.1]]
    assert Matrix(flint.fmpz_mat([[2**100]])).fractions() == [[2**100]]
    assert Matrix(flint.nmod_mat([[9]], 7)).fractions() == [[2]]
    assert Matrix(pd.DataFrame({"a": [2**60 + 1], "b": [0.5]})).fractions() == [[2**60 + 1, 0.5]]


def test_repeated_and_unsorted_indices_are_summed_exactly():
    values = [0.1, 5.0, 0.2, 1.0, -1.0]
    listed = sp.coo_array((values, ([1, 0, 1, 1, 1], [1, 1, 1, 0, 0])))
    compressed = sp.csr_array(([5.0, 0.1, 1.0, 0.2, -1.0], [1, 1, 0, 1, 0], [0, 1, 5]))
    for given in (listed, compressed):
        with pytest.warns(LinspaceWarning, match="summed exactly"):
            assert Matrix(given).fractions() == [[0, 5], [0, Fraction(0.1) + Fraction(0.2)]]
        assert given.nnz == 5
    assert Matrix(sp.coo_array(([2**62] * 2, ([0, 0], [0, 0])))).fractions() == [[2**63]]


def test_vectors_of_each_kind():
    for b in (range(1, 3), pd.Series([1, 2]), sp.coo_array(np.array([1, 2])), ("1", 2.0)):
        assert linspace.solve(np.eye(2), b, exact=True).fractions() == [1, 2]


@pytest.mark.parametrize(
    ("given", "kind", "words"),
    [
        (np.array([[1, 2], [np.nan, 4]]), ValueError, "A[1, 0] is nan"),
        ([[1, float("inf")], [3, 4]], ValueError, "A[0, 1] is inf"),
        ([[1, 2], [3, Decimal("NaN")]], ValueError, "A[1, 1] is NaN"),
        (sp.csc_array([[1, 0], [np.inf, 1]]), ValueError, "A[1, 0] is inf"),
        (np.array([[1, 2j], [3, 4]]), TypeError, "A[0, 1] is complex"),
        (np.eye(2, dtype=complex), TypeError, "A is complex"),
        (sp.csr_array([[1, 0], [1j, 1]]), TypeError, "A[1, 0] is complex"),
        ([[1, 2], [3j, 4]], TypeError, "A[1, 0] is complex"),
        ([[1, None], [3, 4]], TypeError, "A[0, 1] is None"),
        ([[1, "two"], [3, 4]], ValueError, "A[0, 1] cannot be read: `two`"),
        (sympy.Matrix([[1, 2], [sympy.sqrt(2), 4]]), TypeError, "A[1, 0] is sqrt(2)"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 3), ValueError, "A[1, 0] is masked"),
        ([[1, 2], [3]], ValueError, "A[1] has 1 entries, but A[0] has 2"),
        ([[1, 2], "34"], ValueError, "A[1] is '34'"),
        ([1, 2], ValueError, "A has the shape (2,)"),
        (np.ones((2, 3)), ValueError, "A has the shape (2, 3), but must be square"),
        (np.ones((2, 2, 2)), ValueError, "A has the shape (2, 2, 2)"),
        (np.eye(3), ValueError, "b has the shape (2,), but the matrix has 3 rows"),
        (np.zeros((2, 2), "M8[s]"), TypeError, "datetime64"),
        (7, TypeError, "A must be a matrix"),
        (scipy.sparse.linalg.aslinearoperator(np.eye(2)), TypeError, "BlackBox"),
        ("absent.mtx", FileNotFoundError, "absent.mtx"),
    ],
)
def test_refusals(given, kind, words):
    with pytest.raises(kind, match=re.escape(words)):
        linspace.solve(given, [1, 2])


@pytest.mark.parametrize("container", [np.array, np.asfortranarray, sp.csr_array, sp.coo_array])
def test_values_that_no_double_holds(container):
    steps = np.arange(30).reshape(5, 6)
    thirds = (steps - 7).astype(np.longdouble) / 3
    tiny = np.finfo(np.longdouble).tiny
    for array in [
        np.uint64(2**64 - 1) - steps.astype(np.uint64),
        thirds,
        thirds * tiny,
        steps / tiny**0.9,
    ]:
        expected = [[Fraction(*x.as_integer_ratio()) for x in row] for row in array.tolist()]
        assert Matrix(container(array)).fractions() == expected


@pytest.mark.parametrize("container", [np.array, sp.csr_array, sp.csc_array, sp.coo_array])
@pytest.mark.parametrize("dtype", [np.int64, np.float64])
def test_rows_of_integers_of_every_fullness_and_size(container, dtype):
    rows = np.tri(8, 7, -1, dtype=np.int64) * np.arange(-9, -2)
    for array in [rows, rows[::-1], np.insert(rows, 3, 0, axis=0), rows << 47, rows << 59]:
        assert Matrix(container(array.astype(dtype))).fractions() == array.tolist()


def test_damaged_index_arrays_are_refused():
    for attribute, value in [("indices", 9), ("indices", -1), ("indptr", 9)]:
        matrix = sp.csr_array(np.eye(2))
        getattr(matrix, attribute)[1] = value
        with pytest.raises(ValueError, match=r"outside|damaged"):
            Matrix(matrix)


def test_a_file_of_printed_doubles(tmp_path):
    A = sp.random_array((9, 9), density=0.5, rng=1)
    scipy.io.mmwrite(tmp_path / "A.mtx", A)
    assert linspace.read(tmp_path / "A.mtx", doubles=True).fractions() == exact(A.toarray())
    with pytest.warns(LinspaceWarning, match="doubles=True") as caught:
        assert Matrix(tmp_path / "A.mtx").fractions() != exact(A.toarray())
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("name", ["A.mtx", "A.sms"])
def test_writing_loses_nothing(tmp_path, name):
    linspace.write(tmp_path / name, DOUBLES)
    assert linspace.read(tmp_path / name).fractions() == exact(DOUBLES)
    with pytest.raises(ValueError, match="black box"):
        linspace.write(tmp_path / name, linspace.BlackBox((1, 1), lambda x: x, norm=1))
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert linspace.read(tmp_path / name).shape == DOUBLES.shape


def test_a_matrix_comes_back():
    A = Matrix(DOUBLES[[0, 2, 3]])
    assert (A.tocsr().toarray() == DOUBLES[[0, 2, 3]]).all()
    assert (np.asarray(A.T) == DOUBLES[[0, 2, 3]].T).all()
    assert pickle.loads(pickle.dumps(A)).fractions() == A.fractions()
