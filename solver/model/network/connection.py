"""A planned change of trains, and how long it is waited for."""

from typing import NamedTuple


class Connection(NamedTuple):
    """At `station`, `waiting` leaves at least `transfer_time` after `feeder` arrives.

    It is dropped if the feeder reaches `measured_at` more than `max_feeder_delay` late, or if
    keeping it would make the waiting train more than `max_wait` late. Where a train calls
    twice at a station, the feeder's last call counts, and the waiting train's first.

    The two are `coupled` if the feeder brings the waiting train, or a portion of it.
    """

    feeder: str
    waiting: str
    station: str
    transfer_time: int
    measured_at: str
    max_feeder_delay: int
    max_wait: int
    coupled: bool = False
