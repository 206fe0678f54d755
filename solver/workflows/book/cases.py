"""The blockages of a book: each stretch, at each start, for each length."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise, product

from solver.model.clock import LAST_HOUR, parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario import Scenario
from solver.model.scenario.validation import validate_scenario
from solver.workflows.book.book import BookCase
from solver.workflows.book.stretches import Stretch, blockages, stretch_between, turning_stretches

USUAL_START, USUAL_MINUTES, LONGEST_MINUTES = 8 * 3600, 120, 24 * 60
LONGEST_CODE = 40
MAX_CASES = 10_000  # more than a day of solving, at the usual ten seconds each
SITUATION = (
    *("disruptions", "pins", "past", "now", "observed", "extra_trains", "pattern"),
    *("name", "description", "strategy"),
)
"""What a book does not take over from the scenario that it builds on."""


def book_cases(
    network: Network,
    settings: Scenario,
    starts: Sequence[str] = (),
    minutes: Sequence[int] = (),
    between: Sequence[Sequence[str]] = (),
) -> tuple[BookCase, ...]:
    kept = {key: value for key, value in settings.to_dict().items() if key not in SITUATION}
    kept.get("buses", {}).pop("ordered", None)
    validate_scenario(network, Scenario(**kept))
    lengths, times = _lengths(minutes), _start_times(network, starts)
    stretches = _stretches(network, between)
    if (total := len(stretches) * len(times) * len(lengths)) > MAX_CASES:
        raise InputError(
            f"the book would have {total:,} cases (stretches × starts × lengths = "
            f"{len(stretches):,} × {len(times):,} × {len(lengths):,}), and the limit is "
            f"{MAX_CASES:,}; give fewer values for start or minutes, or name stretches with between"
        )
    windows, cases = list(_windows(times, lengths)), []
    for stretch, stem in _named(stretches):
        for start, end in windows:
            name = f"{stem}-{short_clock(start).replace(':', '')}-{(end - start) // 60}"
            closed = tuple(blockages(network, stretch, start, end))
            ends = " – ".join(station_name(network, at) for at in (stretch[0], stretch[-1]))
            scenario = Scenario(**kept, name=f"{ends} blocked", disruptions=closed)
            cases.append(BookCase(name, stretch, start, end, scenario))
    return tuple(cases)


def usual_start(network: Network) -> int:
    """08:00 if trains run then, or else the quarter of an hour after the first has left."""
    departures = network.calls.departure[network.calls.departure >= 0]
    first, last = int(departures.min()), int(departures.max())
    return USUAL_START if first <= USUAL_START <= last else (first // 900 + 1) * 900


def _lengths(minutes: Sequence[int]) -> list[int]:
    if wrong := [each for each in minutes or () if each not in range(1, LONGEST_MINUTES + 1)]:
        raise InputError(f"minutes: {wrong[0]!r} will not do; use 1 to {LONGEST_MINUTES}")
    return sorted(set(map(int, minutes or [USUAL_MINUTES])))


def _start_times(network: Network, starts: Sequence[str]) -> list[int]:
    try:
        return sorted({parse_clock(str(start)) for start in starts} or {usual_start(network)})
    except ValueError as error:
        raise InputError(f"start: {error}") from None


def _windows(times: Sequence[int], lengths: Sequence[int]) -> Iterator[tuple[int, int]]:
    for start, length in product(times, lengths):
        if start + 60 * length >= LAST_HOUR * 3600:
            raise InputError(
                f"{length} minutes from {short_clock(start)} go beyond the service day; "
                "choose an earlier start or a shorter length"
            )
        yield start, start + 60 * length


def _stretches(network: Network, between: Sequence[Sequence[str]]) -> list[Stretch]:
    found: dict[frozenset[str], Stretch] = {}
    for ends in between:
        try:
            if isinstance(ends, str) or len(ends) < 2:
                raise InputError('name two stations, such as ("Bk", "Lut")')
            stretch = (
                tuple(ends) if _is_path(network, ends) else stretch_between(network, *ends[:2])
            )
        except InputError as error:
            said = (
                problem.rpartition("): ")[2].removeprefix("between: ") for problem in error.problems
            )
            raise InputError(f"between: {problem}" for problem in said) from None
        found.setdefault(frozenset(stretch), stretch)
    return list(found.values()) or turning_stretches(network)


def _is_path(network: Network, stations: Sequence[str]) -> bool:
    """More than two stations name a stretch in full, for where two lines join the same ends."""
    if len(stations) == 2:
        return False
    for here, there in pairwise(stations):
        if there not in network.neighbours.get(here, ()):
            raise InputError(f"{here} and {there} are not adjacent; name only the two ends")
    return True


def _named(stretches: Iterable[Stretch]) -> Iterator[tuple[Stretch, str]]:
    """Windows and macOS do not tell capitals from small letters."""
    taken = set()
    for stretch in stretches:
        stem = f"{_for_file(stretch[0])}-{_for_file(stretch[-1])}"
        names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        yield stretch, name


def _for_file(station: str) -> str:
    plain = unicodedata.normalize("NFKD", station).encode("ascii", "ignore").decode()
    return re.sub("[^A-Za-z0-9]+", "_", plain).strip("_")[:LONGEST_CODE] or "station"
