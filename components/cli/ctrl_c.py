"""Ends the program on Ctrl+C without a traceback, wherever the key press lands.

Catching `KeyboardInterrupt` is not enough. A compiled library that is being imported turns it
into another error or prints it, and in a finaliser or a callback Python prints it and carries on.
"""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_RETRY_SECONDS = 0.05


@contextmanager
def quiet_ctrl_c() -> Iterator[None]:
    """After Ctrl+C, any error leaves the block as `KeyboardInterrupt`, and none is printed.

    It is meant to wrap the whole program: afterwards, Ctrl+C ends the process at once.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # such as in a shell's background job, which ignores Ctrl+C
        return
    was_pressed = False

    def on_ctrl_c(*_: object) -> None:
        nonlocal was_pressed
        was_pressed = True
        sys.excepthook = threading.excepthook = _print_nothing
        sys.unraisablehook = _interrupt_again
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        yield
    except Exception:
        if was_pressed:
            raise KeyboardInterrupt from None
        raise
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def _print_nothing(*_: object) -> None:
    pass


def _interrupt_again(unraisable: Any) -> None:
    """Python has dropped an exception. If it was the key press, repeat that a moment later."""
    if issubclass(unraisable.exc_type, KeyboardInterrupt):
        timer = threading.Timer(_RETRY_SECONDS, _thread.interrupt_main)
        timer.daemon = True
        timer.start()
