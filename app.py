"""Turnback's entry point: `python app.py` in a checkout, `turnback` once installed."""

import atexit
import gc
import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, the dashboard by default, and return its exit code.

    Without `argv` it runs the process's own command line, and takes charge of Ctrl+C for good.
    """
    try:
        if argv is not None:
            return _run(argv)
        from components.cli.ctrl_c import quiet_ctrl_c

        atexit.register(gc.freeze)  # or Python would go through every object before it ends
        with quiet_ctrl_c():
            return _run(sys.argv[1:])
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 1


def _run(argv: Sequence[str]) -> int:
    # Imported here so that Ctrl+C is caught meanwhile, and as each worker imports this file again.
    from components.cli.main import run

    return run(argv)


if __name__ == "__main__":
    sys.exit(main())
