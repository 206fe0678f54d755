"""The two ways in which a request ends without a plan."""

from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` names a place and its fix."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class NoPlanError(RuntimeError):
    """No plan keeps the rules, or none was found in time. The message says which, and why."""
