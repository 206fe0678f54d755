"""How flexibility responds to one entry delay, the departure weight or the threshold."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from solver.analysis.entry_delays import (
    end_of_recovery,
    entry_delay,
    entry_time,
    recovering_until,
    with_entry_delays,
)
from solver.analysis.flexibility import SlotTotals, slot_totals
from solver.model.error_messages import suggestion
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network, Train
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Flexibility, Scenario
from solver.model.scenario.disruptions import Delay
from solver.model.scenario.scenario import with_infrastructure
from solver.model.scenario.validation import validate_scenario
from solver.pipeline.reschedule import reschedule, warm_up

Parameter = Literal["entry_delay", "departure_weight", "threshold"]
MOST_VALUES = 50
_LARGEST = {"entry_delay": 24 * 3600, "departure_weight": 1_000_000, "threshold": 24 * 3600}


@dataclass(frozen=True)
class Sweep:
    """An entry delay is that of `train`. It and the threshold are whole seconds."""

    parameter: Parameter
    values: tuple[float, ...]
    train: str | None = None

    def __post_init__(self) -> None:
        if self.parameter not in get_args(Parameter):
            known = ", ".join(get_args(Parameter))
            raise InputError(f"a sweep cannot be over {self.parameter!r}; use {known}")
        if not 1 <= len(self.values) <= MOST_VALUES:
            raise InputError(f"the sweep has {len(self.values)} values; give 1 to {MOST_VALUES}")
        whole, largest = self.parameter != "departure_weight", _LARGEST[self.parameter]
        if problems := [
            f"the {self.parameter.replace('_', ' ')} cannot be {value:g}; "
            f"use {'whole seconds' if whole else 'a number'} from 0 to {largest:,}"
            for value in self.values
            if not 0 <= value <= largest or (whole and value % 1)
        ]:
            raise InputError(problems)


class SweepPoint(NamedTuple):
    """`objective` is the cost of the plan that the slots were laid around."""

    value: float
    objective: float
    totals: SlotTotals


def default_sweep(parameter: Parameter, scenario: Scenario, train: str | None = None) -> Sweep:
    """The ranges of Zhou's sections 4.4 to 4.6. `train` defaults to the first that is delayed."""
    if parameter == "entry_delay":
        delayed = (one.train for one in scenario.disruptions if isinstance(one, Delay))
        return Sweep(parameter, tuple(range(0, 601, 100)), train or next(delayed, None))
    if parameter == "threshold":
        usual = (scenario.flexibility or Flexibility()).threshold or Flexibility().threshold
        values = (min(usual * halves // 2, _LARGEST[parameter]) for halves in range(1, 11))
        return Sweep(parameter, tuple(dict.fromkeys(values)))
    return Sweep(parameter, (0.9, 1.0, 1.1))


def run_sweep(
    network: Network,
    scenario: Scenario,
    sweep: Sweep,
    *,
    plan: Plan | None = None,
    time_limit: float = 30.0,
    seed: int = 0,
    on_point: Callable[[SweepPoint], None] | None = None,
    stop: StopSignal | None = None,
) -> tuple[SweepPoint, ...]:
    """How flexibility responds to a parameter: a point for each of its values.

    Weights and thresholds share one plan. Each entry delay needs a solve of its own.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        sweep: The parameter and its values.
        plan: The plan that weights and thresholds share, or that the entry delays start from.
        time_limit: Seconds, which the solves share.
        seed: Seeds the random choices.
        on_point: Gets each point as it is found.
        stop: Such as a `threading.Event`. Once it is set, the points so far are returned.
    """
    from solver.engines.slots.add_slots import add_slots  # brings in Pyomo

    if not 0 < time_limit <= math.inf:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    validate_scenario(network, scenario)
    network = with_infrastructure(network, scenario)
    solves = _Solves(network, time_limit, seed, stop)
    cases = _delayed if sweep.parameter == "entry_delay" else _reweighed
    points = []
    try:
        for value, case, own in cases(solves, scenario, sweep, plan):
            if solves.stopped():  # a solve that was cut short says little
                break
            totals = slot_totals(network, add_slots(network, case, own, time_limit=math.inf))
            assert totals is not None
            points.append(SweepPoint(value, own.objective, totals))
            if on_point is not None:
                on_point(points[-1])
    except NoPlanError:
        if not solves.stopped():
            raise
    return tuple(points)


class _Solves:
    def __init__(
        self, network: Network, seconds: float, seed: int, stop: StopSignal | None
    ) -> None:
        self.network, self._seconds, self._seed, self._stop = network, seconds, seed, stop
        self._started: float | None = None

    def stopped(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    def plan(self, scenario: Scenario, start_from: Plan | None, to_go: int, of: int) -> Plan:
        """One of the solves `to_go`. It has an equal share of the time, and of what others left."""
        if self._started is None:
            warm_up()
            self._started = time.monotonic()
        left = self._seconds - (time.monotonic() - self._started)
        return reschedule(
            self.network,
            scenario.model_copy(update={"flexibility": None}),
            time_limit=max(left / to_go, self._seconds / of),
            seed=self._seed,
            start_from=start_from,
            stop=self._stop,
        )


_Cases = Iterator[tuple[float, Scenario, Plan]]


def _reweighed(solves: _Solves, scenario: Scenario, sweep: Sweep, plan: Plan | None) -> _Cases:
    plan = plan or solves.plan(scenario, None, to_go=1, of=1)
    usual = (scenario.flexibility or Flexibility()).model_dump()
    for value in sweep.values:
        flexibility = Flexibility(**{**usual, sweep.parameter: value})
        yield value, scenario.model_copy(update={"flexibility": flexibility}), plan


def _delayed(solves: _Solves, scenario: Scenario, sweep: Sweep, plan: Plan | None) -> _Cases:
    cases, count = delayed_cases(solves.network, scenario, sweep), len(sweep.values)
    for done, (value, case) in enumerate(zip(sweep.values, cases, strict=True)):
        try:
            yield value, case, solves.plan(case, plan, to_go=count - done, of=count)
        except NoPlanError as error:
            raise NoPlanError(f"With train {sweep.train} {value:g} s late: {error}") from None


def delayed_cases(network: Network, scenario: Scenario, sweep: Sweep) -> list[Scenario]:
    """The scenario for each value of a sweep over the entry delay."""
    train = _swept_train(network, sweep.train)
    known = _known_at(network, scenario, train)
    delays = [entry_delay(train, int(value), known) for value in sweep.values]
    cases = [with_entry_delays(network, scenario, [delay]) for delay in delays]
    # With one end of recovery for all values, their slots cover the same trains.
    recovered = max(end_of_recovery(network, case) for case in cases)
    return [recovering_until(network, case, recovered) for case in cases]


def _swept_train(network: Network, train: str | None) -> Train:
    example = f"such as {next(iter(network.trains))}"
    if train is None:
        raise InputError(f"a sweep over the entry delay needs a train; name one, {example}")
    if train not in network.trains:
        fix = suggestion(train, network.trains, f"use a number from the trains table, {example}")
        raise InputError(f"train {train!r} is not in {network.name}; {fix}")
    return network.trains[train]


def _known_at(network: Network, scenario: Scenario, train: Train) -> int:
    """With the scenario's first disruption, or else early enough for the trains ahead to count."""
    enters = entry_time(train)
    if scenario.disruptions:
        return min(enters, *(one.start for one in scenario.disruptions))
    ahead = network.rules.overridden_by(scenario.rules).recovery
    return max(enters - ahead, min(map(entry_time, network.trains.values())))
