"""Turnback's entry point: `python app.py` in a checkout, `turnback` once installed."""

import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, the dashboard by default, and return its exit code."""
    # Imported here because every spawned solver process imports this file again.
    from components.commands.cli import run

    return run(sys.argv[1:] if argv is None else argv)


if __name__ == "__main__":
    sys.exit(main())
