"""A tab as a command finds it, and the edits that many commands make."""

import base64
import json
from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any, NotRequired, TypedDict

from components.dashboard.state.case import Case
from components.dashboard.state.document import (
    SOLVE_JOB,
    CaseData,
    Document,
    Entry,
    Path,
    TabState,
    Title,
    value_at,
    with_value,
)
from components.dashboard.state.parts import CASE, FRAME, TITLE, VIEW, VIEWPORT, Part
from components.figures.frame import Frame, in_sight, opening_frame, visible_window
from components.services.workspace import OPENING_JOB, Result, Workspace
from solver.jobs import Request
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Disruption
from solver.model.scenario.pins import Pin


class AskedJob(TypedDict):
    """A job with the fingerprint of the case, and any other `inputs`, that it is made for.

    The plan of a `previous` solve stays on display until this one has its own.
    """

    id: str
    made_for: str
    inputs: NotRequired[Any]
    previous: NotRequired[str | None]


class Effects(TypedDict, total=False):
    """What the browser does once, apart from showing the document. An empty `problem` clears it."""

    page: str
    focus: str
    problem: str
    download: dict[str, Any]


class Tab:
    """If its command raises, none of its edits count. `id` is the command's own."""

    def __init__(self, workspace: Workspace, state: TabState, id_: str) -> None:
        self.workspace, self.state, self.id = workspace, state, id_
        self.document, self.effects = state["document"], Effects()
        self.is_undoable = True
        self._numbers, self._case = count(1), Case(workspace, self.get(CASE))

    def get(self, at: Part | Path, default: Any = None) -> Any:
        value = value_at(self.document, at.path if isinstance(at, Part) else at)
        return default if value is None else value

    def set(self, at: Part | Path, value: Any) -> None:
        """`None` removes the key. The value is held as the browser will send it back."""
        path = at.path if isinstance(at, Part) else at
        self.document = with_value(self.document, path, json.loads(json.dumps(value)))

    def new_id(self) -> str:
        """The same if the command arrives twice."""
        return f"{self.id}-{next(self._numbers)}"

    @property
    def case(self) -> Case:
        if self._case.data is not self.get(CASE):
            self._case = Case(self.workspace, self.get(CASE))
        return self._case

    @property
    def frame(self) -> Frame:
        frame: Frame = self.get(FRAME)
        return frame

    @property
    def frame_in_sight(self) -> Frame:
        """With the user's zoom."""
        return in_sight(self.frame, self.get(VIEWPORT, {}))

    @property
    def window(self) -> tuple[float, float]:
        """The times in sight."""
        return visible_window(self.frame, self.get(VIEWPORT, {}))

    def result(self) -> Result | None:
        """The best plan so far, which may be out of date."""
        return self.workspace.result(best_plan(self.workspace, self.get(SOLVE_JOB)))

    def current_result(self) -> Result | None:
        """The same, but only if it answers the case as it is now."""
        result = self.result()
        fingerprint = result and self.workspace.fingerprint(result.network, result.scenario)
        return result if fingerprint == self.case.fingerprint else None

    def point_at(self, frame: Frame | None) -> None:
        """A frame that says nothing of the line filter keeps it."""
        if frame is not None:
            self.set(FRAME, {"lines": self.frame.get("lines", []), **frame})

    def put_disruptions(self, disruptions: Mapping[str, Disruption]) -> None:
        entries = Scenario(disruptions=tuple(disruptions.values())).to_dict()["disruptions"]
        self.set(CASE / "disruptions", _with_ids(disruptions, entries))

    def put_pins(self, pins: Iterable[Pin]) -> None:
        """A pin that is there already keeps its id."""
        known = {pin: id_ for id_, pin in self.case.pins.items()}
        by_id = {known.pop(pin, "") or self.new_id(): pin for pin in pins}
        entries = Scenario(pins=tuple(by_id.values())).to_dict().get("pins", [])
        self.set(CASE / "pins", _with_ids(by_id, entries))

    def put_scenario(self, scenario: Scenario) -> None:
        """A later state of the open scenario. Its disruptions keep their ids, by their places."""
        ids = [*self.case.disruptions, *(self.new_id() for _ in scenario.disruptions)]
        self.put_disruptions(dict(zip(ids, scenario.disruptions, strict=False)))
        self.put_pins(scenario.pins)
        self.set(CASE / "settings", _settings(scenario))

    def open(self, key: str, name: str, scenario: Scenario, plan: Plan | None = None) -> None:
        """A scenario in place of the tab's own. `plan` must have passed the checker."""
        self.stop_solving()
        opened = new_document(self.workspace, key, name, scenario, self.new_id())
        for path in (CASE.path, TITLE.path, FRAME.path, VIEW.path, SOLVE_JOB):
            self.set(path, value_at(opened, path))
        if plan is not None:
            self.show_plan(Result(self.case.network, scenario, plan))

    def show_plan(self, result: Result) -> None:
        """Leaves the scenario alone: a plan for another one is marked as out of date."""
        self.stop_solving()
        network, scenario, plan = result
        job = self.workspace.pool.adopt(Request(network, scenario), plan)
        self.set(
            SOLVE_JOB, AskedJob(id=job, made_for=self.workspace.fingerprint(network, scenario))
        )

    def stop_solving(self) -> None:
        self.workspace.stop(self.get((*SOLVE_JOB, "id")))

    def go_to(self, page: str) -> None:
        self.effects["page"] = page

    def focus(self, selector: str) -> None:
        """Give the keyboard to what a CSS selector finds, as soon as that is drawn."""
        self.effects["focus"] = selector

    def download(self, name: str, content: bytes) -> None:
        text = base64.b64encode(content).decode()
        self.effects["download"] = {"filename": name, "content": text, "base64": True}

    def warn(self, problem: str) -> None:
        """A message, for a command whose edits count all the same."""
        self.effects["problem"] = problem


def new_document(
    workspace: Workspace, key: str, name: str, scenario: Scenario, opened: str
) -> Document:
    network, given, opening = workspace.library.network(key), scenario.to_dict(), workspace.opening
    disruptions, pins = (
        _with_ids((f"{opened}-{kind}-{at}" for at in count()), given.get(kind, []))
        for kind in ("disruptions", "pins")
    )
    document: Document = {
        "case": CaseData(
            network=key, disruptions=disruptions, pins=pins, settings=_settings(scenario)
        ),
        "title": Title(name=name, opened=opened),
        "frame": opening_frame(network, scenario.disruptions, scenario.now),
    }
    if network is opening.network and scenario == opening.scenario:
        asked = AskedJob(id=OPENING_JOB, made_for=workspace.fingerprint(network, scenario))
        return with_value(document, SOLVE_JOB, asked)
    return document


def best_plan(workspace: Workspace, asked: AskedJob | None) -> str | None:
    """The name of a solve's plan or, while it has none, of the one before."""
    if asked is None:
        return None
    own = workspace.publish(workspace.job(asked["id"]))
    return own or workspace.publish(workspace.job(asked.get("previous")))


def _settings(scenario: Scenario) -> dict[str, Any]:
    given = scenario.to_dict()
    return {key: given[key] for key in given if key not in ("disruptions", "pins")}


def _with_ids(ids: Iterable[str], entries: list[Entry]) -> list[Entry]:
    return [{"id": id_, **entry} for entry, id_ in zip(entries, ids, strict=False)]
