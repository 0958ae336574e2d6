"""What the Python drivers share: the command line of benches/README.md and the clock."""

import signal
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")


@dataclass(frozen=True)
class Job:
    """One request: a square integer system, and what to do with it. Indices count from 0."""

    task: str
    limit_seconds: float
    matrix: Path
    rhs: Path
    wanted: list[int]

    def timed(self, work: Callable[[], Result]) -> Result:
        """Call `work` and print how long it took. At the limit SIGALRM ends the process."""
        signal.setitimer(signal.ITIMER_REAL, self.limit_seconds)
        begun = time.perf_counter()
        result = work()
        taken = time.perf_counter() - begun
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(taken)
        return result


def serve(version: str, answer: Callable[[Job], None]) -> None:
    """Act on the command line."""
    match sys.argv[1:]:
        case ["version"]:
            print(version)
        case [task, limit, matrix, rhs, *entries]:
            wanted = [int(entry) - 1 for entry in entries]
            answer(Job(task, float(limit), Path(matrix), Path(rhs), wanted))
        case _:
            sys.exit("usage: version | TASK LIMIT A B [ENTRY...]")
