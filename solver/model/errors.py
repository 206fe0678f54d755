"""The two ways in which a request ends without a plan."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from solver.model.limits import MAX_LISTED_PROBLEMS, MAX_PROBLEM_LENGTH


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` names a place and its fix."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.listed())

    def listed(self) -> tuple[str, ...]:
        """The problems to show: the first ones, and a last line if there are more."""
        lines = tuple(map(_shortened, self.problems[:MAX_LISTED_PROBLEMS]))
        if len(lines) == len(self.problems):
            return lines
        return *lines, f"only the first {len(lines)} problems are listed; correct those first"


class NoPlanError(RuntimeError):
    """No plan keeps the rules, or none was found in time. The message says which, and why."""


@contextmanager
def problems_in(place: object) -> Iterator[None]:
    """Puts `place`, such as a file's name, before each problem that the block raises."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {problem}" for problem in error.problems) from None


def first_problems(problems: Iterable[str]) -> list[str]:
    """As many as are listed, and one more to show that there are others.

    Finding a fix can take a search through every name, so the rest are never worked out.
    """
    return list(islice(problems, MAX_LISTED_PROBLEMS + 1))


def _shortened(problem: str) -> str:
    """A long value is cut out of the middle, as the place comes first and the fix last."""
    if len(problem) <= MAX_PROBLEM_LENGTH:
        return problem
    half = MAX_PROBLEM_LENGTH // 2 - 2
    return f"{problem[:half]} … {problem[-half:]}"
