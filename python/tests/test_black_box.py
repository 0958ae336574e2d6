"""Black boxes that are written in Python."""

import linspace
import numpy as np
import pytest
import scipy.sparse.linalg
from linspace import BlackBox
from oracles import from_flint, integers, rounded, solution, to_flint

A = integers(15, 15)


@pytest.mark.parametrize(
    "matrix", [A, A.astype(float), A * 2**30 + 1.0, A.astype(object) * 10**30 + 1]
)
def test_answers_are_those_of_the_stored_matrix(matrix):
    box = BlackBox(A.shape, matrix.dot, matrix.T.dot, norm=abs(matrix).sum(1).max())
    expected = solution(matrix, range(15))
    assert linspace.solve(box, range(15), exact=True).fractions() == expected
    assert linspace.solve(box, range(15)).decimals() == [rounded(x, 17) for x in expected]
    assert linspace.det(box) == to_flint(matrix).det()
    assert linspace.det(box, modulus=2**63 - 25) == int(to_flint(matrix).det()) % (2**63 - 25)
    assert linspace.inv(box, exact=True).fractions() == from_flint(to_flint(matrix).inv())


def test_a_linear_operator_with_a_preconditioner():
    diagonal = np.arange(1.0, 301) ** 2
    operator = scipy.sparse.linalg.aslinearoperator(np.diag(diagonal))
    calls = []

    def precondition(r):
        calls.append(r)
        return r / diagonal

    box = BlackBox(
        operator.shape, operator.matvec, norm=300**2, symmetric=True, preconditioner=precondition
    )
    np.testing.assert_allclose(linspace.solve(box), 1 / diagonal, rtol=1e-15)
    assert calls


@pytest.mark.parametrize(
    ("matvec", "keywords", "words"),
    [
        (lambda x: x / 3, {}, "exact integers"),
        (lambda x: x.astype(np.float32), {}, "exact integers"),
        (lambda x: x[1:], {}, "returned the shape"),
        (lambda x: 999 * x, {}, "larger than norm"),
        (abs, {}, "not linear"),
        (A.dot, {"symmetric": True}, "not symmetric"),
        (A.dot, {"rmatvec": A.dot}, "not the transpose"),
    ],
)
def test_a_faulty_box_is_refused(matvec, keywords, words):
    with pytest.raises(ValueError, match=words):
        BlackBox(A.shape, matvec, norm=150, **keywords)


def test_an_exception_ends_the_call_and_no_other():
    faults = []

    def matvec(x):
        if faults:
            raise faults.pop()
        return A @ x

    box = BlackBox(A.shape, matvec, norm=150)
    F = linspace.factor(box, exact=True)
    for work in (lambda: linspace.det(box), lambda: F([1] * 15)):
        faults.append(KeyError("mine"))
        with pytest.raises(KeyError, match="mine"):
            work()
    assert F([1] * 15).fractions() == solution(A, [1] * 15)
    with pytest.raises(TypeError, match="rmatvec"):
        linspace.inv(box)
