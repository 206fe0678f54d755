"""Turnback's entry point: `python app.py` in a checkout, `turnback` once installed."""

import atexit
import gc
import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, the dashboard by default, and return its exit code."""
    # Imported here because every spawned solver process imports this file again.
    from components.cli.main import run

    if argv is not None:
        return run(argv)
    atexit.register(gc.freeze)  # or Python would go through every object before it ends
    return run(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
