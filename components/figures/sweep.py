"""A sweep's results: flexibility and cost against the value that was varied."""

from collections.abc import Sequence
from typing import Any

from components.figures import style
from components.figures.chart_layout import LOOK
from components.figures.style import Figure, Trace, as_text
from solver.analysis.sweeps import Sweep, SweepPoint

SERIES = {
    "total": ("Total", style.INK),
    "early_arrival": ("Early arrival", style.LINE_COLOURS[0]),
    "late_arrival": ("Late arrival", style.LINE_COLOURS[1]),
    "departure": ("Departure", style.LINE_COLOURS[2]),
}
AXIS = {"gridcolor": style.GRID, "linecolor": style.RULE, "showline": True, "fixedrange": True}


def sweep_chart(sweep: Sweep, points: Sequence[SweepPoint]) -> Figure:
    """The axis spans all the values from the start, so that points fill it in as they come.

    Only an entry delay changes the plan, so only its sweep shows the cost.
    """
    values, with_cost = [point.value for point in points], sweep.parameter == "entry_delay"
    traces = [
        _series(key, name, colour, values, [getattr(point.totals, key) for point in points])
        for key, (name, colour) in SERIES.items()
    ]
    layout: dict[str, Any] = {
        **LOOK,
        "hovermode": "x unified",
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "margin": {"l": 64, "r": 20, "t": 30, "b": 42},
        "xaxis": {**_value_axis(sweep), "domain": [0, 0.62 if with_cost else 1]},
        "yaxis": _amount_axis("Flexibility, s"),
    }
    if with_cost:
        cost = _series("cost", "Cost", style.BLOCKED, values, [at.objective for at in points])
        traces.append({**cost, "xaxis": "x2", "yaxis": "y2", "showlegend": False})
        layout["xaxis2"] = {**_value_axis(sweep), "domain": [0.71, 1], "anchor": "y2"}
        layout["yaxis2"] = {**_amount_axis("Cost of the plan"), "anchor": "x2"}
    return {"data": traces, "layout": layout}


def _series(role: str, name: str, colour: str, x: list[float], y: list[float]) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "meta": role,
        "name": name,
        "x": x,
        "y": y,
        "line": {"color": colour, "width": 2.4 if role == "total" else 1.6},
        "marker": {"size": 6},
        "cliponaxis": False,
    }


def _value_axis(sweep: Sweep) -> dict[str, Any]:
    title = {
        "entry_delay": f"Entry delay of train {as_text(sweep.train or '')}, s",
        "departure_weight": "Departure weight",
        "threshold": "Threshold, s",
    }[sweep.parameter]
    least, most = min(sweep.values), max(sweep.values)
    spare = 0.04 * (most - least) or 1
    ticks = {"tickvals": sweep.values} if len(sweep.values) <= 12 else {}
    span = {"range": [least - spare, most + spare], "zeroline": False, **ticks}
    return {**AXIS, **span, "type": "linear", "title": _title(title)}


def _amount_axis(title: str) -> dict[str, Any]:
    numbers = {"tickformat": ",~r", "hoverformat": ",.2~f", "rangemode": "tozero"}
    return {**AXIS, **numbers, "zeroline": False, "title": _title(title)}


def _title(text: str) -> dict[str, Any]:
    return {"text": text, "standoff": 8, "font": {"size": 11.5}}
