"""A plan's figures and turns as lines of text."""

from components.text.headline import tiles
from components.text.resource_summary import resource_rows
from components.text.seats import seat_summary
from components.text.words import ADDED_KINDS, TURN_KINDS, aligned, counted, span, turn_tracks
from solver.analysis import (
    KeyFigures,
    Turn,
    key_figures,
    list_connections,
    list_other_units,
    list_turns,
    slot_totals,
)
from solver.analysis.added_trains import list_added
from solver.analysis.figures import PUNCTUAL_UNDER
from solver.analysis.guesses import list_guesses
from solver.model.clock import format_clock
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.plan.uncovered import shortfall
from solver.model.scenario import Scenario

_TURN_HEADINGS = ("Station", "Train", "Arrives", "Becomes", "Departs", "Track", "Kind")
ADDED_HEADINGS = ("Number", "Kind", "Route", "Departs", "Arrives", "What it does")
UNIT_HEADINGS = ("Station", "Train", "Departs", "Track", "Takes")


def figure_lines(network: Network, scenario: Scenario, plan: Plan) -> list[str]:
    """The railway's figures, and then the solver's."""
    own = tiles(figures := key_figures(network, scenario, plan), scenario.reporting)
    rows = [(name, value, detail and f"({detail})") for name, value, detail in own]
    rows += [("", "", ""), *figure_rows(network, scenario, plan, figures)]
    return aligned([(name, f"{value} {detail}".rstrip()) for name, value, detail in rows])


def figure_rows(
    network: Network, scenario: Scenario, plan: Plan, figures: KeyFigures
) -> list[tuple[str, str, str]]:
    """The solver's and the papers' figures, each with a name, a value and a remark."""
    causes = f"{figures.unavoidable_runs:,} unavoidable, {figures.chosen_runs:,} chosen"
    delayed = counted(figures.delayed_trains, "train")
    punctual = f"of those made are under {PUNCTUAL_UNDER // 60} minutes late"
    further = [
        *[("Passenger minutes", f"{plan.objective:,.0f}")] * (scenario.objective == "passengers"),
        *((name, f"{count:,}") for name, count in added_counts(figures).items() if count),
        *_slot_rows(network, plan),
        *_connection_rows(network, plan),
        *resource_rows(network, scenario, plan),
        *seat_summary(network, scenario, plan),
    ]
    return [
        ("Cancelled runs", f"{figures.cancelled_runs:,}", f"({causes})"),
        ("Short turns", f"{figures.short_turns:,}", ""),
        ("Delay minutes", f"{figures.delay_minutes:,.1f}", f"on {delayed}"),
        ("Punctual arrivals", f"{figures.punctuality:.1%}", punctual),
        ("Cost", f"{figures.cost:,.2f}", ""),
        *((name, value, "") for name, value in further),
    ]


def added_counts(figures: KeyFigures) -> dict[str, int]:
    return {
        "Diverted trains": figures.diverted_trains,
        "Added trains": figures.added_trains,
        "Buses to order": figures.buses,
    }


def added_rows(network: Network, plan: Plan) -> list[tuple[str, ...]]:
    """Under `ADDED_HEADINGS`."""
    return [
        (
            *(
                each.number,
                ADDED_KINDS[each.kind],
                span(network, each.stations[0], each.stations[-1]),
            ),
            *(format_clock(each.departure), format_clock(each.arrival), each.reason),
        )
        for each in list_added(network, plan)
    ]


def _slot_rows(network: Network, plan: Plan) -> list[tuple[str, str]]:
    if (totals := slot_totals(network, plan)) is None:
        return []
    over = f"over {counted(totals.stops, 'stop')}, {totals.per_stop:,.1f} s a stop"
    kinds = (
        f"{totals.early_arrival:,} s early arrival, {totals.late_arrival:,} s late arrival, "
        f"{totals.departure:,} s departure"
    )
    return [("Flexibility", f"{totals.total:,} s {over}"), ("", kinds)]


def _connection_rows(network: Network, plan: Plan) -> list[tuple[str, str]]:
    if not (outcomes := list_connections(network, plan)):
        return []
    dropped = [
        f"{link.feeder} to {link.waiting} at {station_name(network, link.station)}: {one.reason}"
        for one in outcomes
        if not one.kept and (link := one.connection)
    ]
    kept = f"{len(outcomes) - len(dropped):,} of {len(outcomes):,} kept"
    return [("Connections", kept), *(("", line) for line in dropped)]


def quality(plan: Plan) -> str:
    """How far from the best the plan can be, as far as that is proven."""
    if plan.status == "incomplete":
        return f"It is incomplete: {shortfall(plan.uncovered)}."
    among = f" among {plan.bound_of}" if plan.bound_of else ""
    if plan.status == "optimal":
        return f"{'Its timetable' if plan.iterations else 'It'} is optimal{among}."
    if plan.bound is None or plan.gap is None:
        return "It is not proven optimal, and there is no lower bound."
    return f"The lower bound is {plan.bound:,.2f}, a gap of {plan.gap:.2%}{among and ','}{among}."


def turn_lines(network: Network, plan: Plan) -> list[str]:
    """The unplanned turns, the unused and spare units, and the added trains and buses."""
    rows = [_turn_row(network, t) for t in list_turns(network, plan) if t.kind != "planned"]
    turns = aligned([_TURN_HEADINGS, *rows]) if rows else ["Every turn is as planned."]
    for headings, own in ((UNIT_HEADINGS, unit_rows), (ADDED_HEADINGS, added_rows)):
        if further := own(network, plan):
            turns += ["", *aligned([headings, *further])]
    return turns


def guess_lines(network: Network, plan: Plan) -> list[str]:
    if not (guesses := list_guesses(network, plan)):
        return []
    fix = "Correct a value in the network's tables, or mark it as confirmed in provenance."
    return ["", "The plan leans on these guesses:", *(f"  {guess}" for guess in guesses), fix]


def unit_rows(network: Network, plan: Plan) -> list[tuple[str, ...]]:
    """Under `UNIT_HEADINGS`."""
    return [
        (
            station_name(network, at.station),
            at.number,
            format_clock(at.departure),
            str(at.track),
            at.unit
            + (
                f", moved overnight from {station_name(network, at.moved_from)}"
                if at.moved_from
                else ""
            ),
        )
        for at in list_other_units(network, plan)
    ]


def _turn_row(network: Network, turn: Turn) -> tuple[str, ...]:
    return (
        station_name(network, turn.station),
        turn.numbers[0],
        format_clock(turn.arrival),
        turn.numbers[1],
        format_clock(turn.departure),
        turn_tracks(turn),
        TURN_KINDS[turn.kind],
    )
