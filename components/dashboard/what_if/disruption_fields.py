"""A disruption as a form holds it, and the way there and back."""

from collections.abc import Mapping
from typing import Any

from components.dashboard.controls import Options
from components.text.words import track_names
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario import Scenario
from solver.model.scenario.closures import validate_scenario
from solver.model.scenario.disruptions import Disruption

Form = Mapping[str, Any]
KINDS = {
    "blockage": "Blockage",
    "station_closure": "Station closure",
    "delay": "Delay",
    "speed_limit": "Speed limit",
    "breakdown": "Breakdown",
}
FIELDS = {
    "blockage": ("origin", "destination", "tracks", "start", "end"),
    "station_closure": ("station", "start", "end"),
    "delay": ("train", "held_at", "minutes", "known"),
    "speed_limit": ("origin", "destination", "kmh", "start", "end"),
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
}
OPTIONAL = ("tracks", "known")


def to_form(entry: Mapping[str, Any]) -> dict[str, Any]:
    origin, destination = entry.get("between", (None, None))
    form = {name: entry.get(name) for name in LABELS} | {"kind": entry["kind"]}
    form |= {"origin": origin, "destination": destination, "tracks": entry.get("tracks", [])}
    if entry["kind"] == "delay":
        form |= {"held_at": entry["station"], "known": entry["start"]}
    return form


def from_form(network: Network, form: Form) -> Disruption:
    """Raises `InputError` with one problem, the first, in the form's own words."""
    kind = form["kind"]
    given = {name: form[name] for name in FIELDS[kind] if form[name] not in (None, "", [])}
    for name in FIELDS[kind]:
        if name not in given and name not in OPTIONAL:
            raise InputError(f"“{LABELS[name]}” is empty; fill it in.")
    if "origin" in given:
        given["between"] = [given.pop("origin"), given.pop("destination")]
    if kind == "delay":
        given["station"] = given.pop("held_at")
        given["start"] = given.pop("known", None) or _departure(network, form)
    if kind == "breakdown":
        given["between"] = _run_from(network, given["train"], given.pop("after"))
        given["groups"] = form.get("groups", {})
    try:
        entries: Any = [{"kind": kind, **given}]
        scenario = Scenario(disruptions=entries)
        validate_scenario(network, scenario)
    except InputError as error:
        raise InputError(_in_own_words(error.problems[0], kind)) from None
    return scenario.disruptions[0]


def track_options(network: Network, origin: str | None, destination: str | None) -> Options:
    names = track_names(network, origin, destination) if origin and destination else {}
    return [{"label": name, "value": track} for track, name in names.items()]


def train_options(network: Network) -> Options:
    return [
        {
            "label": f"{train.id} · {short_clock(train.calls[0].departure or 0)[:5]} "
            f"{train.calls[0].station}–{train.calls[-1].station}",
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


def _run_from(network: Network, train: str, station: str) -> list[str]:
    route = [call.station for call in network.trains[train].calls]
    if station not in route[:-1]:
        raise InputError(f"“{LABELS['after']}” is not on this train's way; choose it again.")
    return route[route.index(station) :][:2]


def _departure(network: Network, form: Form) -> str:
    """Where the form does not say, a delay becomes known as the train is due to leave."""
    return _departures(network, form["train"]).get(form["held_at"], "00:00")


def _in_own_words(problem: str, kind: str) -> str:
    text = problem.removeprefix(f"disruption 1 ({kind})").lstrip(":, ")
    text = text.replace("kmh", "the speed", 1) if text.startswith("kmh") else text
    text = (
        text.replace("start", "known at", 1) if kind == "delay" and text[:6] == "start:" else text
    )
    return f"{text[0].upper()}{text[1:]}."
