"""The examples in the docstrings and in the manual, and the three worked examples."""

import doctest
import importlib
import math
import pkgutil
import runpy
from fractions import Fraction
from pathlib import Path

import linspace
import numpy as np
import pytest
from oracles import rounded

ROOT = Path(__file__).parents[2]
MODULES = ["linspace", *(f"linspace.{own.name}" for own in pkgutil.iter_modules(linspace.__path__))]


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name, tmp_path):
    names = {name: getattr(linspace, name) for name in linspace.__all__}
    extra = {**names, "np": np, "folder": tmp_path}
    assert doctest.testmod(importlib.import_module(name), extraglobs=extra).failed == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_manual(page):
    text = (ROOT / page).read_text().replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0 < attempted


def test_every_public_name_is_in_the_manual():
    text = (ROOT / "docs/python.md").read_text()
    assert [name for name in linspace.__all__ if f"`{name}" not in text] == []


def example(name):
    return runpy.run_path(str(ROOT / "python/examples" / name))


def test_rare_events():
    found = example("rare_events.py")
    load = Fraction(found["ARRIVAL"]) / Fraction(found["SERVICE"])
    weights = [load**k for k in range(found["STATES"])]
    expected = [rounded(weight / sum(weights), 17) for weight in weights]
    assert found["by_linspace"].decimals() == expected
    assert abs(found["by_scipy"][-1] / float(expected[-1]) - 1) > 0.5


def test_pde_digits():
    found = example("pde_digits.py")
    right = np.asarray(linspace.solve(found["A"], found["b"]))
    digits = -np.log10(abs(found["x"] / right - 1).max())
    assert found["backward_error"] < 1e-13
    assert found["digits"].worst == pytest.approx(digits, abs=1.5)
    assert found["digits"].worst < 8


def test_spanning_trees():
    found = example("spanning_trees.py")
    n = found["DIMENSION"]
    assert found["trees"] == math.prod((2 * k) ** math.comb(n, k) for k in range(1, n + 1)) // 2**n
