"""A disruption as a form holds it, and the way there and back."""

import re
from collections.abc import Mapping
from typing import Any

from components.dashboard.controls import Options
from components.text.labels import sentence, with_labels
from components.text.words import span, track_names
from solver.model.clock import parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Call, Network
from solver.model.network.network import station_name
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import failure_of
from solver.model.scenario.disruptions import IN_ADVANCE, Breakdown, Delay, Disruption
from solver.model.scenario.missed_trains import DAY, a_day_later, reach_of
from solver.model.scenario.validation import validate_scenario

Form = Mapping[str, Any]
KINDS = {
    "blockage": "Blockage",
    "station_closure": "Station closure",
    "delay": "Delay",
    "speed_limit": "Speed limit",
    "breakdown": "Breakdown",
}
WINDOW = ("start", "end", "heard", "possession")
FIELDS = {
    "blockage": ("origin", "destination", "tracks", *WINDOW),
    "station_closure": ("station", *WINDOW),
    "delay": ("train", "held_at", "minutes", "known"),
    "speed_limit": ("origin", "destination", "kmh", *WINDOW),
    "breakdown": ("train", "after", "start", "end"),
}
LABELS = {
    "origin": "Between",
    "destination": "And",
    "tracks": "Closed tracks",
    "station": "Station",
    "train": "Train",
    "held_at": "Held at",
    "after": "Fails after leaving",
    "kmh": "Speed, km/h",
    "minutes": "Minutes",
    "known": "Known at",
    "start": "Start",
    "end": "End",
    "heard": "Known from",
    "possession": "Possession",
}
OPTIONAL = ("tracks", "known", "heard", "possession")
LONGEST_NIGHT = 12 * 3600


def to_form(network: Network, disruption: Disruption) -> dict[str, Any]:
    """“Known at” stays empty where it is the departure, so that it follows the train."""
    [entry] = Scenario(disruptions=(disruption,)).to_dict()["disruptions"]
    form = {key: value for key, value in entry.items() if key not in ("known", "incident", "cause")}
    if disruption.known is not None:
        form |= (
            {"possession": True} if disruption.known == IN_ADVANCE else {"heard": entry["known"]}
        )
    form |= {"own_cause": disruption.cause} if disruption.cause else {}
    if "between" in form:
        form["origin"], form["destination"] = form.pop("between")
    if isinstance(disruption, Delay):
        form["held_at"], known = form.pop("station"), form.pop("start")
        form |= {} if known == _departure(network, form) else {"known": known}
    if isinstance(disruption, Breakdown):
        transfer = failure_of(network, disruption).transfer
        form["after"] = next(station for station in disruption.between if station != transfer)
    return form


def from_form(network: Network, form: Form) -> Disruption:
    """Raises `InputError` with one problem, the first, in the form's own words."""
    kind = form["kind"]
    given = {name: form[name] for name in FIELDS[kind] if form.get(name) not in (None, "", [])}
    for name in FIELDS[kind]:
        if name not in given and name not in OPTIONAL:
            raise InputError(f"“{LABELS[name]}” is empty; fill it in.")
    if "origin" in given:
        given["between"] = [given.pop("origin"), given.pop("destination")]
    if kind == "delay":
        given["station"] = given.pop("held_at")
        given["start"] = given.pop("known", None) or _departure(network, form)
    else:
        given["end"] = _past_midnight(given["start"], given["end"])
    given.pop("heard", None)
    is_possession = given.pop("possession", None)
    about = {"known": IN_ADVANCE if is_possession else form.get("heard")}
    about |= {key: form.get(key) for key in ("incident", "cause")}
    given |= {key: value for key, value in about.items() if value}
    if kind == "breakdown":
        if not (calls := calls_from(network, given["train"], given.pop("after"))):
            raise InputError(f"“{LABELS['after']}” is not on this train's way; choose it again.")
        given["between"], ahead = [at.station for at in calls[:2]], {at.station for at in calls[2:]}
        given["groups"] = {to: size for to, size in form.get("groups", {}).items() if to in ahead}
    try:
        entries: Any = [{"kind": kind, **given}]
        [disruption] = Scenario(disruptions=entries).disruptions
        if not isinstance(disruption, Breakdown):  # which may have been made late by another
            validate_scenario(network, Scenario(disruptions=(disruption,)))
    except InputError as error:
        raise InputError(in_own_words(network, error.problems[0])) from None
    reach = reach_of(network, disruption)
    is_tonight = reach.misses_night_trains and not reach.meets_trains
    return a_day_later(disruption) if is_tonight else disruption


def track_options(network: Network, origin: str | None, destination: str | None) -> Options:
    if not (origin and destination and {origin, destination} <= network.stations.keys()):
        return []
    names = track_names(network, origin, destination)
    return [{"label": name, "value": track} for track, name in names.items()]


def train_options(network: Network) -> Options:
    return [
        {
            "label": f"{train.id} · {short_clock(train.calls[0].departure or 0)[:5]} "
            + span(network, train.calls[0].station, train.calls[-1].station),
            "value": train.id,
        }
        for train in network.trains.values()
    ]


def departure_options(network: Network, train: str | None) -> Options:
    return [
        {"label": f"{station_name(network, station)} · {leaves}", "value": station}
        for station, leaves in _departures(network, train).items()
    ]


def _departures(network: Network, train: str | None) -> dict[str, str]:
    calls = network.trains[train].calls if train and train in network.trains else ()
    found: dict[str, str] = {}
    for call in calls[:-1]:
        found.setdefault(call.station, short_clock(call.departure or 0))
    return found


def calls_from(network: Network, train: str | None, station: str | None) -> tuple[Call, ...]:
    """None, unless the train leaves that station."""
    calls = network.trains[train].calls if train and train in network.trains else ()
    return next((calls[at:] for at, call in enumerate(calls[:-1]) if call.station == station), ())


def _past_midnight(start: str, end: str) -> str:
    """From 23:30 to 00:30 is an hour. From 08:00 to 07:00 is more likely a slip."""
    try:
        since, until = parse_clock(start), parse_clock(end) + DAY
    except ValueError:
        return end
    return short_clock(until) if 0 < until - since < LONGEST_NIGHT else end


def _departure(network: Network, form: Form) -> str:
    """Where the form does not say, a delay becomes known as the train is due to leave."""
    return _departures(network, form["train"]).get(form["held_at"], "00:00")


def in_own_words(network: Network, problem: str) -> str:
    """Without the disruption's number, which the form does not need."""
    text = re.sub(r"^disruption \d+ \(\w+\)[:, ]*", "", problem)
    text = re.sub("^known", "known from", re.sub("^kmh", "the speed", text))
    text = text.replace(f', or "{IN_ADVANCE}" for a possession', "")
    if re.match(r"disruption \d+ \(delay\)", problem):
        text = re.sub("^start:", "known at:", text).replace("set the start", "set “Known at”")
    return sentence(with_labels(text, network))
