"""An incident as its form holds it: a cause, and phases of which one is in the fields."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count, pairwise
from typing import Any, NamedTuple

from components.dashboard.what_if import disruption_fields as fields
from components.dashboard.what_if.disruption_fields import Form
from solver.model.clock import LAST_HOUR, parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario.disruptions import Disruption

MOST_PHASES, USUAL_PHASE = 12, 1800
SHARED = ("phases", "at", "ids", "cause", "incident", "opened", "tried", "template")
"""The form's keys that are not a phase's. The entry of `phases` that is `at` is out of date."""
_CLOSED: Form = {"kind": "blockage", "tracks": None}
_ONE_TRACK: Form = {"kind": "blockage", "tracks": [1]}
_SLOW: Form = {"kind": "speed_limit", "kmh": 40}


class Template(NamedTuple):
    """Each later phase lasts so many times as long as the first. The lengths are assumed."""

    label: str
    cause: str
    first: Form
    later: tuple[tuple[Form, float], ...] = ()


TEMPLATES = {
    "person": Template(
        "Person hit by a train",
        "person hit by a train",
        _CLOSED,
        ((_ONE_TRACK, 0.5), (_SLOW, 0.25)),
    ),
    "wires": Template(
        "Damaged overhead wires", "damaged overhead wires", _CLOSED, ((_ONE_TRACK, 1),)
    ),
    "train": Template("Broken-down train", "broken down train", _ONE_TRACK),
    "signals": Template("Signal failure", "signal failure", _CLOSED, ((_SLOW, 1),)),
    "rail": Template("Broken rail", "defective railway track", _ONE_TRACK, ((_SLOW, 1),)),
    "works": Template("Possession for works", "engineering works", {**_CLOSED, "possession": True}),
}


def incident_ids(disruptions: Mapping[str, Disruption], key: str) -> list[str]:
    """Those of the phases that go with one disruption, in order of time."""
    name = disruptions[key].incident
    ids = [
        id_ for id_, each in disruptions.items() if id_ == key or (name and each.incident == name)
    ]
    return sorted(ids, key=lambda id_: disruptions[id_].start)


def to_form(network: Network, disruptions: Mapping[str, Disruption], key: str) -> Form:
    """A phase that starts as the one before ends gets no start, and so follows that end."""
    ids = incident_ids(disruptions, key)
    phases = [{**fields.to_form(network, disruptions[id_]), "of": id_} for id_ in ids]
    for before, phase in pairwise(phases):
        if (
            "start" in phase
            and phase["start"] == before.get("end")
            and phase["kind"] != "breakdown"
        ):
            del phase["start"]
    first = disruptions[ids[0]]
    shared = {"ids": ids, "cause": first.cause, "incident": first.incident}
    return showing(shared, phases, ids.index(key))


def from_form(
    network: Network, form: Form, others: Mapping[str, Disruption], new_id: Callable[[], str]
) -> dict[str, Disruption]:
    """`others` with the form's phases in place of its old ones. Raises `InputError`."""
    phases, made = phases_in(form), list[Disruption]()
    name = form.get("incident") or (_free_name(form, others) if len(phases) > 1 else None)
    for number, phase in enumerate(phases, start=1):
        cause = form.get("cause") if number == 1 else phase.get("own_cause")
        whole = {**_inherited(network, phase, made), "incident": name, "cause": cause}
        try:
            made.append(fields.from_form(network, whole))
        except InputError as error:
            raise InputError(f"Phase {number}: " * (len(phases) > 1) + str(error)) from None
    own = {phase.get("of") or new_id(): each for phase, each in zip(phases, made, strict=True)}
    kept = {
        id_: each for id_, each in others.items() if id_ in own or id_ not in form.get("ids", ())
    }
    return kept | own


def phases_in(form: Form) -> list[Form]:
    phases: list[Form] = list(form.get("phases") or [{}])
    phases[form.get("at", 0)] = {key: value for key, value in form.items() if key not in SHARED}
    return phases


def showing(form: Form, phases: Sequence[Form], at: int) -> Form:
    shared = {key: form[key] for key in SHARED if form.get(key) is not None}
    return {**phases[at], **shared, "phases": phases, "at": at}


def with_next_phase(form: Form) -> Form:
    """After a closure comes one track, and after that a speed limit."""
    phases = phases_in(form)
    if len(phases) >= MOST_PHASES:
        raise InputError(f"An incident has at most {MOST_PHASES} phases in this form.")
    last = phases[-1]
    kind = _SLOW if last.get("tracks") or last["kind"] == "speed_limit" else _ONE_TRACK
    return showing(form, [*phases, _following(last, kind, USUAL_PHASE)], len(phases))


def with_template(form: Form, template: Template) -> Form:
    """The first phase keeps its place and its times."""
    first = phases_in(form)[0]
    closes_station = first["kind"] == "station_closure" and template.first["kind"] == "blockage"
    first = {**first, "possession": None, **template.first} | (
        {"kind": first["kind"]} if closes_station and not template.first["tracks"] else {}
    )
    length, phases = (_time(first, "end") or 0) - (_time(first, "start") or 0), list[Form]([first])
    for kind, share in template.later:
        phases.append(_following(phases[-1], kind, _rounded(share * length)))
    return showing({**form, "cause": template.cause}, phases, 0)


def ending_at(form: Form, end: int, now: int) -> Form:
    """The phases that are still to end are stretched alike, so that the last ends then."""
    phases = [dict(phase) for phase in phases_in(form)]
    start, old = max(period_of(form)[0], now), period_of(form)[1]
    for phase in phases:
        for key in ("start", "end"):
            if (time := _time(phase, key)) is not None and start < time <= old:
                moved = start + (time - start) * (end - start) / (old - start)
                phase[key] = short_clock(end if time == old else max(round(moved / 60), 1) * 60)
    return showing(form, phases, form.get("at", 0))


def period_of(form: Form) -> tuple[int, int]:
    """From the first start to the last end that can be read, or else zeros."""
    phases = phases_in(form)
    return _time(phases[0], "start") or 0, max(_time(phase, "end") or 0 for phase in phases)


def phase_label(phase: Form) -> str:
    if phase["kind"] == "blockage":
        return "One track" if phase.get("tracks") else "Closed"
    return (
        f"{phase.get('kmh') or '…'} km/h"
        if phase["kind"] == "speed_limit"
        else fields.KINDS[phase["kind"]]
    )


def _inherited(network: Network, phase: Form, before: Sequence[Disruption]) -> Form:
    """What a later phase leaves empty is where the one before was, and when it ended."""
    if not before:
        return phase
    given = {key: value for key, value in phase.items() if value is not None}
    last: Any = before[-1]
    ends = getattr(last, "between", None) or list(network.neighbours[last.station])
    place = dict(zip(("origin", "destination"), ends, strict=True)) if len(ends) == 2 else {}
    return {**place, "start": short_clock(last.end), **given}


def _following(phase: Form, kind: Form, seconds: int) -> Form:
    end = _time(phase, "end")
    times = {} if end is None else {"end": short_clock(min(end + seconds, LAST_HOUR * 3600))}
    return {**{key: phase.get(key) for key in ("origin", "destination")}, **kind, **times}


def _free_name(form: Form, others: Mapping[str, Disruption]) -> str:
    taken = {each.incident for each in others.values()}
    return next(name for at in count(1) if (name := f"Incident {at}") not in taken)


def _time(phase: Form, key: str) -> int | None:
    try:
        return parse_clock(phase.get(key) or "")
    except ValueError:
        return None


def _rounded(seconds: float) -> int:
    return max(round(seconds / 300), 1) * 300
