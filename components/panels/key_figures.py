"""What the plan costs, at a glance."""

from dash import Output, html

from components.wording import counted
from components.workspace import Result
from solver.analysis import KeyFigures, key_figures
from solver.analysis.figures import PUNCTUAL_UNDER

PANEL = "key-figures"
OUTPUTS = (Output(PANEL, "children"),)
MEANINGS = {
    "Cancelled runs": "A run is a train between two adjacent stations. It is unavoidable if the "
    "disruption shuts it out, and chosen if the plan gives it up to save delay.",
    "Short turns": "Units that turn back before the end of their route.",
    "Delay minutes": "Arrival and departure delay, summed over every station of every train.",
    "Punctuality": "The share of the stops made, from the first start to the end of recovery, "
    f"that are under {PUNCTUAL_UNDER // 60} minutes late.",
    "Cost": "Cancellations, delays and other changes, each times its weight.",
}


def layout() -> html.Div:
    return html.Div(_tiles(None), id=PANEL, className="dated")


def contents(result: Result | None) -> tuple[list[html.Div]]:
    return (_tiles(key_figures(*result) if result else None),)


def _tiles(figures: KeyFigures | None) -> list[html.Div]:
    values = _values(figures) if figures else [("–", "")] * len(MEANINGS)
    return [
        html.Div([html.Span(name), html.Strong(value), html.Small(detail)], title=meaning)
        for (name, meaning), (value, detail) in zip(MEANINGS.items(), values, strict=True)
    ]


def _values(figures: KeyFigures) -> list[tuple[str, str]]:
    stops = counted(figures.extra_stops, "extra stop") if figures.extra_stops else "no extra stops"
    if figures.skipped_stops:
        stops = f"{figures.extra_stops} extra, {counted(figures.skipped_stops, 'skipped stop')}"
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
