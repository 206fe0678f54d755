"""The report on a network: what was assumed, repaired, dropped and corrected, and its conflicts."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from dash import html

from components.controls import folded
from components.intake.corrections import Draft
from components.intake.report import Note
from solver.checking import Violation, check_network
from solver.model.network import Network

REPORT = "network-report"
MOST_ROWS, MOST_SUBJECTS = 200, 40
OPEN_UP_TO = 12
KINDS = {
    "dropped": ("Dropped", "Left out of the network."),
    "repaired": ("Repaired", "Changed so that it could be used."),
    "assumed": ("Assumed", "Not in the source. Correct it where you know better."),
    "corrected": ("Corrected", "Typed in on this page."),
}
CONFLICT = "Here the timetable needs more tracks than there are. This does not stop a solve."


def layout() -> html.Div:
    return html.Div(id=REPORT)


def contents(draft: Draft) -> list[Any]:
    groups = [
        _group(kind, title, meaning, [_note(note) for note in notes[:MOST_ROWS]], len(notes))
        for kind, (title, meaning) in KINDS.items()
        if (notes := [note for note in draft.report["notes"] if note["kind"] == kind])
    ]
    verdict = html.P("No conflicts in the planned timetable", className="verdict")
    if conflicts := _conflicts(draft.network):
        rows = [html.Li(_sentence(each.message)) for each in conflicts[:MOST_ROWS]]
        verdict = _group("conflict", "Warnings: planned conflicts", CONFLICT, rows, len(conflicts))
    return [html.P(draft.report["source"]), verdict, *groups]


@lru_cache(maxsize=4)
def _conflicts(network: Network) -> tuple[Violation, ...]:
    return check_network(network)


def _group(kind: str, title: str, meaning: str, rows: list[html.Li], total: int) -> Any:
    more = [html.Li(f"… and {total - len(rows):,} more.")] if total > len(rows) else []
    heading = html.Span([title, html.Span(f"{total:,}", className=f"chip {kind}")])
    explanation = html.P(meaning, className="hint")
    return folded(heading, explanation, html.Ul([*rows, *more]), is_open=total <= OPEN_UP_TO)


def _note(note: Note) -> html.Li:
    subjects = note["subjects"]
    if not subjects:
        return html.Li(_sentence(note["message"]))
    which = html.Details([html.Summary("Which?"), _listed(subjects)])
    return html.Li([_sentence(note["message"]), which])


def _listed(subjects: Sequence[str]) -> str:
    more = len(subjects) - MOST_SUBJECTS
    return ", ".join(subjects[:MOST_SUBJECTS]) + (f" and {more:,} more" if more > 0 else "")


def _sentence(text: str) -> str:
    """A file's name keeps its own first letter."""
    is_word = text.partition(" ")[0].isalpha()
    return (text[0].upper() + text[1:] if is_word else text).removesuffix(".") + "."
