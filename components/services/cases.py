"""The saved scenarios and plans, joined to their networks and checked when they are opened."""

import logging
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from components.services.cache import SharedCache
from components.services.library import Library
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan
from solver.store import CaseContent, CaseStore, SavedCase
from solver.store.cases import DRAFTS_KEPT
from solver.store.names import tidy_name

OPENED_KEPT = 16
GONE = "That saved scenario has been deleted, or the link is incomplete. Ask for a new link."
REFUSED = (
    "The saved plan does not keep the rules of this Turnback, so it is not shown. Solve again."
)


class LoadedCase(NamedTuple):
    """`plan` has passed the checker. If it has not, it is left out and `problem` says so."""

    network_key: str
    network: Network
    scenario: Scenario
    plan: Plan | None
    view: Mapping[str, Any]
    problem: str | None = None


class Cases:
    """Whatever cannot be done raises `InputError`."""

    def __init__(self, library: Library, store: CaseStore) -> None:
        self._library, self._store = library, store
        self.listed, self.find = store.listed, store.find
        self.delete = store.delete
        self._opened = SharedCache[LoadedCase](OPENED_KEPT)
        self._drafted = SharedCache[bool](DRAFTS_KEPT)
        self._writer = ThreadPoolExecutor(1, "turnback-drafts")

    def of_any_version(self, network: str) -> list[SavedCase]:
        """The latest first. A scenario does not go out of sight when its network is corrected."""
        versions = self._library.versions(network)
        return [saved for saved in self.listed() if saved.network in versions]

    def named(self, network: str, name: str) -> SavedCase | None:
        """The one for this very version, if there are several."""
        wanted = tidy_name(name, "it").casefold()
        found = [each for each in self.of_any_version(network) if each.name.casefold() == wanted]
        return min(found, key=lambda saved: saved.network != network, default=None)

    def existing(self, key: str) -> SavedCase:
        if (saved := self.find(key)) is None:
            raise InputError(GONE)
        return saved

    def rename(self, key: str, name: str) -> SavedCase:
        self._store.rename(key, name)
        return self.existing(key)

    def save(self, name: str, content: CaseContent, over: SavedCase | None = None) -> SavedCase:
        """An unsaved network is saved too. `over` is the revision that this one follows."""
        self._library.keep(content.network)
        if over is None:
            return self._store.add(name, content)
        return self._store.update(over.key, over.revision, content)

    def open(self, key: str) -> LoadedCase:
        name = f"{key}/{self.existing(key).revision}"
        opened = self._opened.get(name) or self._read(key)
        if opened is None:
            raise InputError(GONE)
        self._opened.put(name, opened)
        return opened

    def keep_draft(self, job_id: str, network: Network, scenario: Scenario, plan: Plan) -> None:
        """So that a tab has its plan back after a restart. No page waits for the writing."""
        if not self._drafted.get(job_id):
            self._drafted.put(job_id, True)
            self._writer.submit(self._write_draft, job_id, network, scenario, plan)

    def draft(self, job_id: str) -> LoadedCase | None:
        try:
            return self._read(job_id)
        except InputError:
            return None

    def _write_draft(self, job_id: str, network: Network, scenario: Scenario, plan: Plan) -> None:
        try:
            if (key := self._library.key_of(network)) and self._library.is_kept(key):
                self._store.keep_draft(job_id, CaseContent(key, scenario, plan))
        except InputError as error:
            logging.getLogger(__name__).warning("A plan will not outlast a restart: %s", error)

    def _read(self, key: str) -> LoadedCase | None:
        if (content := self._store.content(key)) is None:
            return None
        network_key, scenario, plan, view = content
        network = self._library.network(network_key)
        if plan is not None and check_plan(network, scenario, plan).violations:
            return LoadedCase(network_key, network, scenario, None, view, REFUSED)
        return LoadedCase(network_key, network, scenario, plan, view)
