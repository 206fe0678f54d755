"""Collects what is wrong with some files, so that the user hears all of it at once."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from solver.model.errors import InputError

LISTED_PER_FILE = 20


class ProblemLog:
    """Problems make the input unusable. Warnings say what was assumed."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._problems: list[str] = []
        self._counts: Counter[str] = Counter()

    def __len__(self) -> int:
        return self._counts.total()

    def add(self, source: str, problem: str) -> None:
        """Record a problem in the file `source`. Past the first few, they are only counted."""
        if not self.is_full(source):
            self._problems.append(problem)
        self._counts[source] += 1

    def is_full(self, source: str) -> bool:
        return self._counts[source] >= LISTED_PER_FILE

    @contextmanager
    def catching(self, source: str, prefix: str = "") -> Iterator[None]:
        """Record an `InputError` and carry on after the block."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.add(source, prefix + problem)

    def error(self) -> InputError:
        unlisted = [
            f"{source}: {count - LISTED_PER_FILE:,} more not listed; correct the above first"
            for source, count in self._counts.items()
            if count > LISTED_PER_FILE
        ]
        return InputError([*self._problems, *unlisted])
