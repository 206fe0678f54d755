"""How long a disruption may last, and what each policy costs if it lasts that long."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.figures import style
from components.figures.chart_layout import LOOK, translucent
from components.figures.style import Figure, Trace
from solver.model.clock import LAST_HOUR, short_clock
from solver.workflows.duration.estimates import POLICIES, Outlook
from solver.workflows.duration.policies import PolicyTrial

AXIS = {"gridcolor": style.GRID, "linecolor": style.RULE, "showline": True, "fixedrange": True}
COLOURS = dict(zip(POLICIES, style.LINE_COLOURS, strict=False))
TICK_MINUTES = (5, 10, 15, 30, 60, 120, 240, 480)


def end_chart(outlook: Outlook, chosen: str) -> Figure:
    """The chance that it is over by each time, beside what could be said at its start."""
    ends = {policy: outlook.end(policy, outlook.now) for policy in POLICIES}
    last = min(outlook.start + 1.25 * (max(ends.values()) - outlook.start), LAST_HOUR * 3600)
    times = np.arange(outlook.start, last + 60, 60 * max(1, (last - outlook.start) // 18000))
    unknown = outlook._replace(facts=outlook.facts._replace(cause=None))
    now, at_first = _chances(outlook, outlook.now, times), _chances(unknown, outlook.start, times)
    wash = {"fill": "tozeroy", "fillcolor": translucent(style.ACCENT, 0.08)}
    traces = [_line("As known now", times, now, style.ACCENT, "%{y:.0%}") | wash]
    if at_first != now:
        first = _line("At the start, cause unknown", times, at_first, style.MUTED, "%{y:.0%}")
        traces.append(first | {"line": {"color": style.MUTED, "width": 1.2, "dash": "dot"}})
    marks = {
        "type": "scatter",
        "mode": "markers+text",
        "meta": "estimates",
        "x": [end / 60 for end in ends.values()],
        "y": _chances(outlook, outlook.now, np.array(list(ends.values()))),
        "text": [f"<b>{policy}</b>" if policy == chosen else policy for policy in ends],
        "textposition": ["bottom right" if policy == "Mean" else "top left" for policy in ends],
        "marker": {"color": style.ACCENT, "size": [12 if each == chosen else 6 for each in ends]},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    chance = {"range": [0, 1.02], "tickformat": ".0%", "title": _title("Chance that it is over")}
    return {"data": [*traces, marks], "layout": _layout(outlook.start, last, chance)}


def cost_chart(trials: Sequence[PolicyTrial], start: int) -> Figure:
    """A step for each new plan. A policy's line ends with its last estimate."""
    solved = [trial for trial in trials if trial.revisions]
    last = min((trial.revisions[-1].estimate.end for trial in solved), default=start + 3600)
    traces = []
    for trial in solved:
        steps = [(each.estimate, each.impact.cost) for each in trial.revisions if each.impact]
        times = np.array([*(estimate.moment for estimate, _ in steps), steps[-1][0].end])
        costs = [*(cost for _, cost in steps), steps[-1][1]]
        traces.append(_line(trial.policy, times, costs, COLOURS[trial.policy], "%{y:,.0f}"))
        traces[-1]["line"]["shape"] = "hv"
    cost = {"rangemode": "tozero", "tickformat": "~s", "title": _title("Cost, if it ends then")}
    return {"data": traces, "layout": _layout(start, last, cost)}


def _chances(outlook: Outlook, moment: int, times: Any) -> list[float]:
    lengths = outlook.at(moment)
    return [round(lengths.share_over_by((time - outlook.start) / 60), 4) for time in times]


def _line(name: str, times: Any, values: list[float], colour: str, shown: str) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": (times / 60).tolist(),
        "y": values,
        "text": [short_clock(int(time)) for time in times],
        "line": {"color": colour, "width": 2},
        "hovertemplate": f"{name}<br>%{{text}}: {shown}<extra></extra>",
    }


def _layout(start: float, end: float, upright: dict[str, Any]) -> dict[str, Any]:
    step = next((each for each in TICK_MINUTES if (end - start) / 60 / each <= 9), 720)
    ticks = range(-int(-start // (60 * step)) * step, int(end // 60) + 1, step)
    clock = {"tickvals": list(ticks), "ticktext": [short_clock(60 * tick) for tick in ticks]}
    return {
        **LOOK,
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "margin": {"l": 60, "r": 20, "t": 28, "b": 28},
        "xaxis": {**AXIS, **clock, "range": [start / 60, end / 60], "zeroline": False},
        "yaxis": {**AXIS, **upright, "zeroline": False},
    }


def _title(text: str) -> dict[str, Any]:
    return {"text": text, "standoff": 8, "font": {"size": 11.5}}
