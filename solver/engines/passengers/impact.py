"""What a plan costs its passengers, against a day without disruption."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.checking.case import Case
from solver.engines.passengers.announcements import InForce, announcements
from solver.engines.passengers.assumed_demand import MOST_PAIRS, is_assumed
from solver.engines.passengers.journeys import JourneyComparison
from solver.engines.passengers.results import PassengerImpact, RunLoad
from solver.engines.passengers.routes import Planner
from solver.engines.passengers.service import Service
from solver.engines.passengers.simulation import simulate
from solver.engines.passengers.ticketed import ticket_notes, with_ticketed
from solver.engines.passengers.usual_day import UsualDay, usual_day
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Floats
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import with_infrastructure
from solver.model.scenario.validation import validate_scenario

JOURNEYS_LISTED = 100
_DECIMALS = 6  # of a load; a running sum leaves dust beyond them


def passenger_impact(
    network: Network,
    scenario: Scenario,
    plan: Plan,
    *,
    earlier: Sequence[InForce] = (),
    journeys: int = JOURNEYS_LISTED,
    stop: StopSignal | None = None,
) -> PassengerImpact:
    """What a plan costs its passengers, from an assignment of the network's or an assumed demand.

    Args:
        network: The railway and its planned timetable.
        scenario: Its `passengers` say how they choose their routes.
        plan: The plan in force.
        earlier: The moment, scenario and plan of each plan that was in force before this one, which
            then holds from `scenario.past.until`. Passengers are rerouted at each change.
        journeys: Up to twice this many of the worst-hit journeys are listed.
        stop: Such as a `threading.Event`. Setting it raises `StoppedError`.
    """
    validate_scenario(network, scenario)
    network = with_infrastructure(network.timetable, scenario)
    planner = Planner(network, scenario.passengers, stop)
    told = announcements(network, scenario, plan, earlier)
    day = usual_day(planner)
    case = Case(network, scenario, plan)
    routes, outcome, added, added_loads = with_ticketed(
        case, day.routes, simulate(planner, day, told)
    )
    compared = JourneyComparison(planner, routes, told, outcome)
    before, after, total = compared.before, compared.after, compared.total
    arrives, calls, rows = ~after.stranded, len(network.calls), len(told.usual)
    moved = after.loads(after.passengers, rows) - before.loads(after.passengers, rows)
    travelling = ~arrives | (before.arrives >= outcome.period[0])
    untouched = float(day.cohorts.passengers.sum()) + added - outcome.passengers
    first_bus = calls + sum(len(trip.calls) for trip in told.buses if not trip.is_bus)
    return PassengerImpact(
        assumed=is_assumed(network),
        period=outcome.period,
        demand=day.demand + added,
        arrived=untouched + total(arrives),
        stranded=total(after.stranded),
        unserved=day.unserved,
        left_out=day.dropped,
        travelling=total(travelling),
        affected=total(compared.affected),
        cost=total(compared.cost),
        extra_minutes=total(compared.cost * arrives),
        usual_minutes=total(compared.usual_minutes * travelling),
        delay_minutes=total(compared.late) / 60,
        transfers=total(after.transfers * (arrives & travelling)),
        usual_transfers=total(before.transfers * (arrives & travelling)),
        reroutings=total(after.reroutings),
        rerouted_once=total(after.reroutings == 1),
        rerouted_more=total(after.reroutings > 1),
        bus_passengers=total(after.board.max(axis=1) >= first_bus),
        notes=(
            *_notes(network, scenario, day),
            *ticket_notes(case),
            *_seat_notes(outcome.unseated),
        ),
        journeys=compared.worst(journeys) if journeys else (),
        buses=tuple(_bus_loads(network, compared.final, _tidy(moved), first_bus)),
        loads_before=_tidy(day.loads + added_loads),
        loads_after=_tidy(day.loads + added_loads + moved[:calls]) * ~case.bypassed[:calls],
        left_waiting=outcome.unseated,
    )


def _tidy(loads: Floats) -> Floats:
    return np.round(loads, _DECIMALS) + 0.0  # which also turns -0.0 into 0.0


def _bus_loads(network: Network, service: Service, loads: Floats, first: int) -> Iterator[RunLoad]:
    codes = network.calls.station_ids
    for row in range(first, len(service)):
        if (departure := service.departure.item(row)) != ABSENT:
            ends = codes[service.station[row]], codes[service.station[row + 1]]
            yield RunLoad(None, *ends, departure, 0.0, loads.item(row))


def _seat_notes(unseated: float) -> Iterator[str]:
    if unseated >= 0.5:
        yield (
            f"{unseated:,.0f} passengers find their bus full, and wait or go another way; "
            "order more vehicles."
        )


def _notes(network: Network, scenario: Scenario, day: UsualDay) -> Iterator[str]:
    if not network.demand:
        yield "The network has no demand table, so its passengers are assumed from its timetable."
        if len(day.origin) >= MOST_PAIRS - 2:
            yield f"They travel between the {MOST_PAIRS:,} likeliest pairs of stations only."
    elif is_assumed(network):
        yield "The network's demand table is marked as assumed."
    if 0 < (marked := sum(row.assumed for row in network.demand)) < len(network.demand):
        yield f"Rows of the demand table that are assumed: {marked:,} of {len(network.demand):,}."
    if day.dropped:
        yield (
            f"Only the {scenario.passengers.max_pairs:,} busiest pairs of stations are assigned, "
            f"which leaves out {day.dropped:,.0f} passengers; raise max_pairs to take them in."
        )
    if day.unserved >= 0.5:
        yield (
            f"{day.unserved:,.0f} of the day's {day.demand:,.0f} passengers have no route even "
            "without disruption, and are not counted."
        )
