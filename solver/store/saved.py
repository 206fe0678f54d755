"""What the dashboard has saved, for programs and for the command line."""

from pathlib import Path
from typing import NamedTuple

from solver.io import read_network, samples
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.store.cases import CaseStore, SavedCase
from solver.store.database import Database, data_folder
from solver.store.networks import NetworkStore


class Saved(NamedTuple):
    network: Network
    scenario: Scenario
    plan: Plan | None


def list_saved(data_dir: str | Path | None = None) -> list[SavedCase]:
    """The scenarios that the dashboard has saved, the latest first.

    Args:
        data_dir: Where saved work is kept: by default TURNBACK_DATA_DIR, or the user's data folder.
    """
    return CaseStore(_database(data_dir)).listed()


def read_saved(name: str, data_dir: str | Path | None = None) -> Saved:
    """A scenario that the dashboard has saved, with its network and its plan, if it has one.

    Args:
        name: The scenario's name, or the key in its link.
        data_dir: Where saved work is kept: by default TURNBACK_DATA_DIR, or the user's data folder.
    """
    database = _database(data_dir)
    cases, wanted = CaseStore(database), name.strip().casefold()
    keys = [each.key for each in cases.listed() if wanted in (each.key, each.name.casefold())]
    if len(keys) > 1:
        raise InputError(f"“{name}” is saved for several networks; give its key: {', '.join(keys)}")
    if not keys or (content := cases.content(keys[0])) is None:
        raise InputError(f"{database.path}: has no “{name}”; `turnback saved` lists what it has")
    if sample := samples().get(content.network):
        return Saved(read_network(sample.path), content.scenario, content.plan)
    if (network := NetworkStore(database).network(content.network)) is None:
        raise InputError(f"{database.path}: no longer has the network of “{name}”")
    return Saved(network, content.scenario, content.plan)


def _database(data_dir: str | Path | None) -> Database:
    return Database(Path(data_dir).expanduser() if data_dir else data_folder())
