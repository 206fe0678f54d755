"""Lists as they stand in a sentence."""

from collections.abc import Sequence


def listed(names: Sequence[str], most: int = 99) -> str:
    """Such as "A, B and C", or "A, B and 4 more"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
