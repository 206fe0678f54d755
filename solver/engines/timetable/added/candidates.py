"""Which added trains a solve may choose from. docs/method/added-trains.md lists them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from solver.engines.timetable.added.diversions import Diversions
from solver.engines.timetable.added.hit_trains import HitTrain, hit_trains
from solver.engines.timetable.added.ways import Ways
from solver.model.errors import InputError
from solver.model.network import Call, Network, Train
from solver.model.network.added_trains import Addition, additions_of, extended, free_number
from solver.model.plan.added_trains import with_added
from solver.model.scenario import Scenario
from solver.model.scenario.added_trains import ExtraTrain
from solver.model.scenario.closures import closures
from solver.model.scenario.packed_plan import whole_plan_in_force
from solver.model.scenario.pins import CancelPin, SetBackPin, TurnPin
from solver.model.scenario.trial import Trial, passengers_of

MOST_LINES_WITH_EMPTY_RUNS, MOST_CANDIDATES = 8, 400
_SHORT_NAME = 5  # letters; the name of a line from a feed is often a sentence
SHUTTLE_LEAD = 900
"""Seconds by which a shuttle may leave before the train that it stands in for."""


def with_candidates(network: Network, scenario: Scenario) -> Network:
    """The network with the added trains that are in force, asked for, or worth a try."""
    ways = Ways(network, network.rules.overridden_by(scenario.rules))
    found = {each.train.id: each for each in _in_force(network, scenario)}
    for asked in scenario.extra_trains:
        if asked.train not in found:
            found[asked.train] = _asked_for(network, scenario, ways, asked)
    seen, taken = set(map(_essence, found.values())), {*found, *network.trains}
    for each in list(_optional(network, scenario, ways))[:MOST_CANDIDATES]:
        if (essence := _essence(each)) not in seen:
            seen.add(essence)
            taken.add(name := free_number(each.train.id, taken))
            found[name] = each._replace(train=each.train._replace(id=name))
    return extended(network, list(found.values()))


def _essence(each: Addition) -> object:
    return each.kind, each.of, tuple(call.station for call in each.train.calls), each.train.line


def _in_force(network: Network, scenario: Scenario) -> Iterator[Addition]:
    """Those that have left, and those whose unit may be waiting for them, as they were to run."""
    if scenario.past is None:
        return
    table, measures = whole_plan_in_force(network, scenario.past), scenario.measures
    for each in additions_of(with_added(network, table)):
        calls = list(each.train.calls)
        calls[-1] = calls[-1]._replace(arrival=table.added_calls[each.train.id][-1].arrival)
        is_wanted = {
            "diversion": measures.diversions,
            "empty": measures.setting_back if each.of else measures.added_trains,
            "shuttle": measures.added_trains,
        }.get(each.kind)
        if is_wanted or (calls[0].departure or 0) < (scenario.clock or 0):
            yield each._replace(train=each.train._replace(calls=tuple(calls)))


def _asked_for(network: Network, scenario: Scenario, ways: Ways, asked: ExtraTrain) -> Addition:
    """It goes round what stays closed for as long as it can wait, if there is a way."""
    line = asked.line or "Extra"
    kin = (train.category for train in network.trains.values() if train.line == line)
    category = "Extra" if asked.kind == "extra" else next(kin)
    shut = {
        at.section
        for at in closures(network, scenario.disruptions)
        if at.closes_every_track(network)
        and at.start <= asked.departure
        and asked.leaves_by < at.end
    }
    way = [asked.between[0]]
    for here, there in pairwise((way[0], *asked.via, asked.between[1])):
        found = (
            at
            for closed in (shut, ())
            for _, at in ways.quickest(here, category, closed, [there], 1e9)
        )
        way += next(found, (here, ""))[1:] if here != there else ()
    if "" in way or len(way) < 2 or not ways.is_possible(way):
        raise InputError(
            f"extra train {asked.train}: its way needs a reversal where no unit can turn; "
            "choose other stations to go by"
        )
    if missed := [at for at in asked.stops if at not in way or not network.stations[at].platforms]:
        raise InputError(
            f"extra train {asked.train}: it comes to no platform at {', '.join(missed)}; "
            "add that station to via, or remove the stop"
        )
    stops = {*asked.stops, *(asked.between if asked.kind == "shuttle" else ())}
    calls = ways.calls(way, category, asked.departure, stops, asked.kmh)
    return Addition(Train(asked.train, line, category, calls), asked.kind)


def _optional(network: Network, scenario: Scenario, ways: Ways) -> Iterator[Addition]:
    """The likeliest to pay come first. A train that is pinned to end somewhere gets none."""
    measures, trial = scenario.measures, scenario if isinstance(scenario, Trial) else None
    if not measures.adds_trains:
        return
    pinned = {pin.train: pin for pin in scenario.pins if pin.kind in ("divert", "set_back")}
    ended = {pin.train for pin in scenario.pins if isinstance(pin, CancelPin | TurnPin)}
    hits = sorted(hit_trains(network, scenario), key=lambda hit: hit.train.id not in pinned)
    if only_pinned := bool(trial and trial.only_pinned):
        hits = [hit for hit in hits if hit.train.id in pinned]
    diversions = Diversions(network, scenario, ways)
    for hit in hits:
        if measures.setting_back:
            yield from _set_back(
                network, ways, hit, isinstance(pinned.get(hit.train.id), SetBackPin)
            )
        if measures.diversions and hit.train.id not in ended:
            yield from diversions.of(hit)
    if measures.added_trains and not only_pinned:
        yield from _empty_runs(network, scenario, ways, hits)
        # Only passengers gain by a shuttle. For the trains' cost it is one more empty run.
        for hit in hits if passengers_of(scenario) else ():
            yield from _shuttles(ways, hit)


def _turning_places(ways: Ways, hit: HitTrain) -> list[int]:
    """The train's ends, and the nearest place on each side of the blockage where it can turn."""
    turns = [place for place, station in enumerate(hit.route) if ways.can_turn(station)]
    last = len(hit.route) - 1
    before = max((at for at in turns if at <= hit.enters), default=0)
    return [0, before, min((at for at in turns if at >= hit.clears), default=last), last]


def _set_back(network: Network, ways: Ways, hit: HitTrain, is_pinned: bool) -> Iterator[Addition]:
    """From the first platform that a caught train comes to, back to where it could have turned."""
    train, back = hit.train, _turning_places(ways, hit)[1]
    places = range(max(hit.ahead, back + 1), hit.enters + 1)
    platforms = [at for at in places if network.stations[hit.route[at]].platforms]
    if platforms and (is_pinned or hit.ahead > back):
        way = hit.route[back : platforms[0] + 1][::-1]
        arrival = train.calls[platforms[0]].arrival or 0
        if ways.is_possible(way):
            calls = ways.calls(way, train.category, max(arrival, hit.known), way[:1])
            yield Addition(
                Train(f"{train.id}E", train.line, train.category, calls), "empty", train.id
            )


def _empty_runs(
    network: Network, scenario: Scenario, ways: Ways, hits: Sequence[HitTrain]
) -> Iterator[Addition]:
    """Between the turning places of each line that is hit, around the time that it reopens."""
    lead = network.rules.overridden_by(scenario.rules).max_delay
    lines = dict(Counter(hit.train.line for hit in hits).most_common(MOST_LINES_WITH_EMPTY_RUNS))
    by_length = sorted(hits, key=lambda hit: len(hit.route))
    for hit in {(at.train.line, at.route[at.enters]): at for at in by_length}.values():
        train = hit.train
        for start, end in combinations(sorted(set(_turning_places(ways, hit))), 2):
            if train.line in lines and ways.is_possible(way := hit.route[start : end + 1]):
                early = lead
                if start <= hit.enters < end:
                    early = (
                        ways.calls(way, train.category, 0, ())[hit.enters - start].departure or 0
                    )
                calls = ways.calls(way, train.category, max(hit.reopens - early, hit.known), ())
                number = f"{train.line}E" if len(train.line) <= _SHORT_NAME else "E"
                yield Addition(Train(number, train.line, train.category, calls), "empty")


def _shuttles(ways: Ways, hit: HitTrain) -> Iterator[Addition]:
    """Over each part of the train's route that is cut off from the other, with its stops."""
    train, places = hit.train, _turning_places(ways, hit)
    for start, end in (places[:2], places[2:]):
        if start < end and start >= hit.ahead and ways.is_possible(hit.route[start : end + 1]):
            own = train.calls[start : end + 1]
            lead = min(SHUTTLE_LEAD, (own[0].departure or 0) - hit.known)
            calls = [
                Call(at.station, (at.arrival or 0) - lead, (at.departure or 0) - lead, at.stop)
                for at in own
            ]
            calls[0], calls[-1] = (
                calls[0]._replace(arrival=None, stop=True),
                calls[-1]._replace(departure=None, stop=True),
            )
            shuttle = Train(f"{train.id}S", train.line, train.category, tuple(calls))
            yield Addition(shuttle, "shuttle", train.id, (start, end))
