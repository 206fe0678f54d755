"""The report on a network: what was assumed, repaired, dropped and corrected, and its conflicts."""

from functools import lru_cache
from typing import Any

from dash import dcc, html

from components.dashboard.controls import folded
from components.services.import_report import Note
from components.services.imports.corrections import EditedNetwork
from solver.checking import Violation, check_network
from solver.io import Sample
from solver.model.network import Network

REPORT = "network-report"
MOST_ROWS = 200
OPEN_UP_TO, FEW = 16, 3
KINDS = {
    "dropped": ("Dropped", "Left out of the network."),
    "repaired": ("Repaired", "Changed so that it could be used."),
    "measured": ("Measured", "Taken from the real track."),
    "assumed": ("Assumed", "Not in the source. Correct it where you know better."),
    "corrected": ("Corrected", "Corrected or confirmed by a user."),
}
CONFLICT = "Here the timetable needs more tracks than there are. This does not stop a solve."


def layout() -> html.Div:
    return html.Div(id=REPORT)


def contents(draft: EditedNetwork, sample: Sample | None) -> list[Any]:
    groups = [
        _group(kind, title, meaning, [_note(note) for note in notes[:MOST_ROWS]], len(notes))
        for kind, (title, meaning) in KINDS.items()
        if (notes := [note for note in draft.report["notes"] if note["kind"] == kind])
    ]
    verdict = html.P("No conflicts in the planned timetable", className="verdict")
    if conflicts := _conflicts(draft.network):
        rows = [html.Li(_sentence(each.message)) for each in conflicts[:MOST_ROWS]]
        verdict = _group("conflict", "Warnings: planned conflicts", CONFLICT, rows, len(conflicts))
    if sample and (readme := sample.path / "README.md").is_file():
        text = readme.read_text(encoding="utf-8").split("\n\n", 2)[-1]  # after title and summary
        groups.append(
            folded("About this sample", dcc.Markdown(text, link_target="_blank"), is_open=True)
        )
    return [html.P(draft.report["source"]), verdict, *groups]


@lru_cache(maxsize=4)
def _conflicts(network: Network) -> tuple[Violation, ...]:
    return check_network(network)


def _group(kind: str, title: str, meaning: str, rows: list[html.Li], total: int) -> Any:
    more = [html.Li(f"… and {total - len(rows):,} more.")] if total > len(rows) else []
    heading = html.Span([title, html.Span(f"{total:,}", className=f"chip {kind}")])
    explanation = html.P(meaning, className="hint")
    is_open = total <= (FEW if kind == "conflict" else OPEN_UP_TO)  # it would push the rest away
    return folded(heading, explanation, html.Ul([*rows, *more]), is_open=is_open)


def _note(note: Note) -> html.Li:
    subjects = note["subjects"]
    if len(subjects) <= FEW:
        return html.Li([_sentence(note["message"]), html.Small(", ".join(subjects))])
    which = html.Details([html.Summary(f"Show all {len(subjects):,}"), ", ".join(subjects)])
    return html.Li([_sentence(note["message"]), which])


def _sentence(text: str) -> str:
    """A file's name keeps its own first letter."""
    is_word = text.partition(" ")[0].isalpha()
    return (text[0].upper() + text[1:] if is_word else text).removesuffix(".") + ". "
