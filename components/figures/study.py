"""A study's results. Each point carries its case's key, so that a click can open the plan."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from components.figures import style
from components.figures.chart_layout import LOOK
from components.figures.style import Annotation, Figure, Trace, as_text
from components.figures.sweep import AXIS
from components.text.comparison import case_text
from solver.model.clock import short_clock
from solver.workflows.studies.study import CaseResult, Study, StudyCase

Results = Mapping[str, CaseResult]
PARTS = {
    "cancel_cost": ("Cancelling", style.LINE_COLOURS[4]),
    "delay_cost": ("Delay", style.LINE_COLOURS[5]),
    "other_cost": ("Other", style.RAIL),
}
UNPROVEN, UNRELIABLE = "*", "?"
MEANINGS = {UNPROVEN: "not proven optimal", UNRELIABLE: "unreliable, as it needs more time"}


def study_chart(study: Study, results: Results) -> Figure:
    """Cases that have no result yet keep their place, so the chart fills in as they come."""
    draw = {"weights": _trade_off, "timing": _timing}.get(study.kind, _rivals)
    traces, layout = draw(study, results)
    marks = set(map(_mark, results.values()))
    said = "<br>".join(f"{mark} {meaning}" for mark, meaning in MEANINGS.items() if mark in marks)
    remark = _note(said, x=1, y=1, xref="paper", yref="paper", align="right", xanchor="right")
    # Below the top edge, it is clear of the legend and of the caption in a narrow chart.
    remark["yanchor"] = "top"
    common: dict[str, Any] = {
        **LOOK,
        "barmode": "stack",
        "showlegend": study.kind != "weights",
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False},
        "margin": {"l": 60, "r": 16, "t": 28, "b": 40},
    }
    common["legend"] |= {"itemdoubleclick": False, "traceorder": "normal"}
    layout["annotations"] += [remark] * bool(said)
    return {"data": traces, "layout": common | layout}


def _rivals(study: Study, results: Results) -> tuple[list[Trace], dict[str, Any]]:
    """One bar a case, under its name."""
    places, first = range(len(study.cases)), _cost(results.get(study.cases[0].key))
    traces = [
        {**bar, "x": bar["y"], "y": bar["x"], "orientation": "h", "width": 0.42}
        for bar in _bars(study.cases, places, results)
    ]
    notes = []
    for place, case in enumerate(study.cases):
        total, cost = _total(results.get(case.key)), _cost(results.get(case.key))
        if place and cost is not None and first:
            total += f"  {cost / first - 1:+,.1%}" if cost != first else "  the same"
        left = {"xanchor": "left", "font": {"size": 11.5, "color": style.INK}}
        notes.append(_note(as_text(case.name), x=0, y=place - 0.21, yanchor="bottom", **left))
        notes.append(_note(total, x=cost or 0, y=place, xshift=4, **left))
    most = max((_cost(result) or 0 for result in results.values()), default=0) or 1
    return traces, {
        "margin": {"l": 20, "r": 16, "t": 28, "b": 40},
        "xaxis": {**_axis("Cost"), "range": [0, 1.6 * most]},
        "yaxis": {"visible": False, "fixedrange": True, "range": [len(places) - 0.6, -0.75]},
        "annotations": notes,
    }


def _timing(study: Study, results: Results) -> tuple[list[Trace], dict[str, Any]]:
    """Cost against the start at the given length, and against the length from the given start."""
    given = study.scenario.disruptions[study.disruption]
    own = [(case, case.variants[0].scenario.disruptions[study.disruption]) for case in study.cases]
    length = given.end - given.start
    starts = {each.start: case for case, each in own if each.end - each.start == length}
    lengths = {each.end - each.start: case for case, each in own if each.start == given.start}
    panels = [("Length, minutes", {f"{at / 60:.4g}": lengths[at] for at in sorted(lengths)})]
    if len(starts) > 1:
        panels.insert(0, ("Start", {short_clock(at): starts[at] for at in sorted(starts)}))
    traces: list[Trace] = []
    layout: dict[str, Any] = {"yaxis": {**_axis("Cost"), "rangemode": "tozero"}, "annotations": []}
    domains = ([0, 0.485], [0.515, 1]) if len(panels) > 1 else ([0, 1],)
    for suffix, domain, (title, cases) in zip(("", "2"), domains, panels, strict=False):
        places, axis = range(len(cases)), f"x{suffix}"
        bars = _bars(list(cases.values()), places, results)
        traces += [{**bar, "xaxis": axis, "showlegend": not suffix} for bar in bars]
        labels = [f"<b>{at}</b>" if case is study.cases[0] else at for at, case in cases.items()]
        ticks = {"tickvals": list(places), "ticktext": labels, "range": [-0.6, len(cases) - 0.4]}
        layout[f"xaxis{suffix}"] = {**_axis(title), **ticks, "domain": domain, "showgrid": False}
        for place, result in enumerate(results.get(case.key) for case in cases.values()):
            if result and not result.is_proven:
                mark, height = _mark(result) or "none", _cost(result) or 0
                layout["annotations"].append(_note(mark, x=place, y=height, xref=axis, yshift=6))
    return traces, layout


def _trade_off(study: Study, results: Results) -> tuple[list[Trace], dict[str, Any]]:
    """Weights that lead to the same figures share one point."""
    points = defaultdict(list)
    for result in sorted(results.values(), key=lambda result: result.scenario.weights.cancel):
        if figures := result.figures:
            points[figures.cancelled_runs, round(figures.delay_minutes)].append(result)
    places, given = sorted(points), study.cases[0].key
    groups = [points[place] for place in places]
    leaders = [min(own, key=lambda one: (one.key != given, not one.is_proven)) for own in groups]
    proven = [any(result.is_proven for result in own) for own in groups]
    colour = PARTS["cancel_cost"][1]
    trace = {
        "type": "scatter",
        "mode": "lines+markers+text",
        "meta": "cases",
        "x": [runs for runs, _ in places],
        "y": [delay for _, delay in places],
        "text": [_weights(own) + min(map(_mark, own)) for own in groups],
        "textposition": "top right",
        "textfont": {"color": style.INK},
        "line": {"color": style.RULE, "width": 1.5},
        "marker": {
            "size": [14 if result.key == given else 10 for result in leaders],
            "color": colour,
            "opacity": 1,
            "symbol": ["circle" if is_proven else "circle-open" for is_proven in proven],
            "line": {"color": colour, "width": 1.5},
        },
        "cliponaxis": False,
        **_pointing(leaders),
    }
    title = "Labels: the weight for a cancelled run"
    hint = _note(title, x=0, y=1, xref="paper", yref="paper", xanchor="left", yanchor="bottom")
    spread = places[-1][0] - places[0][0] if places else 0
    span = [places[0][0] - 0.06 * spread - 1, places[-1][0] + 0.15 * spread + 1] if places else None
    return [trace], {
        "xaxis": {**_axis("Cancelled runs"), "range": span, "dtick": spread // 8 + 1},
        "yaxis": {**_axis("Delay minutes"), "range": [0, 1.3 * max([1, *trace["y"]])]},
        "annotations": [{**hint, "yshift": 4}],
    }


def _weights(results: Sequence[CaseResult]) -> str:
    least, most = (results[at].name.split()[-1] for at in (0, -1))
    return least if least == most else f"{least}–{most}"


def _bars(cases: Sequence[StudyCase], places: Sequence[int], results: Results) -> list[Trace]:
    found = {at: results.get(case.key) for at, case in zip(places, cases, strict=True)}
    solved = {at: result for at, result in found.items() if result and result.figures}
    bars, solid = [], [1 if result.is_reliable else 0.3 for result in solved.values()]
    for part, (name, colour) in PARTS.items():
        costs = [getattr(result.figures, part) for result in solved.values()]
        if any(costs) or part != "other_cost":
            marker = {"color": colour, "opacity": solid}
            look = {"type": "bar", "meta": part, "name": name, "marker": marker}
            bars.append({**look, "x": list(solved), "y": costs, **_pointing([*solved.values()])})
    return bars


def _pointing(results: Sequence[CaseResult]) -> dict[str, Any]:
    texts = [
        f"<b>{as_text(result.name)}</b><br>Cost {_cost(result):,.0f}<br>{case_text(result)}"
        "<br>Click to see this plan"
        for result in results
    ]
    return {"customdata": [each.key for each in results], "hovertext": texts, "hoverinfo": "text"}


def _cost(result: CaseResult | None) -> float | None:
    return result.figures.cost if result and result.figures else None


def _mark(result: CaseResult) -> str:
    if result.plan is None or result.is_proven:
        return ""
    return UNPROVEN if result.is_reliable else UNRELIABLE


def _total(result: CaseResult | None) -> str:
    if result is None or result.figures is None:
        return "…" if result is None else "No plan"
    return f"<b>{result.figures.cost:,.0f}</b>{_mark(result)}"


def _axis(title: str) -> dict[str, Any]:
    words = {"text": title, "standoff": 6, "font": {"size": 11.5}}
    return {**AXIS, "type": "linear", "zeroline": False, "tickformat": ",~r", "title": words}


def _note(text: str, **place: Any) -> Annotation:
    return {"text": text, "showarrow": False, "font": {"size": 11, "color": style.MUTED}, **place}
