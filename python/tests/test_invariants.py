"""Invariants, spectra and polynomials, beside python-flint, SymPy and closed forms."""

from decimal import Decimal
from fractions import Fraction

import flint
import linspace
import numpy as np
import pytest
import scipy.sparse
import sympy
from linspace import poly
from oracles import fraction, integers, rounded, to_flint

LOW_RANK = integers(14, 5) @ integers(5, 16, seed=1)


def test_determinant():
    A = integers(20, 20) / 10
    expected = fraction(to_flint(A).det())
    assert linspace.det(A) == expected
    assert linspace.det(A, digits=25) == rounded(expected, 25)
    sign, log = linspace.slogdet(A)
    assert sign == (1 if expected > 0 else -1)
    assert abs(log - rounded(abs(expected), 40).ln()) < Decimal("1e-16") * abs(log)
    assert linspace.slogdet([[0]]) == (0, -np.inf)


def test_a_long_determinant_is_a_plain_integer():
    found = linspace.det([[10**9000, 1], [1, 10**9000]])
    assert type(found) is int
    assert found == 10**18000 - 1


@pytest.mark.parametrize("modulus", [None, 2, 65521])
def test_over_each_field(modulus):
    def theirs(A):
        return flint.nmod_mat(A.tolist(), modulus) if modulus else flint.fmpz_mat(A.tolist())

    A = LOW_RANK[:, :14]
    rank = theirs(LOW_RANK).rank()
    assert linspace.rank(LOW_RANK, modulus=modulus) == rank
    assert linspace.det(integers(14, 14), modulus=modulus) == int(theirs(integers(14, 14)).det())
    assert linspace.charpoly(A, modulus=modulus) == list(map(int, theirs(A).charpoly().coeffs()))
    assert linspace.minpoly(A, modulus=modulus) == list(map(int, theirs(A).minpoly().coeffs()))
    basis = np.asarray(linspace.null_space(LOW_RANK, modulus=modulus), dtype=int)
    assert basis.shape == (16, 16 - rank) == (16, theirs(basis).rank())
    assert (theirs(LOW_RANK) * theirs(basis)).rank() == 0
    assert len(list(linspace.iter_null_space(LOW_RANK, modulus=modulus, count=2))) == 2
    assert linspace.null_space(np.eye(2), modulus=modulus).shape == (2, 0)


def test_smith_form():
    diagonal = np.diag(np.array(flint.fmpz_mat((6 * LOW_RANK).tolist()).snf().tolist()))
    found = [factor for factor, count in linspace.smith_form(6 * LOW_RANK) for _ in range(count)]
    assert found == list(diagonal)


def test_the_spectrum_of_a_path():
    A = np.eye(9, k=1) + np.eye(9, k=-1)
    expected = [Decimal(str((2 * sympy.cos(k * sympy.pi / 10)).n(50))) for k in range(9, 0, -1)]
    w, V = linspace.eigh(A, eps="1e-30")
    for values in (w, linspace.eigvalsh(A, eps=Fraction(1, 10**30))):
        assert max(abs(x - y) for x, y in zip(values, expected, strict=True)) <= Decimal("1e-30")
    np.testing.assert_allclose(A @ V, np.asarray(V) * w, atol=1e-14)
    assert abs(linspace.nearest_eigenvalue(A, "1.2") - expected[6]) < 1e-8
    for value, vector in linspace.iter_eigh(A):
        np.testing.assert_allclose(A @ vector, float(value) * np.asarray(vector), atol=1e-8)
    with pytest.raises(ValueError, match="not symmetric"):
        linspace.eigh(np.triu(A))


@pytest.mark.parametrize("A", [integers(6, 4), integers(3, 5)])
def test_singular_values(A):
    U, s, Vh = linspace.svd(A, eps=1e-15)
    expected = np.linalg.svd(A, compute_uv=False)
    np.testing.assert_allclose(np.asarray(U) * s @ Vh, A, atol=1e-13)
    np.testing.assert_allclose(s, expected)
    np.testing.assert_allclose(linspace.svd(A, compute_uv=False), expected)
    assert float(linspace.cond(A)) == pytest.approx(expected[0] / expected[-1])
    assert float(linspace.smallest_singular_value(A)) == pytest.approx(expected[-1])
    terms = [float(value) * np.outer(u, v) for u, value, v in linspace.iter_svd(A)]
    np.testing.assert_allclose(sum(terms), A, atol=1e-7)


def test_polynomials():
    f, g, common = (flint.fmpz_poly(row.tolist()) for row in integers(3, 6))
    assert poly.gcd(f * common, g * common) == (f * common).gcd(g * common).coeffs()
    assert poly.resultant(f, g) == f.resultant(g)
    assert flint.fmpz_poly(poly.lcm(f, g)) * f.gcd(g) in (f * g, -f * g)
    exponential = (Fraction(1, int(sympy.factorial(k))) for k in range(4))
    assert poly.pade(exponential, numerator_degree=2, denominator_degree=1) == (
        [1, Fraction(2, 3), Fraction(1, 6)],
        [1, Fraction(-1, 3)],
    )
    with pytest.warns(linspace.LinspaceWarning, match="one of many"):
        assert len(poly.recurrence([0, 0, 1])) == 4


def test_description():
    facts = linspace.info(integers(20, 20) | 1)
    assert (facts["rows"], facts["nonzeros"], facts["blocks"]) == (20, 400, 1)
    assert facts["solve_route"] in facts["routes"]


def test_rref_is_sympys():
    form, pivots = linspace.rref(LOW_RANK)
    expected, expected_pivots = sympy.Matrix(LOW_RANK).rref()
    assert sympy.Matrix(form.fractions()) == expected
    assert pivots == expected_pivots == linspace.rank_profile(LOW_RANK)


def test_rref_modulo_a_prime_is_flints():
    form, pivots = linspace.rref(LOW_RANK, modulus=3)
    expected, rank = flint.nmod_mat(LOW_RANK.tolist(), 3).rref()
    assert form.fractions() == [[int(x) for x in row] for row in expected.tolist()]
    assert len(pivots) == rank


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", ">i2", "<u4", ">u8", "<i8"])
def test_rows_of_integers_are_read_as_numpy_wrote_them(tmp_path, dtype):
    words = np.random.default_rng(1).integers(0, 2**64, (5, 40), dtype=np.uint64)
    words[:, ::3], words[1], words[2, 1], words[2, 2] = 0, 0, 2**64 - 1, 2**63
    array = words.astype(dtype)
    np.save(tmp_path / "a.npy", array)
    expected = sympy.Matrix([[int(x) for x in row] for row in array]).rref()[0]
    assert sympy.Matrix(linspace.rref(tmp_path / "a.npy")[0].fractions()) == expected


def test_parts_of_a_spectrum_and_mass_matrices():
    n = 400
    K = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n))
    M = scipy.sparse.diags([1.0, 4.0, 1.0], [-1, 0, 1], (n, n))
    cosines = np.cos(np.pi * np.arange(1, n + 1) / (n + 1))
    expected = (1 - cosines) / (2 + cosines)
    w, V = map(np.asarray, linspace.eigh(K, M, lowest=3, eps=1e-12))
    np.testing.assert_allclose(w, expected[:3], rtol=0, atol=1e-12)
    np.testing.assert_allclose(V.T @ M @ V, np.eye(3), atol=1e-11)
    inside = expected[(expected >= 0.5) & (expected <= 0.55)]
    np.testing.assert_allclose(linspace.eigvalsh(K, M, between=(0.5, "0.55")), inside, atol=1e-9)
    assert linspace.eigh(K, between=(5, 6))[1].shape == (n, 0)
    np.testing.assert_allclose(linspace.svdvals(K, highest=2), 2 - 2 * cosines[:-3:-1], atol=1e-8)
    assert linspace.svd(K, lowest=2)[0].shape == (n, 2)
    with pytest.raises(ValueError, match="not positive definite"):
        linspace.eigvalsh(K, -M, lowest=1)
    with pytest.raises(ValueError, match="at most one"):
        linspace.eigvalsh(K, lowest=1, highest=1)
