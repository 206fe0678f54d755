"""What the plan costs, at a glance."""

from dash import Output, html

from components.dashboard.controls import explained
from components.services.workspace import Result
from components.text import glossary
from components.text.words import counted
from solver.analysis import KeyFigures, key_figures
from solver.analysis.figures import PUNCTUAL_UNDER

PANEL = "key-figures"
OUTPUTS = (Output(PANEL, "children"),)
TERMS = {
    "Cancelled runs": "Cancelled run",
    "Short turns": "Short turn",
    "Delay minutes": "Delay minutes",
    "Punctuality": "Punctuality",
    "Cost": "Cost",
}
MEANINGS = {label: glossary.TERMS[name] for label, name in TERMS.items()}


def layout() -> html.Div:
    return html.Div(_tiles(None), id=PANEL, className="dated")


def contents(result: Result | None) -> tuple[list[html.Div]]:
    tiles = _tiles(key_figures(*result) if result else None)
    if result and result.scenario.objective == "passengers":
        name, minutes = "Passenger minutes", html.Strong(f"{result.plan.objective:,.0f}")
        tiles[-1] = html.Div(
            [explained(name, glossary.TERMS[name]), minutes, html.Small("lost in all")]
        )
    return (tiles,)


def _tiles(figures: KeyFigures | None) -> list[html.Div]:
    values = _values(figures) if figures else [("–", "")] * len(MEANINGS)
    return [
        html.Div([explained(name, meaning), html.Strong(value), html.Small(detail)])
        for (name, meaning), (value, detail) in zip(MEANINGS.items(), values, strict=True)
    ]


def _values(figures: KeyFigures) -> list[tuple[str, str]]:
    stops = counted(figures.extra_stops, "extra stop") if figures.extra_stops else "no extra stops"
    if figures.skipped_stops:
        stops = f"{figures.extra_stops} extra, {counted(figures.skipped_stops, 'skipped stop')}"
    if figures.diverted_trains:
        stops = f"and {counted(figures.diverted_trains, 'diversion')}"
    return [
        (
            f"{figures.cancelled_runs:,}",
            f"{figures.unavoidable_runs:,} unavoidable, {figures.chosen_runs:,} chosen",
        ),
        (f"{figures.short_turns:,}", stops),
        (f"{figures.delay_minutes:,.0f}", f"on {counted(figures.delayed_trains, 'train')}"),
        (f"{figures.punctuality:.1%}", f"under {PUNCTUAL_UNDER // 60} min late"),
        (f"{figures.cost:,.0f}", f"{figures.cancel_cost:,.0f} for cancelling"),
    ]
