"""The contingency book as one printable page."""

from collections.abc import Mapping
from typing import Any

from components.figures import corridors
from components.figures import frame as framing
from components.figures.book_map import harm_colour, harm_map
from components.figures.network_map import MapView
from components.reports.pages import WIDTH, Picture, diagram, render, schematic
from components.reports.svg import svg
from components.text import book as book_rows
from components.text.comparison import weights_text
from solver.io.exports import refuse_broken
from solver.model.network import Network
from solver.workflows.book.book import Book, BookCase, BookEntry
from solver.workflows.book.try_turns import TurnTableTrial

MAP_SIZE = (WIDTH, 640)
MARGIN_STATIONS = 4


def book_report(
    network: Network, book: Book, trials: Mapping[str, TurnTableTrial] | None = None
) -> str:
    """A contingency book as one HTML page, with no script and no outside file.

    Args:
        network: The railway and its planned timetable.
        book: From `solve_book`. `book.of_stretch` gives the pages of one stretch.
        trials: Results of `try_turns`, by the name of their case.
    """
    ranking = book.ranking()
    caption = "Stretches by harm: the darker and wider, the worse. Figures are ranks."
    drawing = svg(harm_map(network, ranking, MapView(MAP_SIZE)), MAP_SIZE, caption, "harm")
    return render(
        "book.html",
        title=f"Contingency book for {network.name}",
        network=network,
        words=book_rows,
        book=book,
        windows=list(dict.fromkeys(map(book_rows.window_name, book.cases))),
        weights=weights_text(book.cases[0].scenario),
        harm_map=Picture(caption, drawing),
        ranking=[(harm, harm_colour(harm, ranking)) for harm in ranking],
        pictures={entry.case.name: _picture(network, entry) for entry in book.entries},
        trials=trials or {},
    )


def frame_of(network: Network, entry: BookEntry) -> tuple[tuple[str, ...], tuple[float, float]]:
    """The part of the corridor where the pattern acts, and the hours around the blockage."""
    case: BookCase = entry.case
    corridor = corridors.best_for(network, [case.stretch])
    repeats = entry.pattern.repeats if entry.pattern else ()
    named = {
        at for each in repeats if each.actions[0].kind != "hold" for at in each.actions[0].stations
    }
    used = [at for at, station in enumerate(corridor) if station in {*named, *case.stretch}]
    if used:
        corridor = corridor[max(used[0] - MARGIN_STATIONS, 0) : used[-1] + MARGIN_STATIONS + 1]
    return corridor, framing.window_for(network, case.scenario.disruptions)


def _picture(network: Network, entry: BookEntry) -> Any:
    if entry.plan is None:
        return None
    case = entry.case
    refuse_broken(network, case.scenario, entry.plan)
    frame = frame_of(network, entry)
    drawn = network, entry.plan, case.scenario.disruptions
    return schematic(*drawn, f"lines-{case.name}"), diagram(*drawn, frame, f"diagram-{case.name}")
