"""Tests an existing contingency plan: can it be run, and what does it cost?"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from solver.model.clock import duration
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.pins import PinClashError
from solver.pipeline.reschedule import reschedule
from solver.workflows.book.book import BookEntry
from solver.workflows.book.turn_table import LineTurn, TablePins, TrainTurn, pins_for_table

Outcome = Literal["feasible", "late", "infeasible", "unknown"]


@dataclass(frozen=True)
class TurnTableTrial:
    """`scenario` has the table as pins, and `plan` is the best found that keeps them.

    A table is "late" if that plan misses its minutes, or lets trains queue beyond `max_delay`.
    Only a proof makes it "infeasible".
    """

    outcome: Outcome
    scenario: Scenario
    plan: Plan | None
    best: Plan | None
    findings: tuple[str, ...]

    @property
    def extra_cost(self) -> float | None:
        """Over the book's own plan."""
        if self.plan is None or self.best is None:
            return None
        return round(self.plan.objective - self.best.objective, 2)


def try_turns(
    network: Network,
    entry: BookEntry,
    table: Sequence[LineTurn],
    *,
    time_limit: float = 10.0,
    seed: int = 0,
    stop: StopSignal | None = None,
) -> TurnTableTrial:
    """Whether an existing contingency plan can be run, and what it costs.

    Args:
        network: The railway and its planned timetable.
        entry: The book's entry for the blockage that the table answers.
        table: From `read_turns`. What it does not say is left to the solver, so it is seen at its
            best.
        time_limit: Seconds of wall time.
        seed: Seeds the random choices.
        stop: Such as a `threading.Event`. Setting it ends the work early.
    """
    orders = pins_for_table(network, entry.case, table)
    if not orders.pins:
        raise InputError("the table applies to no train while the stretch is blocked; add a row")
    scenario = entry.case.scenario.model_copy(update={"pins": tuple(orders.pins)})
    idle = tuple(_idle_rows(table, orders))
    try:
        plan = reschedule(network, scenario, time_limit=time_limit, seed=seed, stop=stop)
    except PinClashError as error:
        rows = dict.fromkeys(orders.pins[scenario.pins[at]].place for at in error.pins)
        said = (*str(error).splitlines(), f"See {'; '.join(rows)}.")
        return TurnTableTrial(
            "infeasible" if error.proven else "unknown", scenario, None, entry.plan, said
        )
    except NoPlanError as error:
        return TurnTableTrial("unknown", scenario, None, entry.plan, (str(error),))
    missed = tuple(_missed(network, scenario, plan, orders.turnings))
    return TurnTableTrial(
        "late" if missed else "feasible", scenario, plan, entry.plan, (*missed, *idle)
    )


def as_task(network: Network, _: Scenario, *, on_point: Any, **options: Any) -> TurnTableTrial:
    return try_turns(network, **options)


def _idle_rows(table: Sequence[LineTurn], orders: TablePins) -> Iterator[str]:
    for row in table:
        if row not in orders.pins.values():
            yield f"{row.place}: applies to no train while the stretch is blocked."


def _missed(
    network: Network, scenario: Scenario, plan: Plan, turnings: list[TrainTurn]
) -> Iterator[str]:
    rules, by_row = network.rules.overridden_by(scenario.rules), defaultdict(list)
    for turning in turnings:
        by_row[turning.row].append(turning)
    for row, own in by_row.items():
        late = [seconds for each in own if (seconds := _beyond_table(plan, each)) >= 60]
        queued = max(_arrival_delay(network, plan, each) for each in own)
        if late:
            yield (
                f"{row.place}: {len(late)} of {len(own)} turns leave later than the table says, "
                f"by up to {duration(max(late))}.{_too_short(row, rules.turn_time)}"
            )
        elif late := [seconds for each in own if (seconds := _kept_out(plan, each)) >= 60]:
            yield (
                f"{row.place}: {len(late)} of {len(own)} trains arrive later than the table says, "
                f"by up to {duration(max(late))}."
            )
        elif queued > rules.max_delay:
            yield f"{row.place}: trains queue for up to {duration(queued)} before they can turn."


def _too_short(row: LineTurn, turn_time: int) -> str:
    given = ((row.leaves or 0) - (row.arrives or 0)) % 60 or 60
    return f" A turn takes {duration(turn_time)}, not {given} min." * (60 * given < turn_time)


def _beyond_table(plan: Plan, turning: TrainTurn) -> int:
    if turning.into is None or turning.leaves is None:
        return 0
    calls = (call for call in plan.trains[turning.into] if call.station == turning.row.station)
    return max(call.departure or 0 for call in calls) - turning.leaves


def _kept_out(plan: Plan, turning: TrainTurn) -> int:
    if turning.arrives is None:
        return 0
    calls = (call for call in plan.trains[turning.train] if call.station == turning.row.station)
    return max(call.arrival or 0 for call in calls) - turning.arrives


def _arrival_delay(network: Network, plan: Plan, turning: TrainTurn) -> int:
    pairs = zip(network.trains[turning.train].calls, plan.trains[turning.train], strict=True)
    return max(
        (new.arrival or 0) - (planned.arrival or 0)
        for planned, new in pairs
        if planned.station == turning.row.station
    )
