"""The commands that follow a feed. A message is shown once its plan is ready, with that plan."""

import time
from typing import Any, NotRequired, TypedDict

from components.dashboard.controls import uploaded
from components.dashboard.state.commands import command
from components.dashboard.state.document import SOLVE_JOB
from components.dashboard.state.parts import CASE, TITLE, Part
from components.dashboard.state.tab import AskedJob, Tab
from components.dashboard.what_if.steering.pins import typed_time
from components.figures import frame as framing
from components.text.live import change_text, state_text
from components.text.words import minute
from solver.analysis.replan import list_changes
from solver.io.realtime.messages import Message
from solver.io.realtime.reading import Reading, reading_of
from solver.io.realtime.tracker import Tracker
from solver.jobs import Job, Request
from solver.model.clock import parse_clock
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.scenario import Scenario

LIVE, GO_TO, SPEED = Part("live"), ("live_controls", "go_to"), ("live_controls", "speed")
SERVER, USUAL_SPEED = "server", "60"
LEAST_TIME_LIMIT, TRAINS_A_SECOND = 2.0, 400
REMEMBERED, MOST_CHANGES, MOST_ALERTS = 4 * 3600, 12, 20
"""Trains that arrived longer ago are forgotten, so that a national feed fits in a tab."""
_LONGEST_TICK = 5.0


class Told(TypedDict):
    """What the panel says of a message. An alert has its words, and perhaps a disruption."""

    state: str
    warnings: list[str]
    alerts: list[tuple[str, dict[str, Any] | None]]


class Live(TypedDict):
    """`source` is a recording's key or `SERVER`. The case's `now` is the time last shown.

    A recording has been played up to `position`, as of the real time `seen`. `next` is the job
    that plans for a message, with what will be told of that.
    """

    opened: str
    source: NotRequired[str]
    name: NotRequired[str]
    is_playing: NotRequired[bool]
    position: NotRequired[float]
    seen: NotRequired[float]
    stamps: NotRequired[list[int]]
    told: NotRequired[Told]
    changes: NotRequired[list[str]]
    problems: NotRequired[list[str]]
    next: NotRequired[tuple[str, Told]]


@command
def open_live(tab: Tab) -> None:
    tab.set(LIVE, Live(opened=tab.get(TITLE / "opened")))
    tab.focus("#live-panel .btn")


@command
def close_live(tab: Tab) -> None:
    """What has been observed stays in the scenario."""
    tab.workspace.stop(tab.get(LIVE / "next", [None])[0])
    tab.set(LIVE, None)
    tab.focus("#live-link")


@command
def open_recording(tab: Tab, contents: str, name: str) -> None:
    key = tab.workspace.feeds.keep(uploaded(contents), name)
    _begin(tab, source=key, name=name)
    _read_up_to(tab, None)


@command
def follow_server(tab: Tab) -> None:
    if not tab.workspace.feeds.pollers:
        raise InputError("This server follows no feed; start it with --live.")
    name = tab.workspace.feeds.pollers[0].address.name
    _begin(tab, source=SERVER, name=name[0].upper() + name[1:], is_playing=True)
    follow_feed(tab)


@command
def play_feed(tab: Tab, is_playing: bool) -> None:
    tab.set(LIVE / "is_playing", is_playing)
    tab.set(LIVE / "seen", time.time())


@command
def go_to_time(tab: Tab) -> None:
    _read_up_to(tab, parse_clock(typed_time(tab.get(GO_TO, ""))))
    tab.set(GO_TO, None)


@command
def next_message(tab: Tab) -> None:
    if tab.get(LIVE / "next") is None and _is_on(tab):
        _play_on(tab, None)


@command
def follow_feed(tab: Tab) -> None:
    """The page sends it twice a second. What it brings is no step for Undo."""
    tab.is_undoable = False
    if not _is_on(tab):
        tab.set(LIVE, None)
        return
    if (waiting := tab.get(LIVE / "next")) is not None:
        job = tab.workspace.job(waiting[0])
        if job is not None and job.is_active:
            return
        tab.set(LIVE / "next", None)
        if job is not None:
            _show(tab, job, waiting[1])
    solving = tab.workspace.job(tab.get((*SOLVE_JOB, "id")))
    is_free = tab.case.scenario is not None and not (
        solving and solving.is_active and not solving.request.gives_way
    )
    if tab.get(LIVE / "is_playing") and is_free:
        try:
            _follow_server(tab) if tab.get(LIVE / "source") == SERVER else _play(tab)
        except InputError as error:
            tab.set(LIVE / "problems", list(error.listed()[:1]))
            tab.set(LIVE / "is_playing", False)


def _is_on(tab: Tab) -> bool:
    return tab.get(LIVE / "source") is not None and tab.get(LIVE / "opened") == tab.get(
        TITLE / "opened"
    )


def _begin(tab: Tab, **live: Any) -> None:
    tab.case.valid_scenario()
    tab.workspace.stop(tab.get(LIVE / "next", [None])[0])
    tab.set(LIVE, {"opened": tab.get(TITLE / "opened"), "seen": time.time(), **live})


def _unobserved(tab: Tab) -> Scenario:
    given = tab.case.valid_scenario().to_dict()
    return Scenario(
        **{key: at for key, at in given.items() if key not in ("past", "now", "observed")}
    )


def _tracker(tab: Tab) -> Tracker:
    """It goes on from the case, unless that no longer shows what this feed last said."""
    scenario = tab.case.valid_scenario()
    is_own = tab.get(LIVE / "told") is not None and scenario.now is not None
    return Tracker(tab.case.network, scenario if is_own else Scenario())


def _read_up_to(tab: Tab, until: int | None) -> None:
    """From the recording's beginning, and without a time only its first message."""
    messages, tracker = _recording(tab), Tracker(tab.case.network, Scenario())
    times = list(map(tracker.time_of, messages))
    if until is not None and not times[0] - 60 < until <= times[-1] + 60:
        raise InputError(f"The recording runs from {minute(times[0])} to {minute(times[-1])}.")
    last = times[0] if until is None else until + 59
    tab.set(LIVE / "changes", None)
    tab.set(LIVE / "position", max(times[0], until or 0))
    _plan_for(
        tab, tracker, [at for at, made in zip(messages, times, strict=True) if made <= last], None
    )


def _play(tab: Tab) -> None:
    real, speed = time.time(), float(tab.get(SPEED, USUAL_SPEED))
    passed = speed * min(max(real - tab.get(LIVE / "seen", real), 0), _LONGEST_TICK)
    tab.set(LIVE / "seen", real)
    _play_on(tab, tab.get(LIVE / "position", 0) + passed)


def _play_on(tab: Tab, position: float | None) -> None:
    """Up to a time, or else by one message."""
    messages, tracker = _recording(tab), _tracker(tab)
    times = dict(zip(messages, map(tracker.time_of, messages), strict=True))
    if not (ahead := [message for message in messages if times[message] > tracker.clock]):
        tab.set(LIVE / "is_playing", False)
        tab.set(LIVE / "problems", ["The recording ends here."])
        return
    position = times[ahead[0]] if position is None else max(position, tracker.clock)
    tab.set(LIVE / "position", position)
    if due := [message for message in ahead if times[message] <= position]:
        _plan_for(tab, tracker, due, _plan_in_force(tab))


def _follow_server(tab: Tab) -> None:
    messages, problems = tab.workspace.feeds.latest()
    tab.set(LIVE / "problems", problems)
    if (stamps := [message.stamp for message in messages]) != tab.get(LIVE / "stamps", []):
        tab.set(LIVE / "stamps", stamps)
        tracker = _tracker(tab)
        if messages and tracker.time_of(messages[-1]) < tracker.clock - REMEMBERED:  # a new day
            tracker = Tracker(tab.case.network, Scenario())
        _plan_for(tab, tracker, messages, _plan_in_force(tab))


def _recording(tab: Tab) -> list[Message]:
    return tab.workspace.feeds.recording(tab.get(LIVE / "source", ""))


def _plan_in_force(tab: Tab) -> Plan | None:
    result = tab.result()
    is_live = result and result.network is tab.case.network and tab.get(LIVE / "told")
    return result.plan if result and is_live else None


def _plan_for(tab: Tab, tracker: Tracker, messages: list[Message], earlier: Plan | None) -> None:
    for message in messages:
        tracker.read(message)
    network = tab.case.network
    reading = reading_of(network, _unobserved(tab), tracker, since=tracker.clock - REMEMBERED)
    limit = max(LEAST_TIME_LIMIT, len(network.trains) / TRAINS_A_SECOND)
    request = Request(network, reading.scenario, limit, start_from=earlier, steady=True)
    tab.workspace.stop(tab.get(LIVE / "next", [None])[0])
    told = _told(tab, reading)
    if not tracker.has_read_alerts:
        told["alerts"] = tab.get((*LIVE / "told", "alerts"), [])
    tab.set(LIVE / "next", (tab.workspace.pool.submit(request), told))
    if tab.get(LIVE / "source") != SERVER:
        tab.set(LIVE / "problems", None)


def _told(tab: Tab, reading: Reading) -> Told:
    incidents_first = sorted(reading.alerts, key=lambda alert: alert.disruption is None)
    alerts = [
        (text, Scenario(disruptions=(each,)).to_dict()["disruptions"][0] if each else None)
        for _, text, each in incidents_first[:MOST_ALERTS]
    ]
    state = state_text(tab.case.network, reading)
    return Told(state=state, warnings=list(reading.warnings), alerts=alerts)


def _show(tab: Tab, job: Job, told: Told) -> None:
    """Only the clock and the observations are taken over, so no edit made meanwhile is lost."""
    network, scenario = job.request.network, job.request.scenario
    if network is not tab.case.network:
        return
    before, earlier, given = tab.case.clock, _plan_in_force(tab), scenario.to_dict()
    is_first = tab.get(LIVE / "told") is None
    tab.is_undoable = is_first
    for key in ("past", "now", "observed"):
        tab.set((*CASE / "settings", key), given.get(key))
    _keep_clock_in_sight(tab, None if is_first else before, scenario.now or 0)
    if earlier and job.plan and (before or 0) <= (scenario.now or 0) < (before or 0) + 3600:
        changes = list_changes(network, scenario, earlier, job.plan)
        lines = [f"{minute(scenario.now or 0)} · {change_text(network, at)}" for at in changes]
        tab.set(LIVE / "changes", [*lines, *tab.get(LIVE / "changes", [])][:MOST_CHANGES])
    last: AskedJob = tab.get(SOLVE_JOB, {})
    has_plan = (solved := tab.workspace.job(last.get("id"))) is not None and solved.plan is not None
    made_for = tab.workspace.fingerprint(network, scenario)
    tab.stop_solving()
    previous = last.get("id") if has_plan else last.get("previous")
    tab.set(SOLVE_JOB, AskedJob(id=job.id, made_for=made_for, previous=previous))
    tab.set(LIVE / "told", told)


def _keep_clock_in_sight(tab: Tab, before: int | None, now: int) -> None:
    """The diagram moves only if the clock was in sight and is about to leave it, or has jumped."""
    frame = tab.frame_in_sight
    start, end = frame["window"]
    has_jumped = before is None or abs(now - before) > (end - start) / 2
    if start <= now <= start + 0.7 * (end - start) or not (
        has_jumped or start <= (before or 0) <= end
    ):
        return
    window = now - 0.35 * (end - start), now + 0.65 * (end - start)
    tab.point_at(
        framing.new_frame(frame["corridor"], window, frame["selected"], frame.get("stretch"))
    )
