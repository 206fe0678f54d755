"""The user's own changes to the timetable: trains that are retimed or removed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from solver.model.clock import LAST_HOUR, short_clock
from solver.model.error_messages import suggestion
from solver.model.errors import InputError
from solver.model.network.network import Call, Network, Train

MOST_MINUTES = 720


def edit_trains(network: Network, edits: Mapping[str, int | None]) -> Network:
    """A copy in which some trains run earlier or later, or not at all.

    Raises `InputError` for an unknown train, and for a change that its unit cannot follow.

    Args:
        network: The railway and its planned timetable.
        edits: By train, the minutes by which all its times move, or `None` to remove it.
    """
    if problems := list(_problems(network, edits)):
        raise InputError(problems)
    gone = {train for train, minutes in edits.items() if minutes is None}
    trains = {
        key: _moved(train, edits.get(key) or 0)._replace(
            next=None if train.next in gone else train.next
        )
        for key, train in network.trains.items()
        if key not in gone
    }
    if problems := list(_missed_turns(trains)):
        raise InputError(problems)
    feed = network.feed and network.feed._replace(
        trips={key: trip for key, trip in network.feed.trips.items() if key not in gone},
        twins=tuple(twin for twin in network.feed.twins if twin[0] not in gone),
    )
    return replace(
        network,
        trains=trains,
        feed=feed,
        connections=tuple(at for at in network.connections if not {at.feeder, at.waiting} & gone),
        retimed_trains=(network.retimed_trains | {key for key in edits if edits[key]}) - gone,
    )


def _problems(network: Network, edits: Mapping[str, int | None]) -> Iterator[str]:
    duties = network.crew.duties.values() if network.crew else ()
    crewed = {leg.train for duty in duties for leg in duty.legs}
    for key, minutes in edits.items():
        if (train := network.trains.get(key)) is None:
            fix = suggestion(key, network.trains, "use a number from the trains table")
            yield f"train {key!r} is not in {network.name}; {fix}"
        elif minutes is None:
            if key in crewed or (network.stock and key in network.stock.compositions):
                yield (
                    f"train {key} is in the network's tables of stock or duties; "
                    "take it out of those first, or cancel it with a pin"
                )
        elif not isinstance(minutes, int) or abs(minutes) > MOST_MINUTES:
            yield f"train {key}: move it by whole minutes, and by at most {MOST_MINUTES}"
        elif not (
            -(train.calls[0].departure or 0)
            <= 60 * minutes
            <= LAST_HOUR * 3600 - (train.calls[-1].arrival or 0)
        ):
            yield f"train {key} would leave the service day; move it by less"


def _moved(train: Train, minutes: int) -> Train:
    def moved(call: Call) -> Call:
        arrival, departure = (None if at is None else at + 60 * minutes for at in call[1:3])
        return call._replace(arrival=arrival, departure=departure)

    return train._replace(calls=tuple(map(moved, train.calls))) if minutes else train


def _missed_turns(trains: Mapping[str, Train]) -> Iterator[str]:
    for train in trains.values():
        if train.next is not None:
            arrives, leaves = (
                train.calls[-1].arrival or 0,
                trains[train.next].calls[0].departure or 0,
            )
            if leaves < arrives:
                yield (
                    f"train {train.id} would arrive at {short_clock(arrives)}, after its unit "
                    f"leaves as {train.next} at {short_clock(leaves)}; move the other train first, "
                    "or this one by less"
                )
