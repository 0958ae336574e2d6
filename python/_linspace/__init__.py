"""The native module of `linspace`, and the entry point of its command. Nothing here is public.

It is a package of its own so that the command starts without NumPy, whose threads would take the
signals that the command handles.
"""

import sys

from . import native


def main() -> int:
    """Run the `linspace` command, and return its exit status."""
    return native.command(["linspace", *sys.argv[1:]])
