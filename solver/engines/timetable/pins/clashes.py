"""Which pins are to blame where there is no plan and no plain reason: subsets are solved.

The set is built up rather than pared down, as finding a plan is much quicker than finding none.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from solver.engines.timetable.decision import Decision
from solver.engines.timetable.default_engine import DefaultEngine
from solver.engines.timetable.pins.contradictions import cannot_hold, listed, numbered
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.scenario.pin_rows import pin_period
from solver.model.scenario.pins import PinClashError
from solver.model.scenario.timeline import open_moments
from solver.runtime.budget import Budget

SHARE_FOR_A_PLAN = 0.6
"""Of the time limit. If pins have no plan by then, the rest goes to finding out which clash."""

_SHARE_A_TRY, _LONGEST_TRY = 0.4, 60.0  # of the time that is left; seconds
_POLISHING = 0.3  # seconds


class _Answer(Enum):
    PLAN = auto()
    NONE_FOUND = auto()
    NONE = auto()


def find_clash(
    first: DecisionProblem,
    stuck: Decision | None,
    budget: Budget,
    seed: int,
    tell: Callable[[str], None],
) -> PinClashError | None:
    """`None` if the pins are not to blame. `stuck` is the decision that had no plan with all."""
    if not first.pins or (budget.stop is not None and budget.stop.is_set()):
        return None
    trials = _Trials(first, budget, seed, partial(tell, "Looking for the pins that clash"))
    everything = frozenset(placed.number for placed in first.pins)
    trials.answers[everything] = _why_stuck(stuck)
    if trials.answer(()) is not _Answer.PLAN:
        return None
    clash = _smallest(trials, _likeliest_first(first))
    numbers, proven = sorted(clash), trials.answers[clash] is _Answer.NONE
    if proven:
        opening = f"{cannot_hold(numbers)}: no plan keeps the rules, however long the recovery."
    else:
        opening = none_found(numbers)
    if len(numbers) > 1 and not all(trials.has_plan(clash - {number}) for number in numbers):
        opening += " There was no time to tell whether fewer of them clash."
    lines = listed(first.network, first.scenario.pins, numbers)
    return PinClashError(f"{opening}\n{lines}", numbers, proven)


def none_found(numbers: Sequence[int]) -> str:
    which = "one" if len(numbers) > 1 else "it"
    return f"No plan was found with {numbered(numbers)}; remove {which}, or raise the time limit."


def _smallest(trials: "_Trials", suspects: list[int]) -> frozenset[int]:
    """The pin that first spoils a growing set is part of the clash. Those after it are not."""
    clash, culprits = frozenset(suspects), list[int]()
    while len(clash) > len(culprits):
        for count in range(len(suspects) + 1):
            if trials.budget.is_over:
                return clash
            tried = frozenset((*culprits, *suspects[:count]))
            answer = trials.answer(tried)
            # A proof is not given up for a smaller set that merely ran out of time.
            candidate = answer is _Answer.NONE_FOUND and not trials.budget.is_over
            if answer is _Answer.NONE or (candidate and trials.answers[clash] is not _Answer.NONE):
                clash = tried
                break
        if count == 0:
            break
        culprits.append(suspects[count - 1])
        suspects = suspects[: count - 1]
    return clash


def _likeliest_first(problem: DecisionProblem) -> list[int]:
    """The newest pin, and then the others by how near to it they are in time."""
    start = {at.number: pin_period(problem.network, at)[0] for at in reversed(problem.pins)}
    newest = start[problem.pins[-1].number]
    return sorted(start, key=lambda number: abs(start[number] - newest))


class _Trials:
    """Looks for a first plan under each set of pins, once."""

    def __init__(
        self, first: DecisionProblem, budget: Budget, seed: int, tick: Callable[[], None]
    ) -> None:
        self._first, self._seed, self._tick, self.budget = first, seed, tick, budget
        self.answers: dict[frozenset[int], _Answer] = {}

    def answer(self, pins: Iterable[int]) -> _Answer:
        if (chosen := frozenset(pins)) not in self.answers:
            self.answers[chosen] = _Answer.NONE_FOUND
            budget = self.budget
            if budget.moves is None:
                budget = budget.part(min(_SHARE_A_TRY * budget.size, _LONGEST_TRY))
            self.answers[chosen] = self._solve(chosen, budget)
        return self.answers[chosen]

    def has_plan(self, pins: frozenset[int]) -> bool:
        """Whether one was found with these, or with more."""
        return any(pins <= tried and at is _Answer.PLAN for tried, at in self.answers.items())

    def _solve(self, pins: frozenset[int], budget: Budget) -> _Answer:
        first, decision = self._first, None
        left_out = frozenset(range(len(first.scenario.pins))) - pins
        for now in open_moments(first.network, first.scenario):
            keep = decision is not None and first.scenario.strategy == "sequential"
            problem = replace(
                first, now=now, left_out=left_out, keep_decisions=keep, keep_turns=keep
            )
            decision = Decision(problem, decision, partial(DefaultEngine, seed=self._seed))
            if not decision.find_plan(budget, self._tick):
                return _why_stuck(decision)
            if (
                problem.next_moment is not None
            ):  # a first plan is too rough for the next to stand on
                decision.engine.run(budget.part(_POLISHING), self._tick)
        return _Answer.PLAN


def _why_stuck(decision: Decision | None) -> _Answer:
    """In a chain nothing is proven: another answer to one disruption might suit the next."""
    if decision is None:
        return _Answer.NONE_FOUND
    problem = decision.engine.problem
    alone = len(open_moments(problem.network, problem.scenario)) == 1
    proven = alone and decision.engine.finished and not problem.beyond_recovery.any()
    return _Answer.NONE if proven else _Answer.NONE_FOUND
