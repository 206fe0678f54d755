"""From a feed to a scenario with the clock and the observed times."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from solver.io.files import read_file
from solver.io.realtime.alerts import Alert
from solver.io.realtime.fetching import FeedAddress, is_address
from solver.io.realtime.messages import Message, read_messages
from solver.io.realtime.tracker import Tracker
from solver.model.clock import LAST_HOUR, duration, parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import varied
from solver.model.scenario.validation import validate_scenario

STALE_AFTER = 300
"""Seconds. An older message from a server gets a warning."""


class Reading(NamedTuple):
    """`scenario` has the clock and what was observed. `trips` counts those that were matched.

    `warnings` says what could not be. No alert has been applied.
    """

    scenario: Scenario
    trips: int
    alerts: tuple[Alert, ...]
    warnings: tuple[str, ...]


def observe(
    network: Network,
    feed: str | Path,
    *,
    scenario: Scenario | None = None,
    at: str | None = None,
    key: tuple[str, str] | None = None,
) -> Reading:
    """The railway as a GTFS-Realtime feed shows it. Raises `InputError`.

    Args:
        network: The railway and its planned timetable.
        feed: A message, a zip of recorded messages, or an http or https address to fetch once.
        scenario: The disruptions and rules to keep, with any earlier observations.
        at: Of a recording, read the messages up to this time, such as "08:10". By default, all.
        key: The name and the value of a header to send with the request.
    """
    messages, tracker = _opened(network, feed, scenario := scenario or Scenario(), key)
    try:
        until = LAST_HOUR * 3600 if at is None else parse_clock(at)
    except ValueError as error:
        raise InputError(str(error)) from None
    if not (due := [message for message in messages if tracker.time_of(message) <= until]):
        first = short_clock(tracker.time_of(messages[0]))
        raise InputError(f"{messages[0].source}: is from {first}; choose that time or a later one")
    refuse_earlier(tracker, due[-1])
    for message in due:
        if tracker.time_of(message) >= tracker.clock:
            tracker.read(message)
    stale = staleness(due[-1]) if is_address(feed) else []
    return reading_of(network, scenario, tracker, stale)


def replay(
    network: Network, feed: str | Path, *, scenario: Scenario | None = None
) -> Iterator[Reading]:
    """The railway after each message of a recording, from the scenario's clock on.

    Args:
        network: The railway and its planned timetable.
        feed: A zip of recorded messages.
        scenario: The disruptions and rules to keep, with any earlier observations.
    """
    messages, tracker = _opened(network, feed, scenario := scenario or Scenario(), None)
    for message in messages:
        if tracker.clock <= tracker.time_of(message) <= LAST_HOUR * 3600:
            tracker.read(message)
            yield reading_of(network, scenario, tracker)


def reading_of(
    network: Network,
    scenario: Scenario,
    tracker: Tracker,
    warnings: Sequence[str] = (),
    since: int = 0,
) -> Reading:
    """Trains of which nothing is known `since` that time are left out."""
    seen = {"now": short_clock(tracker.clock), "observed": tracker.observed(since)}
    found = [*warnings, *tracker.unmatched]
    if network.feed is None:
        found.append(
            "The network was not imported from a feed, so trips are matched by train number and "
            "stops by station code, in this computer's time zone."
        )
    elif tracker.day != network.feed.date:
        found.append(
            f"The messages are of {tracker.day}, and the timetable of {network.feed.date}. "
            "Import that day if other trains run on it."
        )
    alerts = tuple(tracker.alerts)
    return Reading(varied(scenario, **seen), tracker.matched, alerts, tuple(found))


def refuse_earlier(tracker: Tracker, message: Message) -> None:
    if (made := tracker.time_of(message)) < tracker.clock:
        raise InputError(
            f"{message.source}: is from {short_clock(max(made, 0))}, and the clock is already at "
            f"{short_clock(tracker.clock)}; use a later message, or a scenario without a clock"
        )


def staleness(message: Message) -> list[str]:
    if (age := round(time.time()) - message.stamp) <= STALE_AFTER:
        return []
    return [f"The feed is stale: its last message is {duration(age // 60 * 60)} old."]


def _opened(
    network: Network, feed: str | Path, scenario: Scenario, key: tuple[str, str] | None
) -> tuple[list[Message], Tracker]:
    validate_scenario(network, scenario)
    if is_address(feed):
        return [FeedAddress(str(feed), key).fetch()], Tracker(network, scenario)
    return read_messages(read_file(feed), str(feed)), Tracker(network, scenario)
