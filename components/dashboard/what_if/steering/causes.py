"""A chain of causes, in which each train is a link to its own card."""

from collections.abc import Iterable
from typing import Any

from dash import html

from components.dashboard.what_if.selection import choose_train
from solver.analysis.explanations.causes import CauseLink
from solver.analysis.explanations.sentences import TrainName


def train_link(train: str, number: str | None = None) -> html.Button:
    shows = choose_train.on_click(value=train)
    return html.Button(
        str(number or train), className="train-link", title=f"Show train {train}", **shows
    )


def chain(links: Iterable[CauseLink]) -> html.Ol:
    return html.Ol(
        [html.Li(_words(link), className=_tone(link)) for link in links], className="chain"
    )


def _words(link: CauseLink) -> list[Any]:
    return [
        train_link(part.train, part) if isinstance(part, TrainName) else part for part in link.words
    ]


def _tone(link: CauseLink) -> str:
    if link.disruption is not None or link.kind in ("observed", "forecast", "given up"):
        return "at-disruption"
    return {"pin": "at-pin", "slack": "unforced", "choice": "unforced"}.get(link.kind, "")
