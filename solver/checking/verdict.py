"""What the checker answers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

Findings = Iterator[tuple[str, tuple[str, ...]]]
"""What a rule yields for each breach: a message, and the trains concerned."""

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class Violation:
    """`rule` is the name under which docs/reference/rules.md describes what was broken."""

    rule: str
    message: str
    trains: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """`objective` is the recomputed cost, or `None` if the plan is too malformed to have one."""

    violations: tuple[Violation, ...]
    objective: float | None

    @property
    def ok(self) -> bool:
        return not self.violations


def apply_rules(
    rules: Iterable[Callable[[Subject], Findings]], subject: Subject
) -> tuple[Violation, ...]:
    """Every breach of `rules`, each under the name of the function that found it."""
    return tuple(
        Violation(rule.__name__, message, trains)
        for rule in rules
        for message, trains in rule(subject)
    )
