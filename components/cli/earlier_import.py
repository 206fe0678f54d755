"""The corrections in the tables that an import is about to replace."""

from pathlib import Path

from solver.io import read_network
from solver.io.gtfs import Finding, Imported
from solver.io.networks.read_folder import table_files
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.corrections import keep_corrections

KEPT = "Corrections to the earlier tables are kept."
LOST = "Corrections to the earlier tables that have no place in this network."


def with_earlier_corrections(imported: Imported, output: Path) -> Imported:
    if (earlier := _earlier(output)) is None:
        return imported
    network, kept, lost = keep_corrections(imported.network, earlier)
    found = (Finding("dropped", LOST, lost), Finding("corrected", KEPT, kept))
    return Imported(network, (*imported.findings, *(each for each in found if each.subjects)))


def _earlier(output: Path) -> Network | None:
    """Only tables with a provenance can tell a correction from any other value."""
    is_folder = output.is_dir()
    if is_folder and all(file.stem.casefold() != "provenance" for file in table_files(output)):
        return None
    try:
        return read_network(output) if output.exists() else None
    except InputError as error:
        if not is_folder and ", row " not in str(error):  # it holds no network at all
            return None
        lead = f"{output}: may hold corrections, but cannot be read; mend it, or add --fresh"
        raise InputError([lead, *error.problems]) from None
