"""A demand table that is uploaded by itself, and joins the network on display."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace

from components.services.import_report import ImportReport, Note
from solver.engines.passengers.assumed_demand import demand_of
from solver.io import network_bytes, parse_network
from solver.model.errors import InputError
from solver.model.network import Network


def is_demand(names: Sequence[str]) -> bool:
    """Also as a spreadsheet or a browser names it: cal-demand.csv, or demand (1).csv."""
    return len(names) == 1 and bool(re.search(r"\bdemand\b.*\.(csv|tsv|txt)$", names[0], re.I))


def with_own_demand(
    network: Network, report: ImportReport, content: bytes, name: str
) -> tuple[Network, ImportReport]:
    """A row that the user has changed is no longer assumed, even if it is still marked so."""
    archive = io.BytesIO(network_bytes(replace(network, demand=()), "zip"))
    with zipfile.ZipFile(archive, "a") as tables:
        tables.writestr("demand.csv", content)
    read = parse_network(archive.getvalue(), name)
    if not read.demand:
        raise InputError([*read.warnings, f"{name}: has no rows of demand"])
    given = set(demand_of(network))
    rows = tuple(row if row in given else row._replace(assumed=False) for row in read.demand)
    title = f"{network.name.removesuffix(' with demand')} with demand"
    note = Note(kind="corrected", message=f"The demand is from {name}.", subjects=[])
    return replace(network, name=title, demand=rows), {**report, "notes": [*report["notes"], note]}
