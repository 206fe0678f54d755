"""Solves each blockage without a change and with it, and adds up a year's gain."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver.analysis.figures import KeyFigures, key_figures
from solver.analysis.railway_figures import hit_runs
from solver.jobs import Request, WorkerPool
from solver.jobs.runs import Solved, solve_all
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.closures import sections_of, stations_without_switches
from solver.model.scenario.infrastructure import (
    Infrastructure,
    StationChange,
    changed_network,
    changed_values,
)
from solver.workflows.book.cases import MAX_CASES, book_cases
from solver.workflows.book.stretches import sections_along, turning_stretches
from solver.workflows.investment.frequencies import Frequency, assumed_frequencies

USUAL_SECONDS = 2.0


@dataclass(frozen=True)
class YearlyGain:
    """What a change saves in a year, over the `blockages` that it can bear on and that are solved.

    `gaps` is how much of their `cost` the solver has left in doubt. `money` needs the user's rates,
    and `payback_years` a price too.
    """

    name: str
    cost: float
    gaps: float
    trains_cut: float  # cancelled wholly or in part
    km_lost: float
    destination_delay: float
    money: float | None
    payback_years: float | None
    blockages: int
    unsolved: int

    @property
    def is_within_gaps(self) -> bool:
        return self.gaps > 0 and abs(self.cost) <= self.gaps


class StudyProgress(NamedTuple):
    done: int
    total: int


class _Outcome(NamedTuple):
    figures: KeyFigures
    gap: float


def study_investments(
    network: Network,
    settings: Scenario | None = None,
    *,
    variants: Mapping[str, Infrastructure] | None = None,
    frequencies: Sequence[Frequency] | None = None,
    time_limit: float = USUAL_SECONDS,
    seed: int = 0,
    pool: WorkerPool | None = None,
    folder: str | Path | None = None,
    on_point: Callable[[StudyProgress], None] | None = None,
    stop: StopSignal | None = None,
) -> list[YearlyGain]:
    """The yearly gain of each change to the railway, the largest first.

    Args:
        network: The railway as it is.
        settings: Each blockage has its weights, rules and measures, and its `reporting` the rates.
        variants: The changes, by name. By default, each station as a new turning place, at the
            `price` in the `infrastructure` of `settings`.
        frequencies: From `read_frequencies`. By default, assumed from the sections' lengths.
        time_limit: Seconds for each solve.
        seed: Seeds the random choices.
        pool: Workers from `open_pool`. Without it, the solves run in this process.
        folder: Keeps the plans so that a run can be taken up again, as in `solve_all`.
        on_point: Gets the number of solves that are done, and of all.
        stop: Such as a `threading.Event`. Once it is set, the gains so far are returned.
    """
    if not 0 < time_limit < math.inf:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    settings, is_ranking = settings or Scenario(), variants is None
    variants = (
        turning_places(network, settings.infrastructure.price) if variants is None else variants
    )
    if not any(changed_network(network, each) is not network for each in variants.values()):
        raise InputError("there is nothing to study; give infrastructure that the network lacks")
    cases = dict(_cases(network, settings, frequencies or _assumed(network, variants)))
    reach = {name: _reach(network, case, is_ranking) for name, (case, _) in cases.items()}
    pairs = {
        f"{case}+{_key(changes)}": (case, name)
        for name, changes in variants.items()
        for places in [_stations_of(network, changes)]
        for case in cases
        if places & reach[case]
    }
    needed = list(dict.fromkeys(case for case, _ in pairs.values()))
    if (total := len(needed) + len(pairs)) > MAX_CASES:
        raise InputError(
            f"that is {total:,} solves, and the limit is {MAX_CASES:,}; list fewer blockages"
        )
    outcomes, ended = dict[str, _Outcome](), list[str]()

    def note(solved: Solved) -> None:
        ended.append(solved.name)
        if (plan := solved.plan) is not None:
            figures = key_figures(network, solved.scenario, plan)
            outcomes[solved.name] = _Outcome(figures, plan.objective - (plan.bound or 0))
        if on_point is not None:
            on_point(StudyProgress(len(ended), total))

    def solve(scenarios: Mapping[str, tuple[Scenario, Plan | None]]) -> dict[str, Plan | None]:
        requests = {
            name: Request(network, scenario, time_limit, seed, start_from=start)
            for name, (scenario, start) in scenarios.items()
        }
        solved = solve_all(pool, requests, folder=folder, on_solved=note, stop=stop)
        return {each.name: each.plan for each in solved}

    # Each change starts from the plan without it, so that chance cannot make it look harmful.
    plans = solve({case: (cases[case][0], None) for case in needed})
    if not (stop and stop.is_set()):
        solve(
            {
                key: (_with(cases[case][0], variants[name]), plans.get(case))
                for key, (case, name) in pairs.items()
            }
        )
    gains = []
    for name, changes in variants.items():
        own = [
            (cases[case][1], outcomes.get(case), outcomes.get(key))
            for key, (case, of) in pairs.items()
            if of == name
        ]
        solved = [(count, before, after) for count, before, after in own if before and after]
        gain = _gain(name, solved, settings.reporting.has_rates, changes.price)
        gains.append(replace(gain, unsolved=len(own) - len(solved)))
    return sorted(gains, key=lambda gain: -gain.cost)


def turning_places(network: Network, price: float | None = None) -> dict[str, Infrastructure]:
    """Each station with a platform that trains run through, and at which none can turn."""
    calls = network.calls
    passed = {
        calls.station_ids[at] for at in calls.station[(calls.arrival >= 0) & (calls.departure >= 0)]
    }
    names = [station_name(network, code) for code in network.stations]
    return {
        name if names.count(name) == 1 else f"{name} ({code})": Infrastructure(
            stations={code: StationChange(turn=True)}, price=price
        )
        for name, (code, station) in zip(names, network.stations.items(), strict=True)
        if code in passed and station.platforms and not station.turn
    }


def _assumed(network: Network, variants: Mapping[str, Infrastructure]) -> list[Frequency]:
    """A crossover or a track is of most use while one track is closed."""
    changes = variants.values()
    has_crossover = any(at.switches for each in changes for at in each.stations.values())
    return assumed_frequencies(network, has_crossover or any(each.sections for each in changes))


def _cases(
    network: Network, settings: Scenario, frequencies: Sequence[Frequency]
) -> Iterator[tuple[str, tuple[Scenario, float]]]:
    """Each with its number a year. Naming a partial blockage's ends must not give them switches."""
    bare = settings.model_copy(update={"infrastructure": Infrastructure(), "objective": "trains"})
    plain, counts = stations_without_switches(network, ()), dict[str, float]()
    for each in frequencies:
        starts = [] if each.start is None else [short_clock(each.start)]
        [case] = book_cases(network, bare, starts, [each.minutes], [each.between])
        scenario, name = case.scenario, f"{case.name}-{_digest(repr(each.between))}"
        if each.track is not None:
            closed = tuple(
                at.model_copy(update={"tracks": (each.track,)}) for at in scenario.disruptions
            )
            ends = {end: StationChange(switches=False) for end in each.between if end in plain}
            changes = {"disruptions": closed, "infrastructure": Infrastructure(stations=ends)}
            scenario, name = scenario.model_copy(update=changes), f"{name}-track{each.track}"
        counts[name] = counts.get(name, 0) + each.per_year
        yield name, (scenario, counts[name])


def _reach(network: Network, case: Scenario, is_ranking: bool) -> set[str]:
    """Where a change can bear on a blockage: on its lines or, in a ranking, up to their turns."""
    calls = network.calls
    lines = calls.line[calls.train[hit_runs(network, case)]]
    found = {calls.station_ids[at] for at in calls.station[np.isin(calls.line, lines)[calls.train]]}
    if not is_ranking:
        return found
    if __name__ not in network.derived:
        network.derived[__name__] = turning_stretches(network)
    closed = {section for each in case.disruptions for section in sections_of(network, each)}
    near = (at for at in network.derived[__name__] if closed & set(sections_along(network, at)))
    return found & {station for stretch in near for station in stretch}


def _stations_of(network: Network, changes: Infrastructure) -> set[str]:
    places = changed_values(network, changes)
    return {at for place in places for at in ((place,) if isinstance(place, str) else place)}


def _with(case: Scenario, changes: Infrastructure) -> Scenario:
    stations = case.infrastructure.stations | changes.stations
    own = Infrastructure(stations=stations, sections=changes.sections)
    return case.model_copy(update={"infrastructure": own})


def _key(changes: Infrastructure) -> str:
    return _digest(changes.model_dump_json(exclude={"price"}))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _gain(
    name: str,
    solved: Sequence[tuple[float, _Outcome, _Outcome]],
    has_rates: bool,
    price: float | None,
) -> YearlyGain:
    def saved(*fields: str) -> float:
        def total(outcome: _Outcome) -> float:
            return sum(getattr(outcome.figures, field) or 0.0 for field in fields)

        return round(sum(count * (total(old) - total(new)) for count, old, new in solved), 2)

    money = saved("money") if has_rates else None
    return YearlyGain(
        name=name,
        cost=saved("cost"),
        gaps=round(sum(count * (old.gap + new.gap) for count, old, new in solved), 2),
        trains_cut=saved("trains_cancelled", "trains_part_cancelled"),
        km_lost=saved("km_lost"),
        destination_delay=saved("destination_delay"),
        money=money,
        payback_years=price / money if price is not None and money and money > 0 else None,
        blockages=len(solved),
        unsolved=0,
    )
