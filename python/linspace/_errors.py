"""The exceptions and the warnings. The native module finds them here by name."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from types import FrameType

from numpy.linalg import LinAlgError

# The library's notes name the flags of the command.
_KEYWORDS = {
    "--doubles": "doubles=True",
    "--minimize": "maximize=False",
    "--infinity ": "infinity=",
    "--relax": "relax=True",
}


class SingularMatrixError(LinAlgError):
    """The matrix is singular, so the system has no unique solution."""


class InconsistentSystemError(LinAlgError):
    """The system has no solution. `inconsistency` gives a proof of that."""


class CollinearError(LinAlgError):
    """The term `column` of a regression is a linear combination of the terms `others`."""

    def __init__(self, message: str, column: str = "", others: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.column = column
        self.others = list(others)


class ReducibleChainError(LinAlgError):
    """A Markov chain has several closed `classes`, each a list of states counted from 0."""

    def __init__(self, message: str, classes: Sequence[list[int]] = ()) -> None:
        super().__init__(message)
        self.classes = list(classes)


class BudgetError(MemoryError):
    """No method fits the memory budget. Try at least `needed` bytes; a later step may need more."""

    def __init__(self, message: str, needed: int = 0) -> None:
        super().__init__(message)
        self.needed = needed


class LinspaceWarning(UserWarning):
    """A note on how the input was read, or on a run that will take unexpectedly long."""


class RangeWarning(LinspaceWarning, RuntimeWarning):
    """A value became zero, subnormal or infinite when it was converted to a float."""


def in_keywords(text: str) -> str:
    """Return a message of the library with our keywords in place of the command's flags."""
    for flag, keyword in _KEYWORDS.items():
        text = text.replace(flag, keyword)
    return text


def note(text: str, category: type[Warning] = LinspaceWarning) -> None:
    """Warn at the line that called into this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    warnings.warn(in_keywords(text), category, stacklevel=level)
