"""The progress bar: a line on standard error, or an HTML element in a notebook."""

from __future__ import annotations

import html
import importlib
import sys
import time
from typing import Any

_WIDTH = 20
# A shorter run shows no bar, which would only flicker.
_DELAY = 0.1


class Bar:
    """Shows the stage of a run, the share that is done, and the time that is left."""

    def __init__(self) -> None:
        self._begun = time.monotonic()
        self._notebook = _notebook_display()
        self._handle: Any = None
        self._line = ""

    def restart(self) -> None:
        """Start the clock afresh."""
        self._begun = time.monotonic()

    def show(self, progress: tuple[str, float] | None) -> None:
        """Draw a stage and its fraction, or without them the time so far."""
        elapsed = time.monotonic() - self._begun
        if elapsed < _DELAY:
            return
        stage, done = progress or ("analysing", 0.0)
        if done >= 1e-3:
            text = f"{done:.0%}, about {_duration(elapsed * (1 - done) / done)} left"
        else:
            text = f"{_duration(elapsed)} so far"
        if self._notebook is None:
            self._write(f"{stage} [{'=' * int(done * _WIDTH):{_WIDTH}}] {text}")
        else:
            self._display(f'{html.escape(stage)} <progress value="{done:.2f}"></progress> {text}')

    def erase(self) -> None:
        """Remove the bar. A later call of `show` draws it again."""
        if self._line and self._notebook is None:
            self._write("")
        elif self._line:
            self._display("")

    def _write(self, line: str) -> None:
        if line != self._line and sys.stderr is not None:
            # The cursor returns to the start, so that a warning overwrites the bar.
            sys.stderr.write(f"\r{line:{len(self._line)}}\r")
            sys.stderr.flush()
        self._line = line

    def _display(self, markup: str) -> None:
        if self._handle is None:
            self._handle = self._notebook.display(self._notebook.HTML(markup), display_id=True)
        elif markup != self._line:
            self._handle.update(self._notebook.HTML(markup))
        self._line = markup


def _notebook_display() -> Any:
    """Return IPython's module `display` if this is the kernel of a notebook, or else `None`."""
    ipython = sys.modules.get("IPython")
    if ipython is None or getattr(ipython.get_ipython(), "kernel", None) is None:
        return None
    return importlib.import_module("IPython.display")


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"
