"""Which trains start with a spare, or with a unit whose own first train did not need it."""

from dataclasses import dataclass, field

import numpy as np

from solver.checking.row_order import in_timetable_order
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added


@dataclass(frozen=True)
class OtherUnit:
    """`unit_of` is the train that the unit was to work first, or `None` for a spare.

    `unit` says so in words. Before a possession, it may be `moved_from` another station overnight.
    `number` is that of the train's part.
    """

    station: str
    train: str
    departure: int
    track: int
    unit_of: str | None
    unit: str
    moved_from: str | None = None
    number: str = field(default="", compare=False)


def list_other_units(network: Network, plan: Plan) -> list[OtherUnit]:
    """The departures made by a spare unit or by another train's, in order of time.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
    """
    network = with_added(network, plan)
    calls, actual = network.calls, in_timetable_order(network, plan)
    found = [
        OtherUnit(
            station=calls.station_ids[calls.station[row]],
            train=calls.train_ids[calls.train[row]],
            departure=actual.departure.item(row),
            track=actual.track.item(row),
            unit_of=None if actual.spare[row] else calls.train_ids[actual.unit_of[row]],
            unit=actual.other_unit(row) or "",
            moved_from=actual.moved_from(row),
            number=actual.number_at(row),
        )
        for row in np.flatnonzero(actual.takes_other_unit).tolist()
    ]
    return sorted(found, key=lambda each: (each.departure, each.train))
