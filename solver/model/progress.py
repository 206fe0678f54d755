"""What a running solve tells its caller, and how the caller stops it."""

from typing import Literal, NamedTuple, Protocol

Engine = Literal["auto", "search", "milp", "textbook"]


class Progress(NamedTuple):
    """`objective` is the cost of the best plan so far, and `bound` belongs to that plan."""

    seconds: float
    activity: str
    objective: float | None = None
    bound: float | None = None


class StopSignal(Protocol):
    """Such as `threading.Event` or `multiprocessing.Event`."""

    def is_set(self) -> bool: ...
