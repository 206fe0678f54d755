"""The network with each stretch of a book coloured by its harm, and marked with its rank."""

from collections.abc import Sequence

from components.figures import style
from components.figures.map_names import MapCanvas, name_trace
from components.figures.map_places import Place, Places, places
from components.figures.network_map import MapView, map_layout, map_trace, station_dots, whole_map
from components.figures.style import Figure, Trace, as_text, mixed
from components.text.book import harm_text, stretch_name
from solver.model.network import Network
from solver.workflows.book.book import Harm
from solver.workflows.book.stretches import Stretch

LEAST, MOST, UNSOLVED = "#f3c56b", "#a3122a", style.CANCELLED
SHADES, RANKS_MARKED = 8, 20


def harm_map(network: Network, ranking: Sequence[Harm], view: MapView) -> Figure:
    """The `customdata` of a point is its stretch. `view.selected` is one too."""
    where = places(network)
    whole = whole_map(where, view.size)
    canvas = MapCanvas(whole, view.size)
    rails = [(section.origin, section.destination) for section in network.sections]
    chosen = {"color": "rgba(22, 103, 196, 0.3)", "width": 18}
    marks = [_middle(where, harm.stretch) for harm in ranking[:RANKS_MARKED]]
    traces = [
        _lines("selected", where, [view.selected], chosen),
        _lines("rails", where, rails, {"color": style.RAIL, "width": 1.2}),
        *_stretches(where, ranking),
        *({**dots, "hoverinfo": "skip"} for dots in station_dots(network, where, canvas)),
        name_trace(network, where, canvas, view.selected, plain=True, marks=marks),
        _ranks(network, where, ranking),
    ]
    return {"data": traces, "layout": {**map_layout(whole, where, view), "hoverdistance": 60}}


def harm_colour(harm: Harm, ranking: Sequence[Harm]) -> str:
    return UNSOLVED if harm.cost is None else mixed(LEAST, MOST, _shade(harm, ranking) / SHADES)


def _shade(harm: Harm, ranking: Sequence[Harm]) -> int:
    return round(SHADES * (harm.cost or 0) / (ranking[0].cost or 1))


def _lines(role: str, where: Places, paths: Sequence[Stretch], line: dict[str, object]) -> Trace:
    points = [point for path in paths for point in (*where.line(path), None)]
    return map_trace(role, points, mode="lines", line=line)


def _stretches(where: Places, ranking: Sequence[Harm]) -> list[Trace]:
    """A trace for each shade, the worst on top. Width says the same as colour."""
    shades: dict[tuple[str, int], list[Stretch]] = {}
    for harm in reversed(ranking):
        look = harm_colour(harm, ranking), _shade(harm, ranking)
        shades.setdefault(look, []).append(harm.stretch)
    return [
        _lines("harm", where, paths, {"color": colour, "width": 3 + 0.75 * shade})
        for (colour, shade), paths in shades.items()
    ]


def _ranks(network: Network, where: Places, ranking: Sequence[Harm]) -> Trace:
    marked = [rank < RANKS_MARKED and harm.cost is not None for rank, harm in enumerate(ranking)]
    return map_trace(
        "ranks",
        [_middle(where, harm.stretch) for harm in ranking],
        mode="markers+text",
        text=[str(rank) * shown for rank, shown in enumerate(marked, start=1)],
        textfont={"size": 10, "color": style.INK},
        marker={
            "size": 16,
            "color": "white",
            "opacity": list(map(int, marked)),
            "line": {"color": [harm_colour(harm, ranking) for harm in ranking], "width": 1.5},
        },
        customdata=[list(harm.stretch) for harm in ranking],
        hovertext=[_about(network, harm) for harm in ranking],
        hoverinfo="text",
    )


def _middle(where: Places, stretch: Stretch) -> Place:
    """Of its middle section, where no station is."""
    at = (len(stretch) - 1) // 2
    return where.between(stretch[at], stretch[at + 1], 0.5)


def _about(network: Network, harm: Harm) -> str:
    return f"<b>{as_text(stretch_name(network, harm.stretch))}</b><br>Harm: {harm_text(harm)}"
