"""What one tab has on the Networks page: the network on display, its imports and its edits."""

from copy import deepcopy
from typing import Any, Self

from pydantic import BaseModel

from components.dashboard.state.parts import CASE, Part
from components.dashboard.state.tab import Tab
from components.services.imports.corrections import EditedNetwork, Edits, merged
from components.services.imports.processes import Import
from components.services.workspace import OPENING_NETWORK, Workspace
from components.text.labels import sentence
from solver.model.errors import InputError

WORK, FEED_CHOICE = Part("networks", "work"), ("networks", "feed")


class Work(BaseModel):
    """Every key here is one of the library."""

    shown: str = ""
    edits: dict[str, Edits] = {}  # by the network that they were typed over
    opened: dict[str, str] = {}  # the key under which those edits went to the what-if page
    imports: dict[str, str] = {}  # the import that made a network
    applied: dict[str, Edits] = {}  # the edits that were saved since that import
    failed: str | None = None  # the last import, if it came to nothing
    is_lost: bool = False  # the server no longer has the network that was on display

    @classmethod
    def read(cls, workspace: Workspace, held: Any, in_what_if: str) -> Self:
        """Saving a scenario also saves its network, which then takes the place of its edits."""
        work, library = cls(**deepcopy(held or {})), workspace.library
        work.edits = {key: own for key, typed in work.edits.items() if (own := merged(typed, {}))}
        for base, key in list(work.opened.items()):
            if library.is_kept(key) and not library.is_kept(base):
                work.replace(base, key)
        work.is_lost = bool(work.shown) and not library.has(work.shown)
        work.shown = next(filter(library.has, (work.shown, in_what_if, OPENING_NETWORK)))
        return work

    @classmethod
    def of(cls, tab: Tab) -> Self:
        return cls.read(tab.workspace, tab.get(WORK), tab.case.key)

    def put(self, tab: Tab) -> None:
        """What was chosen for one feed does not stand for another."""
        before = Work.of(tab).feed(tab.workspace)
        tab.set(WORK, self.model_dump(exclude={"is_lost"}))
        if (feed := self.feed(tab.workspace)) and feed is not before:
            tab.set(FEED_CHOICE, feed.choice.as_typed(feed.survey))

    def replace(self, old: str, new: str) -> None:
        """The edits to `old` are saved as `new`."""
        typed = self.forget_edits(old)
        if old in self.imports:
            self.imports[new] = self.imports.pop(old)
            self.applied[new] = merged(self.applied.pop(old, {}), typed)
        if self.shown == old:
            self.shown = new

    def forget_edits(self, key: str) -> Edits:
        self.opened.pop(key, None)
        return self.edits.pop(key, {})

    def feed(self, workspace: Workspace) -> Import | None:
        """The import that can be tried again."""
        job = workspace.imports.get(self.failed or self.imports.get(self.shown))
        return job if job and job.survey else None

    def draft(self, workspace: Workspace) -> EditedNetwork:
        return workspace.corrections.draft(self.shown, self.edits.get(self.shown))

    def sound_draft(self, workspace: Workspace) -> EditedNetwork:
        return workspace.corrections.sound_draft(self.shown, self.edits.get(self.shown))


def correct_open_network(tab: Tab, cells: Edits) -> None:
    """From the what-if page. It is also an edit on the Networks page, where it can be saved."""
    corrections, work = tab.workspace.corrections, Work.of(tab)
    base, earlier = corrections.origin(tab.case.key)
    if (draft := corrections.draft(base, merged(earlier, cells))).problems:
        raise InputError(sentence(problem.message) for problem in draft.problems)
    tab.set(CASE / "network", key := corrections.hold(draft))
    work.edits[base] = merged(work.edits.get(base, {}), cells)
    if corrections.key_of(base, work.edits[base]) == key != base:
        work.opened[base] = key
    work.put(tab)
