"""A drill's news, its debrief and a class's results in words, for the page and the console."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import NamedTuple

from components.text.headline import Tile, side_by_side, tiles
from components.text.words import counted, describe, listed, minute
from solver.io.tables.sheets import Sheet
from solver.model.clock import duration, short_clock
from solver.model.network import Network
from solver.model.scenario.disruptions import Delay
from solver.workflows.training.debrief import Debrief, Game, ScoredDecision
from solver.workflows.training.drill import Drill
from solver.workflows.training.marking import HINT_POINTS, STRANDED_POINTS, UNTOLD_POINTS, Marks
from solver.workflows.training.orders import Order, order_text
from solver.workflows.training.store import SavedAttempt

GAMES = {"own": "You", "nothing": "No orders", "optimiser": "Optimiser", "approved": "Approved"}
DECISION_HEADINGS = ("Given", "Order", "What it cost", "After the news", "Time to decide")
RESULT_COLUMNS = {
    "trainee": "Trainee",
    "attempt": "Attempt",
    "started": "Started",
    "state": "State",
    "points": "Points",
    "cost": "Cost",
    "orders": "Orders",
    "hints": "Hints",
    "median_seconds_to_decide": "Median time to decide, s",
    "points_against_approved": "Points against the approved plan",
}


class News(NamedTuple):
    """`number` counts the disruptions in the order in which they began. A message has 0."""

    at: int
    number: int
    text: str


def news_until(network: Network, drill: Drill, now: int) -> list[News]:
    """The oldest first."""
    times = [at for at in drill.news_times() if at <= now]
    return [news for at in times for news in _news_at(network, drill, at)]


def _news_at(network: Network, drill: Drill, at: int) -> Iterator[News]:
    for said in (each for each in drill.script if each.at == at):
        yield News(at, 0, f"Phase: {said.text}" if said.phase else said.text)
    before = drill.known_at(at - 1).disruptions
    for number, known in enumerate(drill.known_at(at).disruptions, start=1):
        what, where, _ = describe(network, known)
        until = f"until {short_clock(known.end)}"
        if number > len(before):
            expected = "" if isinstance(known, Delay) else f" Expected {until}."
            yield News(at, number, f"{what}: {where}.{expected}")
        elif known.end == at and not isinstance(known, Delay):
            yield News(at, number, f"Over: {where}.")
        elif known != before[number - 1]:
            yield News(at, number, f"{where}: now expected {until}.")


def game_table(made: Debrief) -> list[tuple[str, ...]]:
    """A column for each game. The first row has the headings."""
    columns = []
    for key, marks in made.marks.items():
        game: Game = getattr(made, key)
        shown = tiles(game.figures, game.scenario.reporting)
        if marks.passenger_minutes is not None:
            shown.append(Tile("Passenger hours lost", f"{marks.passenger_minutes / 60:,.0f}"))
        if any(each.stranded for each in made.marks.values()):
            shown.append(Tile("Trains stranded", str(len(marks.stranded))))
        head = Tile("", GAMES[key]), Tile("Points", str(made.points_of(key)))
        tail = Tile("Cost", f"{marks.cost:,.0f}"), Tile("Orders", str(len(game.orders)))
        columns.append([*head, *shown, *tail])
    return side_by_side(columns)


def lost_points(made: Debrief) -> list[str]:
    own = made.marks["own"]
    stranded, untold = own.stranded_beyond(made.marks["optimiser"]), list(map(minute, own.untold))
    faults = (
        (STRANDED_POINTS * len(stranded), f"for leaving {listed(stranded, 5)} stranded"),
        (
            UNTOLD_POINTS * len(untold),
            f"for not telling passengers the news of {listed(untold, 5)}",
        ),
        (HINT_POINTS * made.hints, f"for {counted(made.hints, 'hint')}"),
    )
    return [f"Less {lost} points {why}." for lost, why in faults if lost]


def order_row(network: Network, order: Order) -> tuple[str, str]:
    return minute(order.at), order_text(network, order)


def decision_row(network: Network, drill: Drill, decision: ScoredDecision) -> tuple[str, ...]:
    order, cost, after_news, thinking = decision
    if cost is None:
        effect = "later orders need it"
    else:
        effect = f"{'cost' if cost > 0 else 'saved'} {abs(cost):,.0f}" if round(cost) else "nothing"
    if order.kind == "inform":
        effect = "–"
    elif order.kind == "bus" and round(cost or 0):
        effect += " passenger minutes"
    real = "" if thinking is None else duration(round(thinking))
    given, text = order_row(network, order)
    return f"{given} {drill.phase_at(order.at)}".strip(), text, effect, duration(after_news), real


def class_sheet(attempts: Sequence[SavedAttempt], marks: Mapping[str, Marks]) -> Sheet:
    """A row for each attempt, so that a second try never hides the first.

    `marks` are by the key of each attempt that is over, and for "optimiser" and "approved".
    """
    rows, names = [], [each.trainee.casefold() for each in attempts]
    for number, each in enumerate(attempts):
        own = each.attempt
        score, approved = (
            marks[each.key].points(marks[other], len(own.hints))
            if {each.key, other} <= marks.keys()
            else None
            for other in ("optimiser", "approved")
        )
        rows.append(
            (
                each.trainee,
                names[: number + 1].count(names[number]),
                f"{each.started_at.astimezone():%Y-%m-%d %H:%M}",
                "finished" if own.is_over else f"at {minute(own.now)}",
                *(score, each.cost, len(own.orders), len(own.hints)),
                round(median(own.thinking), 1) if own.thinking else None,
                approved,
            )
        )
    width = len(RESULT_COLUMNS) - ("approved" not in marks)
    return Sheet(list(RESULT_COLUMNS)[:width], [row[:width] for row in rows])
