"""Regression and linear programs, beside SymPy and SciPy."""

from fractions import Fraction

import linspace
import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.sparse
import scipy.stats
import sympy
from linspace import LinspaceWarning, linprog, regress
from oracles import exact, integers

FRAME = pd.DataFrame(
    {
        "site": list("abcdefgh"),
        "x": 1000 + np.arange(8) / 10,
        "w": np.arange(1, 9, dtype=np.uint8),
        "y": np.sin(np.arange(8)),
    }
)


def normal_equations(frame, degree, is_weighted=False, ridge=0):
    X = sympy.Matrix([[Fraction(x) ** k for k in range(degree + 1)] for x in frame.x])
    W = sympy.diag(*map(int, frame.w)) if is_weighted else sympy.eye(len(frame))
    gram = X.T * W * X + sympy.diag(0, *[ridge] * degree)
    return list(gram.solve(X.T * W * sympy.Matrix(exact(frame[["y"]]))))


def test_a_frame():
    fit = regress(FRAME, "y", ["x"], degree=4, exact=True)
    assert fit.terms == ["intercept", "x", "x^2", "x^3", "x^4"]
    assert fit.estimates.fractions() == normal_equations(FRAME, 4)
    fit = regress(FRAME.drop(columns="site"), "y", weights="w", ridge=2, exact=True)
    assert fit.estimates.fractions() == normal_equations(FRAME, 1, True, 2)


def test_statistics_are_those_of_scipy():
    fit, theirs = regress(FRAME, "y", "w"), scipy.stats.linregress(FRAME.w, FRAME.y)
    np.testing.assert_allclose(fit.std_errors, [theirs.intercept_stderr, theirs.stderr])
    assert float(fit.r_squared) == pytest.approx(theirs.rvalue**2)
    assert (fit.observations, fit.residual_df) == (8, 6)


def test_other_tables(tmp_path):
    expected = normal_equations(FRAME, 1)
    array = FRAME[["x", "y"]].to_numpy()
    for data in (array, array.tolist(), scipy.sparse.csr_array(array)):
        assert regress(data, -1, exact=True).estimates.fractions() == expected
    FRAME.to_csv(tmp_path / "t.csv", index=False)
    fit = regress(tmp_path / "t.csv", "y", ["x"], doubles=True, exact=True)
    assert fit.estimates.fractions() == expected
    with pytest.warns(LinspaceWarning, match="doubles=True"):
        regress(tmp_path / "t.csv", "y", ["x"])


@pytest.mark.parametrize("dtype", ["float64", "Float64", "object"])
def test_missing_cells(dtype):
    frame = FRAME.assign(x=FRAME.x.where(FRAME.w != 3).astype(dtype))
    with pytest.raises(ValueError, match=r"data\['x'\]\[2\] is missing"):
        regress(frame, "y", ["x"])
    with pytest.warns(LinspaceWarning, match="dropped: 1"):
        fit = regress(frame, "y", ["x"], drop_missing=True, exact=True)
    assert fit.estimates.fractions() == normal_equations(FRAME[FRAME.w != 3], 1)


def test_bad_models():
    with pytest.raises(ValueError, match=r"data\['site'\]\[0\] cannot be read"):
        regress(FRAME, "y")
    with pytest.raises(ValueError, match="no column 'z'"):
        regress(FRAME, "z")
    with pytest.raises(linspace.CollinearError) as caught:
        regress(FRAME.assign(v=2 * FRAME.w), "y", ["w", "v"])
    assert (caught.value.column, caught.value.others) == ("v", ["w"])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "bounds", [(-5, 5), [(0, 3), (-np.inf, 2), (-1, None), (-4, 4), (1, 1)], np.array([[-2, 9.5]])]
)
def test_a_program_agrees_with_scipy(seed, bounds):
    random = np.random.default_rng(seed)
    A_ub = np.vstack([random.standard_normal((4, 5)), np.eye(5), -np.eye(5)])
    A_eq = scipy.sparse.csr_array(integers(1, 5, seed))
    arguments = (random.standard_normal(5), A_ub, A_ub.sum(1) + 3, A_eq, A_eq.sum(1), bounds)
    ours, theirs = linprog(*arguments), scipy.optimize.linprog(*arguments)
    assert (ours.status, ours.success, ours.gap) == (0, True, 0)
    assert float(ours["fun"]) == pytest.approx(theirs.fun)
    for name in ("x", "slack", "con"):
        np.testing.assert_allclose(ours[name], theirs[name], atol=1e-8)
    for name in ("ineqlin", "eqlin"):
        np.testing.assert_allclose(ours[name].marginals, theirs[name].marginals, atol=1e-8)
    assert float(linprog(*arguments, eps=1e-9).fun) == pytest.approx(theirs.fun, abs=1e-6)


def test_programs_with_no_optimum():
    infeasible = linprog([1], [[1]], [Fraction(-1, 10**40)])
    assert (infeasible.status, infeasible.success, infeasible.x) == (2, False, None)
    assert infeasible.ray[0] != 0
    unbounded = linprog([1, 1], maximize=True)
    assert unbounded.status == 3
    assert sum(unbounded.ray) > 0
    assert linprog([1, 1], bounds=scipy.optimize.Bounds(2, np.inf)).fun == 4
    with pytest.raises(ValueError, match="A_ub has 1 rows, but b_ub has 2"):
        linprog([1], [[1]], [1, 2])


def test_a_program_is_solved_again_after_changes():
    a, b = abs(integers(8, 12)), np.full(8, 500)
    program, bounds = linspace.LinearProgram(np.zeros(12), a, b, bounds=(0, 9)), [(0, 9)] * 12
    for k in range(6):
        c = -abs(integers(1, 12, seed=k)[0])
        bounds[k], b[k] = (0, 1), 300
        program.set_objective(c)
        program.set_bounds(k, *bounds[k])
        program.set_constraint_bounds(k, None, 300)
        result = program.solve(exact=True)
        assert float(result.fun) == pytest.approx(
            scipy.optimize.linprog(c, a, b, bounds=bounds).fun
        )
        assert (result.basis.variables + result.basis.constraints).count("basic") == 8
        assert program.basis == result.basis
    for change, message in [
        (lambda: program.set_bounds(12, 0, 1), "no variable 12"),
        (lambda: program.set_objective([1]), "1 entries for 12"),
        (lambda: program.set_objective({"y": 1}), "no variable 'y'"),
    ]:
        with pytest.raises(ValueError, match=message):
            change()
    program.basis = linspace.Basis(["high"] * 12, ["basic"] * 8)
    with pytest.raises(ValueError, match="high"):
        program.solve()


def test_a_program_from_a_file_is_changed_by_its_names(tmp_path):
    text = "Maximize\n x + y\nSubject To\n room: x + 2 y <= 4\nEnd\n"
    (tmp_path / "model.lp").write_text(text)
    program = linspace.LinearProgram.read(tmp_path / "model.lp")
    assert program.solve(exact=True).fun == 4
    program.set_objective({"y": 1})
    program.set_constraint_bounds("room", None, 5)
    assert program.solve(exact=True).fun == Fraction(5, 2)
