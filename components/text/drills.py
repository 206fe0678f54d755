"""A drill's news, its debrief and a class's results in words, for the page and the console."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from components.text.words import describe, minute
from solver.io.tables.sheets import Sheet
from solver.model.clock import duration, short_clock
from solver.model.network import Network
from solver.model.scenario.disruptions import Delay
from solver.workflows.training.debrief import Debrief, ScoredDecision, points
from solver.workflows.training.drill import Drill
from solver.workflows.training.orders import Order, order_text
from solver.workflows.training.store import SavedAttempt

GAME_HEADINGS = ("", "Points", "Cost", "Cancelled runs", "Short turns", "Delay minutes", "Orders")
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
}


class News(NamedTuple):
    """`number` counts the disruptions in the order in which they began."""

    at: int
    number: int
    text: str


def news_until(network: Network, drill: Drill, now: int) -> list[News]:
    """The oldest first."""
    times = [at for at in drill.news_times() if at <= now]
    return [news for at in times for news in _news_at(network, drill, at)]


def _news_at(network: Network, drill: Drill, at: int) -> Iterator[News]:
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


def game_rows(made: Debrief) -> list[tuple[str, ...]]:
    best = made.optimiser.figures.cost
    games = {"You": made.own, "No orders": made.nothing, "Optimiser": made.optimiser}
    return [
        (
            name,
            str(made.points if name == "You" else points(own.cost, best)),
            *(
                f"{n:,.0f}"
                for n in (own.cost, own.cancelled_runs, own.short_turns, own.delay_minutes)
            ),
            str(len(game.orders)),
        )
        for name, game in games.items()
        for own in [game.figures]
    ]


def order_row(network: Network, order: Order) -> tuple[str, str]:
    return minute(order.at), order_text(network, order)


def decision_row(network: Network, decision: ScoredDecision) -> tuple[str, ...]:
    order, cost, after_news, thinking = decision
    if cost is None:
        effect = "later orders need it"
    else:
        effect = f"{'cost' if cost > 0 else 'saved'} {abs(cost):,.0f}" if round(cost) else "nothing"
    real = "" if thinking is None else duration(round(thinking))
    return *order_row(network, order), effect, duration(after_news), real


def class_sheet(attempts: Sequence[SavedAttempt], optimiser_cost: float | None) -> Sheet:
    """A row for each attempt, so that a second try never hides the first."""
    rows, names = [], [each.trainee.casefold() for each in attempts]
    for number, each in enumerate(attempts):
        own, score = each.attempt, None
        if each.cost is not None and optimiser_cost is not None:
            score = points(each.cost, optimiser_cost, len(own.hints))
        rows.append(
            (
                each.trainee,
                names[: number + 1].count(names[number]),
                f"{each.started_at.astimezone():%Y-%m-%d %H:%M}",
                "finished" if own.is_over else f"at {minute(own.now)}",
                *(score, each.cost, len(own.orders), len(own.hints)),
                round(median(own.thinking), 1) if own.thinking else None,
            )
        )
    return Sheet(list(RESULT_COLUMNS), rows)
