"""What a study is made of."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from solver.analysis.figures import KeyFigures
from solver.model.plan import Plan
from solver.model.scenario import Scenario

StudyKind = Literal["strategies", "baselines", "weights", "timing", "infrastructure"]
WIDEST_GAP = 0.5
"""Beyond it, the best plan may cost less than half of the one that was found."""


class Variant(NamedTuple):
    """`note` tells the user what was changed, where the case's name does not."""

    scenario: Scenario
    note: str = ""


@dataclass(frozen=True)
class StudyCase:
    """`key` suits a file's name. Each of `variants` is tried if those before it have no plan."""

    key: str
    name: str
    variants: tuple[Variant, ...]


@dataclass(frozen=True)
class Study:
    """The first case is the one that the others are measured against.

    Every plan is priced with the weights of `scenario`. `disruption` is the index of the one
    whose times vary.
    """

    kind: StudyKind
    scenario: Scenario
    cases: tuple[StudyCase, ...]
    disruption: int = 0


@dataclass(frozen=True)
class CaseResult:
    """A checked `plan` for `scenario` with its `figures`, or else the `problem`."""

    key: str
    name: str
    scenario: Scenario
    note: str = ""
    plan: Plan | None = None
    figures: KeyFigures | None = None
    problem: str | None = None

    @property
    def is_proven(self) -> bool:
        return self.plan is not None and self.plan.status == "optimal"

    @property
    def is_reliable(self) -> bool:
        """False if the solver's bound says that a far better plan may exist."""
        return self.plan is None or self.is_proven or (self.plan.gap or 0) <= WIDEST_GAP
