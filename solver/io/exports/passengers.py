"""An impact, and a network's demand, as tables for a spreadsheet."""

from collections.abc import Callable, Iterator, Sequence

from solver.engines.passengers.assumed_demand import demand_of
from solver.engines.passengers.loads import train_loads
from solver.engines.passengers.results import Journey, Leg, PassengerImpact
from solver.io.networks.demand import demand_rows
from solver.io.tables.cell_escaping import marked
from solver.io.tables.columns import TABLES
from solver.io.tables.sheets import Sheet, Time, Value, csv_bytes
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario

TABLES_FORMAT = 1
TABLE_NAMES = ("summary", "journeys", "loads")
_FIGURES = (
    *("cost", "extra_minutes", "usual_minutes", "delay_minutes", "travelling", "affected"),
    *("stranded", "transfers", "usual_transfers", "reroutings", "rerouted_once", "rerouted_more"),
    *("bus_passengers", "demand", "arrived", "unserved", "left_out"),
)
_JOURNEYS = (
    *("origin", "destination", "departure", "passengers", "extra_minutes", "minutes_late"),
    *("stranded", "reroutings", "usual_route", "new_route", "assumed"),
)
_LOADS = ("mode", "train", "from", "to", "departure", "before", "after", "cancelled", "assumed")


def impact_sheets(
    network: Network, scenario: Scenario, plan: Plan, impact: PassengerImpact
) -> dict[str, Sheet]:
    """Every row says whether its figures rest on an assumed demand."""
    tables = (
        Sheet(("figure", "value"), list(_summary(scenario, impact))),
        Sheet(_JOURNEYS, [(*_journey(one), impact.assumed) for one in impact.journeys]),
        Sheet(_LOADS, [(*row, impact.assumed) for row in _loads(network, plan, impact)]),
    )
    return dict(zip(TABLE_NAMES, tables, strict=True))


def demand_csv(network: Network) -> bytes:
    """The network's demand table, or the assumed one, to be edited and put beside the others."""
    rows = [
        [marked(cell) if isinstance(cell, str) else cell for cell in row]
        for row in demand_rows(demand_of(network))
    ]
    return csv_bytes(Sheet(TABLES["demand"].known, rows))


def route_text(legs: Sequence[Leg], name: Callable[[str], str] = str) -> str:
    """Such as "817 Std 08:12 > Lut 08:16, bus Lut 08:26 > Bk 08:32"."""
    return ", ".join(
        f"{leg.train or 'bus'} {name(leg.origin)} {to_the_minute(leg.departure)} > "
        f"{name(leg.destination)} {to_the_minute(leg.arrival)}"
        for leg in legs
    )


def to_the_minute(time: int) -> str:
    return short_clock(time - time % 60)


def _summary(scenario: Scenario, impact: PassengerImpact) -> Iterator[Sequence[Value]]:
    yield from (("format", TABLES_FORMAT), ("assumed", impact.assumed))
    yield from zip(("start", "end"), map(Time, impact.period), strict=True)
    yield from ((figure, round(getattr(impact, figure), 2)) for figure in _FIGURES)
    yield from ((f"passengers.{key}", value) for key, value in scenario.passengers)
    yield from (("note", note) for note in impact.notes)


def _journey(journey: Journey) -> Sequence[Value]:
    late = journey.minutes_late
    return (
        *(journey.origin, journey.destination, Time(journey.before[0].departure)),
        *(round(journey.passengers, 2), round(journey.extra_minutes, 1)),
        *(None if late is None else round(late, 1), journey.stranded, journey.reroutings),
        *(route_text(journey.before), route_text(journey.after)),
    )


def _loads(network: Network, plan: Plan, impact: PassengerImpact) -> Iterator[Sequence[Value]]:
    for runs in (*train_loads(network, plan, impact).values(), impact.buses):
        for train, origin, destination, departure, before, after in runs:
            where = ("train" if train else "bus", train, origin, destination, Time(departure))
            yield *where, round(before, 1), round(after or 0, 1), after is None
