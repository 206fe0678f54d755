"""Buttons that say what they do in a store, so that a list of them needs no ids."""

import json
from collections.abc import Iterable
from typing import Any, TypedDict

from dash import html

from solver.analysis.explanations.causes import CauseLink
from solver.analysis.explanations.sentences import TrainName

SELECT = "steer-select"


class ButtonAction(TypedDict, total=False):
    """What assets/steering.js puts in the store. `typed` is from a box beside the button."""

    value: Any
    typed: str
    count: int


def action(label: Any, store: str, value: Any, css: str = "chip", **more: Any) -> html.Button:
    data: Any = {"data-store": store, "data-value": json.dumps(value)}
    return html.Button(label, className=css, **data, **more)


def train_link(train: str) -> html.Button:
    return action(str(train), SELECT, train, "train-link", title=f"Show train {train}")


def chain(links: Iterable[CauseLink]) -> html.Ol:
    return html.Ol(
        [html.Li(_words(link), className=_tone(link)) for link in links], className="chain"
    )


def _words(link: CauseLink) -> list[Any]:
    return [train_link(part) if isinstance(part, TrainName) else part for part in link.words]


def _tone(link: CauseLink) -> str:
    if link.disruption is not None:
        return "at-disruption"
    return {"pin": "at-pin", "slack": "unforced", "choice": "unforced"}.get(link.kind, "")
