"""Where a network came from, and what was done to it on the way. It is saved with the network."""

from typing import TypedDict

from solver.model.network import Network


class Note(TypedDict):
    """`kind` is that of a `Finding`, or corrected. `subjects` are trips or stations."""

    kind: str
    message: str
    subjects: list[str]


class ImportReport(TypedDict):
    source: str
    notes: list[Note]


def tables_report(network: Network, source: str) -> ImportReport:
    notes = [Note(kind="assumed", message=warning, subjects=[]) for warning in network.warnings]
    return ImportReport(source=source, notes=notes)
